// For *.simd.cpp files only.
#pragma once

#include "planning/simd_pipe.hpp"

namespace pipebound::planning {
inline namespace PIPEBOUND_ISA {

/// Follows one vector of defects through the steps. Nothing about an inspection is drawn: the
/// probability that the defect is still in the pipe is carried along as a weight.
template <Model model>
class Lives {
 public:
  Lives(const Scenario& scenario, const Lanes* x, int lane)
      : scenario_(scenario), sample_{x, lane} {
    const pipe::Technique* technique = scenario.technique;
    if (technique != nullptr && technique->same_area) {
      exposed_ = Single(technique->coverage);
      hidden_ = 1.0 - exposed_;
    }
  }

  void follow(const Paths& paths) {
    const Single birth = sample_.get(row::birth);
    const Lanes* length_error = paths.length_error;
    Moment last{Single(0.0), Single(0.0)};
    for (std::size_t k = 0; k < scenario_.steps.size(); ++k) {
      const Step& step = scenario_.steps[k];
      const Single age = max(step.time - birth, Single(0.0));
      const Moment now{
          age, paths.clock != nullptr ? load_as<Single>(paths.clock[k], sample_.lane) : age};
      const auto defect = sample_.defect(now.age, now.clock);
      const auto present = birth <= Single(step.time) && exposed_ + hidden_ > Single(0.0);
      const auto fails =
          present && (sample_.template reserve<model>(scenario_.burst, defect) <= Single(0.0) ||
                      defect.depth >= scenario_.leak_depth * sample_.pipe.wall);
      if (any(fails)) fail(fails, step, last, now);
      if (step.inspected) {
        const Single error =
            length_error != nullptr ? load_as<Single>(*length_error++, sample_.lane) : Single(0.0);
        inspect(step, defect, error, select(present, Single(1.0), Single(0.0)));
      }
      if (all(exposed_ + hidden_ == Single(0.0))) break;
      last = now;
    }
  }

  void report(Lanes* outputs) const {
    const int lane = sample_.lane;
    store(outputs[output::repairs], lane, repairs_);
    for (std::size_t w = 0; w < scenario_.windows.size(); ++w) {
      const auto& [from, to] = scenario_.windows[w];
      const auto within = failure_step_ > Single(from) && failure_step_ <= Single(to);
      store(outputs[output::first_window + w], lane, select(within, failed_, Single(0.0)));
    }
    if (scenario_.costs == nullptr) return;

    const Costs& costs = *scenario_.costs;
    Failure failure{Single(0.0), Single(0.0)};
    if (any(failed_ > Single(0.0))) failure = time_failure();
    const Single discount = costs.at_interval_end
                                ? interval_discount_
                                : fast_exp(-std::log1p(costs.discount_rate) * failure.time);
    const Single price = costs.burst + failure.leaked * (costs.leak - costs.burst);
    const Single failure_cost = failed_ * price * discount;
    store(outputs[output::leaks], lane, failed_ * failure.leaked);
    store(outputs[output::saved], lane, failed_ * saved_);
    store(outputs[output::repair_cost], lane, costs.repair * discounted_repairs_);
    store(outputs[output::failure_cost], lane, failure_cost);
  }

 private:
  struct Moment {
    Single age, clock;
  };
  struct Failure {
    Single time, leaked;
  };

  template <class Mask>
  void fail(const Mask& fails, const Step& step, const Moment& last, const Moment& now) {
    const auto keep = [&fails](Single& kept, Single value) { kept = select(fails, value, kept); };
    keep(failed_, exposed_ + hidden_);
    keep(exposed_, Single(0.0));
    keep(hidden_, Single(0.0));
    keep(failure_step_, Single(step.time));
    keep(saved_, Single(step.later_inspections));
    keep(interval_discount_, Single(step.interval_discount));
    keep(before_.age, last.age);
    keep(before_.clock, last.clock);
    keep(after_.age, now.age);
    keep(after_.clock, now.clock);
  }

  void inspect(const Step& step, const pipe::Defect<Single>& defect, Single length_error,
               Single present) {
    const pipe::Technique& technique = *scenario_.technique;
    const Single length = max(defect.length + technique.length_sd * length_error, Single(0.0));
    const Single excess = defect.depth - repair_depth<model>(scenario_.criterion, length);
    const auto past = excess >= Single(0.0);
    const Single tail =
        technique.depth_sd > 0 ? normal_tail(excess * (1 / technique.depth_sd)) : Single(0.0);
    const Single called = present * select(past, 1.0 - tail, tail);
    if (!any(called > Single(0.0))) return;

    // What is left is summed from its small parts, since one less the rest would round to 0.
    const Single spared = 1.0 - present + present * select(past, tail, 1.0 - tail);
    const Single missed = technique.pod.miss(defect.depth, scenario_.criterion.pipe.wall,
                                             [](Single x) { return fast_exp(x); });
    const double covered = technique.same_area ? 1 : technique.coverage;
    const Single repaired = exposed_ * called * (covered * (1.0 - missed));
    exposed_ *= (1 - covered) + covered * (spared + called * missed);
    exposed_ = select(exposed_ < Single(scenario_.negligible), Single(0.0), exposed_);
    repairs_ += repaired;
    discounted_repairs_ += step.discount * repaired;
  }

  /// When within its step each failure came, and whether it was a leak.
  [[nodiscard]] Failure time_failure() const {
    const auto defect_at = [this](Single part) {
      return sample_.defect(before_.age + part * (after_.age - before_.age),
                            before_.clock + part * (after_.clock - before_.clock));
    };
    const auto reserve_at = [&](Single part) {
      return sample_.template reserve<model>(scenario_.burst, defect_at(part));
    };
    const Single first_depth = defect_at(Single(0.0)).depth;
    const Single growth = max(defect_at(Single(1.0)).depth - first_depth, Single(1e-20));
    const Single ligament = scenario_.leak_depth * sample_.pipe.wall - first_depth;
    const Single leak = min(max(ligament / growth, Single(0.0)), Single(1.0));

    Single low(0.0);
    Single high = leak;
    Single low_reserve = reserve_at(low);
    Single high_reserve = reserve_at(high);
    const auto leaked = high_reserve > Single(0.0) && ligament <= growth;
    for (int halving = 0; halving < scenario_.halvings; ++halving) {
      const Single middle = 0.5 * (low + high);
      const Single reserve = reserve_at(middle);
      const auto holds = reserve > Single(0.0);
      low = select(holds, middle, low);
      low_reserve = select(holds, reserve, low_reserve);
      high = select(holds, high, middle);
      high_reserve = select(holds, high_reserve, reserve);
    }
    const Single crossing = low_reserve / max(low_reserve - high_reserve, Single(1e-20));
    const Single burst = low + (high - low) * min(max(crossing, Single(0.0)), Single(1.0));
    const Single age = before_.age + select(leaked, leak, burst) * (after_.age - before_.age);
    return {sample_.get(row::birth) + age, select(leaked, Single(1.0), Single(0.0))};
  }

  const Scenario& scenario_;
  const Sample<Single> sample_;
  Single exposed_ = Single(1.0),
         hidden_ = Single(0.0);  ///< Still in the pipe: within the inspections' reach, and not.
  Single repairs_ = Single(0.0), discounted_repairs_ = Single(0.0);
  Single failed_ = Single(0.0), failure_step_ = Single(0.0), saved_ = Single(0.0),
         interval_discount_ = Single(0.0);
  Moment before_{Single(0.0), Single(0.0)}, after_{Single(0.0), Single(0.0)};
};

template <Model model>
[[gnu::flatten]] void follow_block(const Scenario& scenario, const Lanes* x, const Paths& paths,
                                   Lanes* outputs) {
  for (int i = 0; i < lanes; i += single_width) {
    Lives<model> lives(scenario, x, i);
    lives.follow(paths);
    lives.report(outputs);
  }
  for (int i = 0; scenario.costs != nullptr && i < lanes; i += width) {
    const auto part = [&](int row) { return load(outputs[row], i); };
    store(outputs[output::cost], i,
          part(output::repair_cost) + part(output::failure_cost) - part(output::saved));
  }
}

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::planning
