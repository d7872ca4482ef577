// The pipe model for blocks of samples.
#pragma once

#include "pipebound/planning/study.hpp"
#include "pipebound/random/dispatch.hpp"

namespace pipebound::planning {

using random::Block;
using random::Lanes;
using random::lanes;
using random::SingleBlock;
using random::Singles;

/// A block of samples has a row for each role, then these, then a formula's own variables.
namespace row {
enum Row {
  birth = role::count,  ///< When the defect appears.
  relative_growth,      ///< A gamma process's growth over the whole span, relative to its mean.
  rate,                 ///< Depth gained for each unit of the growth law's clock.
  first_extra
};
}  // namespace row

/// Whether a row of the block is large in a typical deep defect.
constexpr bool deepens(int row) {
  return row < role::count ? variable_facts[row].deepens : row == row::relative_growth;
}

/// A negative draw counts as 0, or as next to 0 where it divides.
[[gnu::always_inline]] constexpr double least_value(int role) {
  return variable_facts[role].sign == VariableFacts::divisor ? 1e-9 : 0;
}

struct Burst {
  pipe::Model model = pipe::Model::leak_only;
  /// Failure pressure by `Model::custom`, for one lane of the latest samples.
  double (*formula)(const void* owner, int lane, double depth, double length) = nullptr;
  const void* owner = nullptr;
};

/// The operator's calculation: the measured depth that calls for repair, at a measured length.
struct Criterion {
  static constexpr int table_size = 1024;

  pipe::Pipe<> pipe;
  double least_pressure = 0, greatest_depth = 0;
  /// For models that cannot be inverted: depths at length/(length + table_length) = i/table_size.
  const double* table = nullptr;
  double table_length = 0;
};

/// The chance that a year's greatest pressure reaches a strength x. The knots are evenly spaced in
/// x/(x + `scale`), which serves narrow and long-tailed distributions alike.
struct Exceedance {
  /// Linear interpolation then errs by under 1e-3 of the chance, even at 1e-15.
  static constexpr int cells = 2048;

  float scale = 1;
  float first = 0,
        per_unit = 0;  ///< The first knot's x/(x + `scale`), and the cells to a unit of that.
  float greatest = 0;  ///< No pressure is above this.
  /// At each knot, the chance and its change to the next.
  std::array<std::array<float, 2>, cells + 1> knots{};
};

/// A moment at which the defect is looked at, by the program if not by the operator.
struct Step {
  double time = 0;
  bool inspected = false;
  double discount = 1;
  double interval_discount = 1;  ///< At the end of the inspection interval that leads here.
  double later_inspections = 0;  ///< What a failure by now saves on them, discounted.
  bool starts_year = false;      ///< Whether the step before ended a year.
};

/// Failures are counted for from < time ≤ to; both are times of steps, or `from` is negative.
struct Window {
  /// The first three are in the order of `FailureKind`. A cost is a present value.
  enum class Counts { failures, leaks, bursts, cost };

  double from = -1, to = 0;
  Counts counts = Counts::failures;

  bool operator==(const Window&) const = default;
};

/// The rows that following a block of lives gives.
namespace output {
enum Output { likelihood, repairs, cost, saved, repair_cost, failure_cost, leaks, first_window };
}  // namespace output

struct Scenario {
  Burst burst;
  double leak_depth = 1;
  Criterion criterion;
  const pipe::Technique* technique = nullptr;
  const Costs* costs = nullptr;  ///< Null unless they, or leaks apart from bursts, are wanted.
  FailureCosts failure_costs;    ///< At the defect's place.
  double log_discount = 0;       ///< ln of what a cost is worth a year earlier.
  std::vector<Step> steps;       ///< The first is at time 0.
  std::vector<Window> windows;
  const Exceedance* yearly_pressure = nullptr;  ///< Without it, each sample keeps its own pressure.
  std::optional<double> survived;               ///< As in `Load`.
  double negligible = 1e-18;  ///< A defect less likely than this to be left is followed no further.
};

/// What changes from step to step: a row for each, or null.
struct Paths {
  const Lanes* clock = nullptr;           ///< Without it, the clock is the defect's age.
  const Singles* length_error = nullptr;  ///< Standard normal; only inspected steps have a row.
};

struct Sizes {
  Lanes depth, length;
};

/// The kernels that work in the precision of the samples' rows.
template <class Row>
struct SampleKernels {
  /// Raises the rows whose bits are set in `roles` to their `least_value`, and sets the rate row.
  void (*clamp_draws)(Row* x, unsigned roles, pipe::GrowthLaw law);
  void (*grow)(const Row* x, const Row& age, const Row& clock, Sizes& sizes);
  /// At most 0 where the defect has burst or leaked.
  void (*failure_margin)(const Burst& burst, double leak_depth, const Row* x, double age,
                         double clock, Lanes& margin);
};

struct Kernels {
  SampleKernels<Lanes> doubles;
  SampleKernels<Singles> singles;
  /// Smooth margins of the separate modes, each at most 0 where it holds. Three rows: bursts (for
  /// B31G, by the short branch), bursts by B31G's long branch, and is on that branch.
  void (*burst_margins)(const Burst& burst, const Lanes* x, const Sizes& sizes, Lanes* margins);
  /// Likewise: is spared repair (by the short branch), is spared by the long one, and is short.
  void (*repair_margins)(pipe::Model model, const Criterion& criterion, const Sizes& sizes,
                         Lanes* margins);
  /// Makes a margin for being spared at one inspection into that for being spared at the `earlier`
  /// ones too, each at a depth less by `growth`. None counts for more than `greatest`.
  void (*add_earlier_inspections)(const Lanes& earlier, const Lanes& growth, double depth_sd,
                                  double greatest, Lanes& margin);
  /// Every output, averaged over all outcomes of the inspections and of yearly pressures. The
  /// likelihood is that of having `survived`, and is left alone if there is no such condition.
  void (*follow)(const Scenario& scenario, const Singles* x, const Paths& paths, Lanes* outputs);

  template <random::Isa>
  static Kernels compiled_for();
};

inline const Kernels& kernel() { return random::kernels<Kernels>(); }

}  // namespace pipebound::planning
