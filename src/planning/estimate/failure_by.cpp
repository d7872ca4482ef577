#include "planning/estimate/failure_by.hpp"

#include "pipebound/planning/parameter_box.hpp"
#include "planning/importance/event_sequences.hpp"

namespace pipebound::planning {

FailureBy::FailureBy(const DefectModel& model, double time)
    : model_(model), time_(time), clock_(model.clock(time)) {
  model.joint().prepare(rough_x_);
}

void FailureBy::evaluate(const Block& u, reliability::LaneMask /*wanted*/, Lanes& g) {
  if (x_.empty()) model_.joint().prepare(x_);
  model_.sample(u, x_);
  kernel().doubles.failure_margin(model_.defect_groups().burst(), model_.study().leak_depth,
                                  x_.data(), time_, clock_, g);
}

void FailureBy::evaluate_roughly(const SingleBlock& u, Lanes& g) {
  model_.sample(u, rough_x_);
  kernel().singles.failure_margin(model_.defect_groups().burst(), model_.study().leak_depth,
                                  rough_x_.data(), time_, clock_, g);
}

std::vector<int> FailureBy::worsening() const {
  if (!model_.joint().is_independent()) return {};
  std::vector<int> signs(dimension());
  for (int j = 0; j < dimension(); ++j) {
    const int variable = model_.joint().variable_of(j);
    if (variable < role::count)
      signs[j] =
          hastens_failure(model_.study(), model_.defect_groups().model(), role::names.at(variable));
  }
  return signs;
}

std::vector<reliability::Seed> FailureBy::seeds(std::int64_t& evaluations, double tolerance) const {
  return reliability::distinct_seeds(regions(evaluations, tolerance));
}

std::vector<reliability::Seed> FailureBy::regions(std::int64_t& evaluations,
                                                  double tolerance) const {
  const auto starts = static_cast<int>(starting_points(model_).cols());
  const std::vector<EventSequence> modes =
      failure_modes(model_.defect_groups().model(), time_, starts);
  const SequenceStarts from(model_, modes);
  const auto found = find_design_points(from.regions, SequenceMargins(model_, std::nullopt, modes),
                                        from.points, tolerance);
  evaluations += found.evaluations;
  std::vector<reliability::Seed> all;
  for (Eigen::Index i = 0; i < found.points.cols(); ++i) {
    if (std::isfinite(found.distances[i]))
      all.push_back({found.points.col(i), found.directions.col(i)});
  }
  return all;
}

}  // namespace pipebound::planning
