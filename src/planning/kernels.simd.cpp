#include "planning/kernels.hpp"

#include "random/simd.hpp"

namespace pipebound::planning {
namespace {

using namespace simd;
using pipe::Model;

using Array = std::array<double, width>;

/// Calls `body.operator()<model>()`, so that inner loops are compiled for one model each.
template <class Body>
void for_model(Model model, const Body& body) {
  switch (model) {
    case Model::b31g:
      return body.template operator()<Model::b31g>();
    case Model::modified_b31g:
      return body.template operator()<Model::modified_b31g>();
    case Model::dnv_rp_f101:
      return body.template operator()<Model::dnv_rp_f101>();
    case Model::shell92:
      return body.template operator()<Model::shell92>();
    case Model::pcorrc:
      return body.template operator()<Model::pcorrc>();
    case Model::pandey:
      return body.template operator()<Model::pandey>();
    case Model::leak_only:
      return body.template operator()<Model::leak_only>();
    case Model::custom:
      return body.template operator()<Model::custom>();
  }
}

/// One vector's worth of samples.
struct Sample {
  const Lanes* x;
  int lane;
  pipe::Pipe<Real> pipe{get(role::diameter), get(role::wall), get(role::yield_strength),
                        get(role::tensile_strength)};
  Real per_wall = 1.0 / pipe.wall;
  Real load = get(role::pressure) / max(get(role::model_error), Real(1e-100));

  [[nodiscard]] Real get(int row) const { return simd::load(x[row], lane); }

  [[nodiscard]] pipe::Defect<Real> defect(Real age, Real clock) const {
    return {get(role::depth) + get(row::rate) * clock,
            get(role::length) + get(role::length_rate) * age};
  }

  /// In MPa; at most 0 where the pipe bursts.
  template <Model model>
  [[nodiscard]] Real reserve(const Burst& burst, const pipe::Defect<Real>& defect) const {
    if constexpr (pipe::has_strength_curve(model)) {
      return pipe::strength_curve(model, pipe, defect.length)
          .reserve(defect.depth * per_wall, load);
    } else if constexpr (model == Model::custom) {
      const auto depth = std::bit_cast<Array>(defect.depth);
      const auto length = std::bit_cast<Array>(defect.length);
      Array pressure;
      for (int i = 0; i < width; ++i) {
        pressure[i] = burst.formula(burst.owner, x, lane + i, depth[i], length[i]);
      }
      return std::bit_cast<Real>(pressure) - load;
    } else {
      return pipe::failure_pressure(model, pipe, defect) - load;
    }
  }
};

pipe::Pipe<Real> known_pipe(const Criterion& criterion) {
  const auto& [diameter, wall, yield_strength, tensile_strength] = criterion.pipe;
  return {Real(diameter), Real(wall), Real(yield_strength), Real(tensile_strength)};
}

Real repair_depth(const Criterion& criterion, const pipe::StrengthCurve<Real>& curve) {
  const Real limit(criterion.least_pressure);
  const Real depth =
      min(curve.relative_depth_at(limit) * criterion.pipe.wall, Real(criterion.greatest_depth));
  return select(curve.intact > limit, depth, Real(-1e6));
}

template <Model model>
Real repair_depth(const Criterion& criterion, Real length) {
  if constexpr (pipe::has_strength_curve(model)) {
    return repair_depth(criterion, pipe::strength_curve(model, known_pipe(criterion), length));
  } else if constexpr (model == Model::leak_only) {
    return Real(criterion.greatest_depth);
  } else {
    auto depths = std::bit_cast<Array>(Criterion::table_size * 1.0 * length /
                                       (length + criterion.table_length));
    for (double& value : depths) {
      const int knot = static_cast<int>(min(value, Criterion::table_size - 1.0));
      value = criterion.table[knot] +
              (value - knot) * (criterion.table[knot + 1] - criterion.table[knot]);
    }
    return std::bit_cast<Real>(depths);
  }
}

void settle(Lanes* x, bool co2) {
  for (int i = 0; i < lanes; i += width) {
    for (int r = 0; r < role::count; ++r) {
      const bool divides = r == role::wall || r == role::diameter || r == role::temperature;
      store(x[r], i, max(load(x[r], i), Real(divides ? 1e-9 : 0.0)));
    }
    const Real rate = co2 ? load(x[role::rate_factor], i) *
                                pipe::co2_corrosion_rate(load(x[role::pressure], i),
                                                         load(x[role::temperature], i),
                                                         load(x[role::co2_fraction], i))
                          : load(x[role::depth_rate], i);
    store(x[row::rate], i, rate * load(x[row::pace], i));
  }
}

void grow(const Lanes* x, const Lanes& age, const Lanes& clock, Sizes& sizes) {
  for (int i = 0; i < lanes; i += width) {
    const auto defect = Sample{x, i}.defect(load(age, i), load(clock, i));
    store(sizes.depth, i, defect.depth);
    store(sizes.length, i, defect.length);
  }
}

void failure_margin(const Burst& burst, double leak_depth, const Lanes* x, double age, double clock,
                    Lanes& margin) {
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width) {
      const Sample sample{x, i};
      const auto defect = sample.defect(Real(age), Real(clock));
      // The factor only brings the ligament to the size of a typical reserve.
      const Real ligament = 20.0 * (leak_depth * sample.pipe.wall - defect.depth) * sample.per_wall;
      store(margin, i, min(sample.reserve<model>(burst, defect), ligament));
    }
  });
}

