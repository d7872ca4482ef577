// Follows a block of defects through the steps. Nothing about an inspection is drawn: the
// probability that a defect is still in the pipe is carried along as a weight.
// For *.simd.cpp files only.
#pragma once

#include <memory>

#include "planning/estimate/tuning.hpp"
#include "planning/kernels/simd_failure.hpp"

namespace pipebound::planning {
inline namespace PIPEBOUND_ISA {

/// What all inspections have in common. Its numbers are copies, which a vector store cannot alias,
/// so that what follows from them is worked out once for the block.
struct Inspection {
  const pipe::Pod* pod = nullptr;
  Criterion criterion{};
  float depth_sd = 0, length_sd = 0;
  float covered = 1;  ///< Afresh each time.
  float reached = 1;  ///< Once and for all.
  float negligible = 0;

  explicit Inspection(const Scenario& scenario) {
    const pipe::Technique* technique = scenario.technique;
    if (technique == nullptr) return;
    pod = &technique->pod;
    criterion = scenario.criterion;
    depth_sd = static_cast<float>(technique->depth_sd);
    length_sd = static_cast<float>(technique->length_sd);
    (technique->same_area ? reached : covered) = static_cast<float>(technique->coverage);
    negligible = static_cast<float>(scenario.negligible);
  }

  /// The chance that the error in depth outweighs a gap, in one direction.
  [[nodiscard]] Single sizing_tail(Single gap) const {
    return depth_sd > 0 ? normal_tail(gap * (1 / depth_sd)) : Single(0.0);
  }
};

/// One vector of defects. A longer defect bursts and is repaired at a lesser depth. So the last
/// step's length gives depths below which a step need not be worked out, and these decide the
/// matter outright if the length is fixed.
/// `Pressures` is `LifelongPressure` or `YearlyPressures`.
template <Model model, class Pressures>
class Lives {
 public:
  Lives(const Scenario& scenario, const Inspection& inspection, const Singles* x, int lane)
      : defects_(scenario, x, lane, Pressures::greatest(scenario, x, lane)),
        pressures_(scenario, defects_),
        remaining_{Single(inspection.reached), 1.0 - Single(inspection.reached)} {
    limit_moves_ = defects_.lengthens || inspection.length_sd > 0;
    const bool is_bounded =
        !limit_moves_ || (pipe::has_strength_curve(model) && inspection.length_sd == 0);
    if (inspection.pod != nullptr && is_bounded) {
      least_limit_ = repair_depth<model>(inspection.criterion, defects_.longest);
      not_repaired_depth_ = least_limit_ - tail_end * Single(inspection.depth_sd);
    }
  }

  /// Drops the defects that could not have held a pressure at time 0, and says which could.
  void keep_survivors(const Scenario& scenario, double pressure, Lanes& survives) {
    const auto& sample = defects_.sample;
    const auto fails =
        Defects<model>(scenario, sample.x, sample.lane, Single(pressure)).has_failed_at_start();
    const Single kept = select(fails, Single(0.0), Single(1.0));
    remaining_.in_reach *= kept;
    remaining_.out_of_reach *= kept;
    store(survives, sample.lane, kept);
  }

  /// Takes the defects to a step. False if none was left. `clock` and `length_error` may be null.
  bool advance(const Scenario& scenario, const Inspection& inspection, const Step& step,
               const Lanes* clock, const Singles* length_error) {
    const auto left = remaining_.all() > Single(0.0);
    if (!any(left)) return false;
    const int lane = defects_.sample.lane;
    const Single age = defects_.age_at(step);
    const Moment now{age, clock != nullptr ? load_single(*clock, lane) : age};
    const auto defect = defects_.at(now);
    const auto present = left && defects_.birth <= Single(step.time);
    if (const auto deep = present && defect.depth >= defects_.safe_depth; any(deep))
      pressures_.strike(scenario, defects_, step, last_, now, deep, remaining_);
    last_ = now;
    if (step.inspected && any(present && defect.depth >= not_repaired_depth_)) {
      const Single error = length_error != nullptr ? load(*length_error, lane) : Single(0.0);
      inspect(inspection, step, defect, error, present);
    }
    return true;
  }

  /// For a window that starts or ends at the last step. Its row holds what had failed at its start.
  void mark_window(const Window& window, double time, Lanes& row) const {
    const int lane = defects_.sample.lane;
    const bool has_started = window.from >= 0 && window.from < time;
    store(row, lane,
          pressures_.so_far(window.counts) - (has_started ? load_single(row, lane) : Single(0.0)));
  }

  void report(const Scenario& scenario, Lanes* outputs) const {
    const int lane = defects_.sample.lane;
    store(outputs[output::repairs], lane, repairs_);
    pressures_.report(scenario, defects_, outputs);
    if (scenario.costs != nullptr)
      store(outputs[output::repair_cost], lane, scenario.costs->repair * discounted_repairs_);
  }

 private:
  /// How much deeper than the criterion a defect is, if its length is measured `sds` too long.
  static Single excess_of(const Inspection& inspection, const pipe::Defect<Single>& defect,
                          Single sds) {
    const Single length = max(defect.length + inspection.length_sd * sds, Single(0.0));
    return defect.depth - repair_depth<model>(inspection.criterion, length);
  }

  /// A defect that is due for repair is spared mostly when its length is measured short, which is
  /// seldom drawn. So the error is shifted to about its likeliest such value, and weighted back.
  static Single not_repaired_by_length(const Inspection& inspection,
                                       const pipe::Defect<Single>& defect, Single error,
                                       Single unshifted) {
    const auto excess_at = [&](Single sds) { return excess_of(inspection, defect, sds); };
    const Single excess = excess_at(Single(0.0));
    const auto is_due = excess > Single(0.0);
    if (!any(is_due)) return unshifted;
    const Single slope = 0.5 * (excess - excess_at(Single(-2.0)));
    const Single variance = slope * slope + (inspection.depth_sd * inspection.depth_sd + 1e-12F);
    const Single shift = min(tuning::length_shift * excess * slope / variance,
                             Single(tuning::greatest_length_shift));
    const Single left = excess_at(error - shift);
    const Single tail = inspection.sizing_tail(left);
    const Single chance = select(left >= Single(0.0), tail, 1.0 - tail);
    return select(is_due && shift > Single(0.0), chance * fast_exp(shift * (error - 0.5 * shift)),
                  unshifted);
  }

  void inspect(const Inspection& inspection, const Step& step, const pipe::Defect<Single>& defect,
               Single length_error, const SingleMask& present) {
    const Single excess =
        limit_moves_ ? excess_of(inspection, defect, length_error) : defect.depth - least_limit_;
    const auto past = excess >= Single(0.0);
    const Single tail = inspection.sizing_tail(excess);
    // What is left is summed from its small parts, since one less the rest would round to 0.
    const Single repair_due = select(present, select(past, 1.0 - tail, tail), Single(0.0));
    Single not_repaired = select(past, tail, 1.0 - tail);
    if (inspection.length_sd > 0)
      not_repaired = not_repaired_by_length(inspection, defect, length_error, not_repaired);
    not_repaired = select(present, not_repaired, Single(1.0));
    const Single missed = inspection.pod->miss(defect.depth, inspection.criterion.pipe.wall,
                                               [](Single x) { return fast_exp(x); });
    Single& in_reach = remaining_.in_reach;
    const Single repaired = in_reach * repair_due * (inspection.covered * (1.0 - missed));
    in_reach *=
        (1 - inspection.covered) + inspection.covered * (not_repaired + repair_due * missed);
    in_reach = select(in_reach < Single(inspection.negligible), Single(0.0), in_reach);
    repairs_ += repaired;
    discounted_repairs_ += step.discount * repaired;
  }

  Defects<model> defects_;
  Pressures pressures_;
  Remaining remaining_;
  Single not_repaired_depth_ = Single(0.0), least_limit_ = Single(0.0);
  Single repairs_ = Single(0.0), discounted_repairs_ = Single(0.0);
  Moment last_;
  bool limit_moves_;
};

/// All the block's vectors take each step together, so that their divisions and roots overlap.
template <Model model, class Pressures>
[[gnu::flatten]] void follow_block(const Scenario& scenario, const Singles* x, const Paths& paths,
                                   Lanes* outputs) {
  const Inspection inspection(scenario);
  union Room {  // A std::optional would be filled with zeros first.
    Room() {}   // NOLINT(*-use-equals-default)
    Lives<model, Pressures> lives;
  };
  std::array<Room, lanes / single_width> block;
  for (std::size_t i = 0; i < block.size(); ++i)
    std::construct_at(&block[i].lives, scenario, inspection, x, static_cast<int>(i) * single_width);
  if (scenario.survived) {
#pragma GCC unroll 1
    for (Room& room : block)
      room.lives.keep_survivors(scenario, *scenario.survived, outputs[output::likelihood]);
  }

  const Lanes* clock = paths.clock;
  const Singles* length_error = paths.length_error;
  for (const Step step : scenario.steps) {
    bool any_left = false;
#pragma GCC unroll 1
    for (Room& room : block)
      any_left = room.lives.advance(scenario, inspection, step, clock, length_error) || any_left;
    if constexpr (Pressures::fails_gradually) {
      for (std::size_t w = 0; w < scenario.windows.size(); ++w) {
        const Window& window = scenario.windows[w];
        if (window.from != step.time && window.to != step.time) continue;
        for (const Room& room : block)
          room.lives.mark_window(window, step.time, outputs[output::first_window + w]);
      }
    } else if (!any_left) {
      break;
    }
    if (clock != nullptr) ++clock;
    if (length_error != nullptr && step.inspected) ++length_error;
  }

#pragma GCC unroll 1
  for (const Room& room : block) room.lives.report(scenario, outputs);
  for (int i = 0; scenario.costs != nullptr && i < lanes; i += width) {
    const auto part = [&](int row) { return load(outputs[row], i); };
    store(outputs[output::cost], i,
          part(output::repair_cost) + part(output::failure_cost) - part(output::saved));
  }
}

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::planning
