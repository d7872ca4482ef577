// The ways in which a defect can come to fail, and where in normal space each is most likely.
// One direction can miss a way altogether, and its error bar will not show it, so they are listed.
#pragma once

#include "pipebound/reliability/design_point.hpp"
#include "planning/defect_model.hpp"

namespace pipebound::planning {

/// Something that holds of a defect at one of a pathway's three times.
enum class Condition {
  // At the time of failure.
  bursts,
  bursts_long,
  is_long,
  leaks,
  holds,
  is_tight,
  // At the inspection.
  spared,
  spared_long,
  seems_short,
  called,
  // At the observation.
  as_measured,
};

struct Pathway {
  std::array<Condition, reliability::most_conditions> conditions{};
  reliability::Region region{0};
  double failure_time = 0, inspection_time = 0;
  const evidence::Observation* observation = nullptr;
  int start = 0;  ///< Where its search starts: a column of `starting_points`.

  /// The same with one more condition, met up to a normal error of sd `noise`.
  [[nodiscard]] Pathway with(Condition condition, double noise = 0) const;
  [[nodiscard]] Pathway with(const evidence::Observation& measurement) const;
};

/// Leak and each branch of the burst formula, by a time, from each of the first `starts`.
std::vector<Pathway> failure_modes(pipe::Model model, double time, int starts);

/// One mode can have several design points: weak pipe, a large defect, and an extreme value of each
/// variable with a long tail. These are a start for each, the origin first.
Eigen::MatrixXd starting_points(const DefectModel& model);

/// `criterion` is read only for conditions at an inspection.
reliability::DesignPoints find_design_points(const DefectModel& model, const Criterion* criterion,
                                             const std::vector<Pathway>& pathways,
                                             double tolerance);

}  // namespace pipebound::planning