void burst_margins(const Burst& burst, const Lanes* x, const Sizes& sizes, Lanes* margins) {
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width) {
      const Sample sample{x, i};
      const pipe::Defect<Real> defect{load(sizes.depth, i), load(sizes.length, i)};
      if constexpr (model == Model::b31g) {
        const Real r = defect.depth * sample.per_wall;
        store(margins[0], i, pipe::b31g_short(sample.pipe, defect.length).reserve(r, sample.load));
        store(margins[1], i, pipe::b31g_long(sample.pipe).reserve(r, sample.load));
        store(
            margins[2], i,
            sqrt(pipe::b31g_long_defect * sample.pipe.diameter * sample.pipe.wall) - defect.length);
      } else {
        store(margins[0], i, sample.reserve<model>(burst, defect));
      }
    }
  });
}

void repair_margins(Model model, const Criterion& criterion, const Sizes& sizes, Lanes* margins) {
  for_model(model, [&]<Model known>() {
    for (int i = 0; i < lanes; i += width) {
      const Real depth = load(sizes.depth, i);
      const Real length = load(sizes.length, i);
      if constexpr (known == Model::b31g) {
        const auto pipe = known_pipe(criterion);
        store(margins[0], i, depth - repair_depth(criterion, pipe::b31g_short(pipe, length)));
        store(margins[1], i, depth - repair_depth(criterion, pipe::b31g_long(pipe)));
        store(margins[2], i, length - sqrt(pipe::b31g_long_defect * pipe.diameter * pipe.wall));
      } else {
        store(margins[0], i, depth - repair_depth<known>(criterion, length));
      }
    }
  });
}

/// Follows one vector of defects through the steps. Nothing about an inspection is drawn: the
/// probability that the defect is still in the pipe is carried along as a weight.
template <Model model>
class Lives {
 public:
  Lives(const Scenario& scenario, const Lanes* x, int lane)
      : scenario_(scenario), sample_{x, lane} {
    const pipe::Technique* technique = scenario.technique;
    if (technique != nullptr && technique->same_area) {
      exposed_ = Real(technique->coverage);
      hidden_ = 1.0 - exposed_;
    }
  }

  void follow(const Paths& paths) {
    constexpr double nothing_left = 1e-19;
    const Real birth = sample_.get(row::birth);
    const Lanes* length_error = paths.length_error;
    Moment last{Real(0.0), Real(0.0)};
    for (std::size_t k = 0; k < scenario_.steps.size(); ++k) {
      const Step& step = scenario_.steps[k];
      const Real age = max(step.time - birth, Real(0.0));
      const Moment now{age, paths.clock != nullptr ? load(paths.clock[k], sample_.lane) : age};
      const auto defect = sample_.defect(now.age, now.clock);
      const auto present = birth <= Real(step.time) && exposed_ + hidden_ > Real(0.0);
      const auto fails = present && (sample_.reserve<model>(scenario_.burst, defect) <= Real(0.0) ||
                                     defect.depth >= scenario_.leak_depth * sample_.pipe.wall);
      if (any(fails)) fail(fails, step, last, now);
      if (step.inspected) {
        const Real error =
            length_error != nullptr ? load(*length_error++, sample_.lane) : Real(0.0);
        inspect(step, defect, error, select(present, Real(1.0), Real(0.0)));
      }
      if (all(exposed_ + hidden_ < Real(nothing_left))) break;
      last = now;
    }
  }

  void report(Lanes* outputs) const {
    const int lane = sample_.lane;
    store(outputs[output::repairs], lane, repairs_);
    for (std::size_t w = 0; w < scenario_.windows.size(); ++w) {
      const auto& [from, to] = scenario_.windows[w];
      const auto within = failure_step_ > Real(from) && failure_step_ <= Real(to);
      store(outputs[output::first_window + w], lane, select(within, failed_, Real(0.0)));
    }
    if (scenario_.costs == nullptr) return;

    const Costs& costs = *scenario_.costs;
    Failure failure{Real(0.0), Real(0.0)};
    if (any(failed_ > Real(0.0))) failure = time_failure();
    const Real discount = costs.at_interval_end
                              ? interval_discount_
                              : fast_exp(-std::log1p(costs.discount_rate) * failure.time);
    const Real price = costs.burst + failure.leaked * (costs.leak - costs.burst);
    const Real failure_cost = failed_ * price * discount;
    store(outputs[output::leaks], lane, failed_ * failure.leaked);
    store(outputs[output::saved], lane, failed_ * saved_);
    store(outputs[output::repair_cost], lane, costs.repair * discounted_repairs_);
    store(outputs[output::failure_cost], lane, failure_cost);
    store(outputs[output::cost], lane,
          costs.repair * discounted_repairs_ + failure_cost - failed_ * saved_);
  }

