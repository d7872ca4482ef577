// The ways in which a defect can come to fail, and where in normal space each is most likely.
// One direction can miss a way altogether, and its error bar will not show it, so they are listed.
#pragma once

#include "pipebound/reliability/design_point.hpp"
#include "planning/model/defect_model.hpp"

namespace pipebound::planning {

/// Something that holds of a defect at one of an event sequence's times.
enum class Condition {
  // At the time of failure.
  bursts,
  bursts_long,
  is_long,
  leaks,
  no_burst,
  no_burst_long,
  no_leak,
  // At the inspection.
  not_repaired,
  not_repaired_long,
  measured_short,
  repair_due,
  repair_due_long,
  measured_long,
  // At time 0, under the pressure that was survived.
  held,
  held_long,
  was_short,
  // At the observation.
  as_measured,
};

struct EventSequence {
  std::array<Condition, reliability::most_conditions> conditions{};
  reliability::Region region{0};
  double failure_time = 0, inspection_time = 0;
  int earlier_inspections = 0;  ///< Which also have to spare the defect.
  double previous_time = 0;     ///< Of the last of those.
  const evidence::Observation* observation = nullptr;
  int start = 0;  ///< Where its search starts: a column of `starting_points`.

  /// The same with one more condition, met up to a normal error of sd `noise`.
  [[nodiscard]] EventSequence with(Condition condition, double noise = 0) const;
  [[nodiscard]] EventSequence with(const evidence::Observation& measurement) const;
};

/// Leak and each branch of the burst formula, by a time, from each of the first `starts`.
std::vector<EventSequence> failure_modes(pipe::Model model, double time, int starts);

/// One mode can have several design points: weak pipe, a large defect, and an extreme value of each
/// variable with a long tail on its harmful side. These are a start for each, the origin first.
Eigen::MatrixXd starting_points(const DefectModel& model);

/// What a search for the event sequences' design points begins with.
struct SequenceStarts {
  SequenceStarts(const DefectModel& model, const std::vector<EventSequence>& sequences);

  std::vector<reliability::Region> regions;
  Eigen::MatrixXd points;
};

/// The noise of `not_repaired` and `repair_due`, whose margins are scaled to it: the errors of
/// sizing, in depth and in length, as one in depth.
double sizing_noise(const pipe::Technique& technique);

/// What the conditions at an inspection need to know.
struct Inspecting {
  Criterion criterion;
  const pipe::Technique* technique = nullptr;
  double escape = 0;  ///< −ln of the chance that one inspection does not see a typical defect.
};

/// The event sequences' conditions, as `reliability::Margins`. Its arguments must outlive it.
class SequenceMargins {
 public:
  SequenceMargins(const DefectModel& model, const std::optional<Inspecting>& inspecting,
                  const std::vector<EventSequence>& sequences);

  void operator()(const Block& u, std::span<const int> sequence_of_lane, Block& margins);

 private:
  using Row = Eigen::Map<Eigen::Array<double, lanes, 1>, Eigen::Aligned64>;

  template <class TimeOf>
  void grow_to(std::span<const int> sequence_of_lane, const TimeOf& time_of);
  [[nodiscard]] Lanes sizing_scale(const Inspecting& inspecting);
  void add_survival(double pressure);
  void add_inspection(const Inspecting& inspecting, std::span<const int> sequence_of_lane);

  Lanes& of(Condition condition) { return all_[static_cast<int>(condition)]; }
  Row array_of(Condition condition) { return Row(of(condition).data()); }

  std::array<Lanes, static_cast<int>(Condition::as_measured) + 1> all_{};
  Lanes time_{};
  Sizes sizes_{};
  const DefectModel& model_;
  std::optional<Inspecting> inspecting_;
  const std::vector<EventSequence>& sequences_;
  Block x_;
};

}  // namespace pipebound::planning
