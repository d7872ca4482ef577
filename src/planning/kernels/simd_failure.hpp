// Whether and when one vector of growing defects fails. For *.simd.cpp files only.
#pragma once

#include "planning/kernels/simd_pipe.hpp"

#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {
inline namespace PIPEBOUND_ISA {

struct Moment {
  Single age = Single(0.0), clock = Single(0.0);

  /// A `part` of the way to a later one.
  [[nodiscard]] Moment towards(const Moment& later, Single part) const {
    return {age + part * (later.age - age), clock + part * (later.clock - clock)};
  }
};

/// The chance that a defect is still in the pipe: within the inspections' reach, and beyond it.
struct Remaining {
  Single in_reach, out_of_reach;

  [[nodiscard]] Single all() const { return in_reach + out_of_reach; }
};

inline Single clamped(Single part) { return min(max(part, Single(0.0)), Single(1.0)); }

struct Failure {
  Single time, leaked;
};

template <Model model>
struct Defects {
  Defects(const Scenario& scenario, const Singles* x, int lane, Single load)
      : sample{x, lane, load},
        birth(sample.get(row::birth)),
        leak_depth(scenario.leak_depth * sample.pipe.wall),
        longest(at({age_at(scenario.steps.back())}).length),
        burst_depth(sample.template least_burst_depth<model>(longest)),
        safe_depth(min(burst_depth, leak_depth)),
        burst(&scenario.burst),
        lengthens(any(sample.rate.length > Single(0.0))) {}

  Sample<Singles> sample;
  Single birth, leak_depth;
  Single longest;                  ///< At the last step.
  Single burst_depth, safe_depth;  ///< Nothing shallower bursts by then, or fails at all.
  const Burst* burst;
  bool lengthens;

  [[nodiscard]] Single age_at(const Step& step) const {
    return max(step.time - birth, Single(0.0));
  }
  [[nodiscard]] pipe::Defect<Single> at(const Moment& moment) const {
    return sample.defect(moment.age, moment.clock);
  }

  [[nodiscard]] SingleMask fails_beyond_safe_depth(const pipe::Defect<Single>& defect) const {
    if (fails_at_safe_depth()) return SingleMask(true);
    return reserve(defect) <= Single(0.0) || defect.depth >= leak_depth;
  }

  [[nodiscard]] SingleMask has_failed_at_start() const {
    return sample.initial.depth >= safe_depth && fails_beyond_safe_depth(sample.initial);
  }

  /// A depth beyond the wall counts as the wall.
  [[nodiscard]] Single reserve(const pipe::Defect<Single>& defect) const {
    return sample.template reserve<model>(*burst,
                                          {min(defect.depth, sample.pipe.wall), defect.length});
  }

  /// For the lanes that `failed` in this span, within which growth is taken to be linear.
  [[nodiscard]] Failure failure_between(const Moment& before, const Moment& after,
                                        const SingleMask& failed) const {
    const Single years = after.age - before.age;
    const auto defect_at = [&](Single part) { return at(before.towards(after, part)); };
    const auto failure_at = [&](Single part, const SingleMask& leaked) {
      return Failure{birth + before.age + part * years, select(leaked, Single(1.0), Single(0.0))};
    };
    const Single first_depth = at(before).depth;
    const Single growth = max(at(after).depth - first_depth, Single(1e-20));
    const Single per_growth = 1.0 / growth;
    const Single safe = clamped((safe_depth - first_depth) * per_growth);
    if (fails_at_safe_depth())
      return failure_at(safe, burst_depth > max(leak_depth, min(first_depth, sample.pipe.wall)));

    const Single leak = clamped((leak_depth - first_depth) * per_growth);
    Bracket bracket{safe, leak, reserve(defect_at(safe)), reserve(defect_at(leak))};
    const auto leaked = bracket.high_reserve > Single(0.0) && leak_depth - first_depth <= growth;
    // A burst is seldom long after the safe depth, so strides from there start short.
    Single stride = 0.99 * tuning::failure_time_resolution /
                    max(years, Single(tuning::failure_time_resolution));
    auto open = failed && !leaked && bracket.low_reserve > Single(0.0);
    for (; any(open = open && (bracket.high - bracket.low) * years >
                                  Single(tuning::failure_time_resolution));
         stride *= tuning::failure_stride_growth) {
      const Single middle = min(bracket.low + stride, 0.5 * (bracket.low + bracket.high));
      bracket.narrow(open, middle, reserve(defect_at(middle)));
    }
    return failure_at(select(leaked, leak, bracket.crossing()), leaked);
  }

 private:
  /// Parts of a span between which the reserve falls through 0.
  struct Bracket {
    Single low, high, low_reserve, high_reserve;

    void narrow(const SingleMask& open, Single middle, Single there) {
      const auto holds = open && there > Single(0.0);
      const auto bursts = open && !holds;
      low = select(holds, middle, low);
      low_reserve = select(holds, there, low_reserve);
      high = select(bursts, middle, high);
      high_reserve = select(bursts, there, high_reserve);
    }

    [[nodiscard]] Single crossing() const {
      return low +
             (high - low) * clamped(low_reserve / max(low_reserve - high_reserve, Single(1e-20)));
    }
  };

  [[nodiscard]] bool fails_at_safe_depth() const {
    return model == Model::leak_only || (pipe::has_strength_curve(model) && !lengthens);
  }
};

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::planning