 private:
  struct Moment {
    Real age, clock;
  };
  struct Failure {
    Real time, leaked;
  };

  template <class Mask>
  void fail(const Mask& fails, const Step& step, const Moment& last, const Moment& now) {
    const auto keep = [&fails](Real& kept, Real value) { kept = select(fails, value, kept); };
    keep(failed_, exposed_ + hidden_);
    keep(exposed_, Real(0.0));
    keep(hidden_, Real(0.0));
    keep(failure_step_, Real(step.time));
    keep(saved_, Real(step.later_inspections));
    keep(interval_discount_, Real(step.interval_discount));
    keep(before_.age, last.age);
    keep(before_.clock, last.clock);
    keep(after_.age, now.age);
    keep(after_.clock, now.clock);
  }

  void inspect(const Step& step, const pipe::Defect<Real>& defect, Real length_error,
               Real present) {
    const pipe::Technique& technique = *scenario_.technique;
    const Real length = max(defect.length + technique.length_sd * length_error, Real(0.0));
    const Real excess = defect.depth - repair_depth<model>(scenario_.criterion, length);
    const Real called = technique.depth_sd > 0 ? normal_cdf(excess * (1 / technique.depth_sd))
                                               : select(excess >= Real(0.0), Real(1.0), Real(0.0));
    if (!any(called > Real(0.0))) return;
    const Real detected = 1.0 - technique.pod.miss(defect.depth, scenario_.criterion.pipe.wall,
                                                   [](Real x) { return fast_exp(x); });
    const double covered = technique.same_area ? 1 : technique.coverage;
    const Real repaired = exposed_ * (present * covered * detected * called);
    exposed_ -= repaired;
    repairs_ += repaired;
    discounted_repairs_ += step.discount * repaired;
  }

  /// When within its step each failure came, and whether it was a leak.
  [[nodiscard]] Failure time_failure() const {
    const auto defect_at = [this](Real part) {
      return sample_.defect(before_.age + part * (after_.age - before_.age),
                            before_.clock + part * (after_.clock - before_.clock));
    };
    const auto reserve_at = [&](Real part) {
      return sample_.reserve<model>(scenario_.burst, defect_at(part));
    };
    const Real first_depth = defect_at(Real(0.0)).depth;
    const Real growth = max(defect_at(Real(1.0)).depth - first_depth, Real(1e-100));
    const Real ligament = scenario_.leak_depth * sample_.pipe.wall - first_depth;
    const Real leak = min(max(ligament / growth, Real(0.0)), Real(1.0));

    Real low(0.0);
    Real high = leak;
    Real low_reserve = reserve_at(low);
    Real high_reserve = reserve_at(high);
    const auto leaked = high_reserve > Real(0.0) && ligament <= growth;
    for (int halving = 0; halving < scenario_.halvings; ++halving) {
      const Real middle = 0.5 * (low + high);
      const Real reserve = reserve_at(middle);
      const auto holds = reserve > Real(0.0);
      low = select(holds, middle, low);
      low_reserve = select(holds, reserve, low_reserve);
      high = select(holds, high, middle);
      high_reserve = select(holds, high_reserve, reserve);
    }
    const Real crossing = low_reserve / max(low_reserve - high_reserve, Real(1e-100));
    const Real burst = low + (high - low) * min(max(crossing, Real(0.0)), Real(1.0));
    const Real age = before_.age + select(leaked, leak, burst) * (after_.age - before_.age);
    return {sample_.get(row::birth) + age, select(leaked, Real(1.0), Real(0.0))};
  }

  const Scenario& scenario_;
  const Sample sample_;
  Real exposed_ = Real(1.0),
       hidden_ = Real(0.0);  ///< Still in the pipe: within the inspections' reach, and not.
  Real repairs_ = Real(0.0), discounted_repairs_ = Real(0.0);
  Real failed_ = Real(0.0), failure_step_ = Real(0.0), saved_ = Real(0.0),
       interval_discount_ = Real(0.0);
  Moment before_{Real(0.0), Real(0.0)}, after_{Real(0.0), Real(0.0)};
};

template <Model model>
[[gnu::flatten]] void follow_block(const Scenario& scenario, const Lanes* x, const Paths& paths,
                                   Lanes* outputs) {
  for (int i = 0; i < lanes; i += width) {
    Lives<model> lives(scenario, x, i);
    lives.follow(paths);
    lives.report(outputs);
  }
}

void follow(const Scenario& scenario, const Lanes* x, const Paths& paths, Lanes* outputs) {
  for_model(scenario.burst.model,
            [&]<Model model>() { follow_block<model>(scenario, x, paths, outputs); });
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {planning::settle,        planning::grow,           planning::failure_margin,
          planning::burst_margins, planning::repair_margins, planning::follow};
}

}  // namespace pipebound::planning
