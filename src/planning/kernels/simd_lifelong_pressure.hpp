// The failures of one vector of defects that each keep one pressure for life. For *.simd.cpp files
// only.
#pragma once

#include "planning/kernels/simd_failure.hpp"

namespace pipebound::planning {
inline namespace PIPEBOUND_ISA {

/// A life fails at one step or not at all, so only that step is kept, and it is priced at the end.
template <Model model>
class LifelongPressure {
 public:
  static constexpr bool fails_gradually = false;

  static Single greatest(const Scenario& /*scenario*/, const Singles* x, int lane) {
    return load(x[role::pressure], lane);
  }

  LifelongPressure(const Scenario& /*scenario*/, const Defects<model>& /*defects*/) {}

  /// Takes what fails between two moments out of `remaining`. Only the `deep` lanes can fail.
  void strike(const Scenario& /*scenario*/, const Defects<model>& defects, const Step& step,
              const Moment& before, const Moment& now, const SingleMask& deep,
              Remaining& remaining) {
    const auto fails = deep && defects.fails_beyond_safe_depth(defects.at(now));
    const auto keep = [&fails](Single& kept, Single value) { kept = select(fails, value, kept); };
    keep(failed_, remaining.all());
    keep(remaining.in_reach, Single(0.0));
    keep(remaining.out_of_reach, Single(0.0));
    keep(failure_step_, Single(step.time));
    keep(saved_, Single(step.later_inspections));
    keep(interval_discount_, Single(step.interval_discount));
    keep(before_.age, before.age);
    keep(before_.clock, before.clock);
    keep(after_.age, now.age);
    keep(after_.clock, now.clock);
  }

  void report(const Scenario& scenario, const Defects<model>& defects, Lanes* outputs) const {
    const int lane = defects.sample.lane;
    // In the order of `Window::Counts`.
    std::array counted{failed_, Single(0.0), Single(0.0), Single(0.0)};
    if (scenario.costs != nullptr) {
      Failure failure{Single(0.0), Single(0.0)};
      if (const auto failed = failed_ > Single(0.0); any(failed))
        failure = defects.failure_between(before_, after_, failed);
      const Single discount = scenario.costs->at_interval_end
                                  ? interval_discount_
                                  : fast_exp(Single(scenario.log_discount) * failure.time);
      const auto [leak, burst] = scenario.failure_costs;
      const Single price = burst + failure.leaked * (leak - burst);
      counted = {failed_, failed_ * failure.leaked, failed_ * (1.0 - failure.leaked),
                 failed_ * price * discount};
      store(outputs[output::leaks], lane, counted[1]);
      store(outputs[output::saved], lane, failed_ * saved_);
      store(outputs[output::failure_cost], lane, counted[3]);
    }
    for (std::size_t w = 0; w < scenario.windows.size(); ++w) {
      const auto& [from, to, counts] = scenario.windows[w];
      const auto within = failure_step_ > Single(from) && failure_step_ <= Single(to);
      store(outputs[output::first_window + w], lane,
            select(within, counted[static_cast<std::size_t>(counts)], Single(0.0)));
    }
  }

 private:
  Single failed_ = Single(0.0), failure_step_ = Single(0.0), saved_ = Single(0.0),
         interval_discount_ = Single(0.0);
  Moment before_, after_;
};

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::planning
