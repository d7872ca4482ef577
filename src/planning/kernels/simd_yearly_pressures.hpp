// The failures of one vector of defects that meet a new greatest pressure each year. No pressure is
// drawn: the chance that it reaches the defect's strength is a weight. For *.simd.cpp files only.
#pragma once

#include "planning/kernels/simd_failure.hpp"

namespace pipebound::planning {
inline namespace PIPEBOUND_ISA {

/// A strength as a fraction, so that looking it up takes only one division.
struct Strength {
  Single above, below;
};

inline Single chance_to_reach(const Exceedance& pressure, const Strength& strength) {
  using Integers = std::int32_t __attribute__((vector_size(sizeof(Single))));
  using Floats = float __attribute__((vector_size(sizeof(Single))));
  const Single above = max(strength.above, Single(0.0));
  const Single unit = above / (above + pressure.scale * strength.below);
  const Single place =
      min(max((unit - pressure.first) * pressure.per_unit, Single(0.0)), Single(Exceedance::cells));
  const auto knots = __builtin_convertvector(std::bit_cast<Floats>(place), Integers);
  Floats chances{};
  Floats changes{};
#pragma GCC unroll 16
  for (int i = 0; i < single_width; ++i) {
    chances[i] = pressure.knots[knots[i]][0];
    changes[i] = pressure.knots[knots[i]][1];
  }
  const Single within = place - std::bit_cast<Single>(__builtin_convertvector(knots, Floats));
  return std::bit_cast<Single>(chances) + within * std::bit_cast<Single>(changes);
}

/// A part of each life fails at every step, so failures are summed and priced as they come.
template <Model model>
class YearlyPressures {
 public:
  static constexpr bool fails_gradually = true;

  static Single greatest(const Scenario& scenario, const Singles* /*x*/, int /*lane*/) {
    return Single(scenario.yearly_pressure->greatest);
  }

  YearlyPressures(const Scenario& /*scenario*/, const Defects<model>& defects) {
    if constexpr (pipe::has_strength_curve(model)) curve_ = curve_at(defects, defects.longest);
  }

  /// Takes what fails between two moments out of `remaining`. Only the `deep` lanes can fail.
  void strike(const Scenario& scenario, const Defects<model>& defects, const Step& step,
              const Moment& before, const Moment& now, const SingleMask& deep,
              Remaining& remaining) {
    // A defect that leaks within the step can burst only until then.
    const Single depth = defects.at(now).depth;
    const auto leaks = deep && depth >= defects.leak_depth;
    Moment end = now;
    if (any(leaks)) {
      const Single first = defects.at(before).depth;
      const Single part = clamped((defects.leak_depth - first) / max(depth - first, Single(1e-20)));
      end = before.towards(now, select(leaks, part, Single(1.0)));
    }
    const auto reached_by = [&](const Moment& moment) {
      const Single chance = chance_to_reach(*scenario.yearly_pressure, strength(defects, moment));
      return max(select(deep, chance, Single(0.0)), reached_);
    };
    // What is left has already held this year's pressure, unless the year is new.
    const Single held = step.starts_year ? Single(0.0) : reached_;
    const Single per_left = step.starts_year ? Single(1.0) : 1.0 / max(1.0 - held, Single(1e-10));
    const auto burst_share = [&](Single reached) { return clamped((reached - held) * per_left); };

    const bool is_dated =
        scenario.costs != nullptr && !scenario.costs->at_interval_end && scenario.log_discount != 0;
    const Single reached = reached_by(end);
    const Single midway = is_dated ? reached_by(before.towards(end, Single(0.5))) : reached;
    const Single bursts = burst_share(reached);
    const Single fails = select(leaks, Single(1.0), bursts);
    const Single left = remaining.all();
    failed_ += left * fails;
    if (scenario.costs != nullptr) {
      Single discount(step.interval_discount);
      Single priced_bursts = bursts;
      if (is_dated) {
        // ∫v dP = v·P at the end + δ·∫v·P dt, and Simpson's rule gives the last integral.
        const Single log_discount(scenario.log_discount);
        const Single exponent = log_discount * (before.age - end.age);
        const Single half_step = fast_exp(0.5 * exponent);
        priced_bursts +=
            exponent * (1.0 / 6) *
            (bursts + half_step * (4.0 * burst_share(midway) + half_step * burst_share(reached_)));
        discount = fast_exp(log_discount * (defects.birth + end.age));
      }
      leaks_ += left * (fails - bursts);
      bursts_ += left * bursts;
      saved_ += left * fails * step.later_inspections;
      cost_ += left * discount *
               (scenario.failure_costs.burst * priced_bursts +
                scenario.failure_costs.leak * (fails - bursts));
    }
    reached_ = reached;
    const Single lasts =
        select(left * (1.0 - fails) < Single(scenario.negligible), Single(0.0), 1.0 - fails);
    remaining.in_reach *= lasts;
    remaining.out_of_reach *= lasts;
  }

  /// Up to the last step.
  [[nodiscard]] Single so_far(Window::Counts counts) const {
    if (counts == Window::Counts::failures) return failed_;
    return counts == Window::Counts::leaks    ? leaks_
           : counts == Window::Counts::bursts ? bursts_
                                              : cost_;
  }

  void report(const Scenario& scenario, const Defects<model>& defects, Lanes* outputs) const {
    if (scenario.costs == nullptr) return;
    const int lane = defects.sample.lane;
    store(outputs[output::leaks], lane, leaks_);
    store(outputs[output::saved], lane, saved_);
    store(outputs[output::failure_cost], lane, cost_);
  }

 private:
  static pipe::StrengthCurve<Single> curve_at(const Defects<model>& defects, Single length) {
    return defects.sample.actual(pipe::strength_curve(model, defects.sample.pipe, length));
  }

  [[nodiscard]] Strength strength(const Defects<model>& defects, const Moment& moment) const {
    const pipe::Defect<Single> defect = defects.at(moment);
    if constexpr (pipe::has_strength_curve(model)) {
      const auto [intact, shape, bulging] =
          defects.lengthens ? curve_at(defects, defect.length) : curve_;
      const Single lost = shape * min(defect.depth * defects.sample.per_wall, Single(1.0));
      return {intact * bulging * (1.0 - lost), max(bulging - lost, Single(1e-20))};
    } else {
      return {defects.reserve(defect) + defects.sample.load, Single(1.0)};
    }
  }

  pipe::StrengthCurve<Single> curve_{};  ///< If the length is fixed.
  Single reached_ =
      Single(0.0);  ///< The chance that one year's pressure reaches the last strength.
  Single failed_ = Single(0.0), leaks_ = Single(0.0), bursts_ = Single(0.0), saved_ = Single(0.0),
         cost_ = Single(0.0);
};

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::planning
