#include "planning/importance/event_sequences.hpp"

#include <algorithm>

#include "planning/importance/tuning.hpp"

namespace pipebound::planning {
namespace {

bool has_long_upper_tail(const random::Marginal& marginal) {
  return marginal.map(tuning::far_tail) - marginal.map(0.0) >
         tuning::long_tail * (marginal.map(0.5) - marginal.map(-0.5));
}

/// On a logarithmic scale, since a strength counts as a factor.
bool has_long_lower_tail(const random::Marginal& marginal) {
  return marginal.map(-tuning::far_tail) <
         marginal.map(0.0) * std::pow(marginal.map(-0.5) / marginal.map(0.5), tuning::long_tail);
}

}  // namespace

EventSequence EventSequence::with(Condition condition, double noise) const {
  EventSequence longer = *this;
  longer.conditions.at(region.conditions) = condition;
  longer.region.noise.at(longer.region.conditions++) = noise;
  return longer;
}

EventSequence EventSequence::with(const evidence::Observation& measurement) const {
  EventSequence longer = with(Condition::as_measured, measurement.depth_sd);
  longer.region.equality = region.conditions;
  longer.observation = &measurement;
  return longer;
}

std::vector<EventSequence> failure_modes(pipe::Model model, double time, int starts) {
  EventSequence by_then;
  by_then.failure_time = time;
  std::vector<EventSequence> modes;
  if (model != pipe::Model::leak_only) modes.push_back(by_then.with(Condition::bursts));
  if (pipe::has_branches(model))
    modes.push_back(by_then.with(Condition::bursts_long).with(Condition::is_long));
  modes.push_back(by_then.with(Condition::leaks));
  const std::size_t count = modes.size();
  for (int start = 1; start < starts; ++start) {
    // A leak is nearly linear in the defect's size, so a large defect is no new start for it.
    for (std::size_t mode = 0; mode < (start == 1 ? count - 1 : count); ++mode) {
      modes.push_back(modes[mode]);
      modes.back().start = start;
    }
  }
  return modes;
}

Eigen::MatrixXd starting_points(const DefectModel& model) {
  const random::Joint& joint = model.joint();
  Eigen::MatrixXd starts =
      Eigen::MatrixXd::Zero(model.search_dimension(), 2 * model.search_dimension() + 2);
  Eigen::Index count = 2;
  for (int j = 0; j < joint.dimension(); ++j) {
    const int row = joint.variable_of(j);
    if (deepens(row) || row == role::length)
      starts(j, 1) = deepens(row) ? tuning::deep_start : tuning::long_start;
  }
  for (int j = 0; j < joint.dimension(); ++j) {
    const int row = joint.variable_of(j);
    const random::Marginal& marginal = joint.marginal(row);
    const bool resists = row < role::count && variable_facts[row].effect == VariableFacts::delays;
    // A formula's own variables may do harm at either end.
    if ((resists || row >= row::first_extra) && has_long_lower_tail(marginal))
      starts(j, count++) = -tuning::tail_start;
    if (resists || !has_long_upper_tail(marginal)) continue;
    // Length alone does not fail a pipe.
    if (row == role::length || row == role::length_rate)
      starts.col(count) = tuning::depth_with_length * starts.col(1);
    starts(j, count++) = tuning::tail_start;
  }
  if (const YearlyPressure* yearly = model.yearly_pressure();
      yearly != nullptr && has_long_upper_tail(yearly->marginal))
    starts(joint.dimension(), count++) = tuning::tail_start;
  return starts.leftCols(count);
}

SequenceStarts::SequenceStarts(const DefectModel& model,
                               const std::vector<EventSequence>& sequences)
    : points(model.search_dimension(), sequences.size()) {
  const Eigen::MatrixXd known = starting_points(model);
  regions.reserve(sequences.size());
  for (const EventSequence& sequence : sequences) {
    points.col(static_cast<Eigen::Index>(regions.size())) = known.col(sequence.start);
    regions.push_back(sequence.region);
  }
}

double sizing_noise(const pipe::Technique& technique) {
  return std::hypot(technique.depth_sd, tuning::depth_per_length * technique.length_sd);
}

SequenceMargins::SequenceMargins(const DefectModel& model,
                                 const std::optional<Inspecting>& inspecting,
                                 const std::vector<EventSequence>& sequences)
    : model_(model), inspecting_(inspecting), sequences_(sequences) {
  model.joint().prepare(x_);
}

template <class TimeOf>
void SequenceMargins::grow_to(std::span<const int> sequence_of_lane, const TimeOf& time_of) {
  for (std::size_t i = 0; i < sequence_of_lane.size(); ++i)
    time_[i] = time_of(sequences_[sequence_of_lane[i]]);
  model_.grow(x_, time_, sizes_);
}

// What an error in length is worth in depth varies with the length, but a condition's noise is
// fixed. So the margin is scaled instead.
Lanes SequenceMargins::sizing_scale(const Inspecting& inspecting) {
  const pipe::Technique& technique = *inspecting.technique;
  Sizes shorter = sizes_;
  Row(shorter.length.data()) = (Row(sizes_.length.data()) - 2 * technique.length_sd).max(0);
  std::array<Lanes, 3> margins{};
  kernel().repair_margins(model_.defect_groups().model(), inspecting.criterion, shorter,
                          margins.data());
  const auto by_length = 0.5 * (array_of(Condition::not_repaired) - Row(margins[0].data()));
  const double noise = sizing_noise(technique);
  Lanes scale;
  Row(scale.data()) =
      noise * (by_length.square() +
               std::pow(std::max(technique.depth_sd, tuning::least_depth_noise * noise), 2))
                  .rsqrt();
  return scale;
}

void SequenceMargins::add_inspection(const Inspecting& inspecting,
                                     std::span<const int> sequence_of_lane) {
  const pipe::Model model = model_.defect_groups().model();
  grow_to(sequence_of_lane, [](const EventSequence& sequence) { return sequence.inspection_time; });
  kernel().repair_margins(model, inspecting.criterion, sizes_, &of(Condition::not_repaired));
  const pipe::Technique& technique = *inspecting.technique;
  Lanes scale;
  if (technique.length_sd > 0) {
    scale = sizing_scale(inspecting);
    array_of(Condition::not_repaired) *= Row(scale.data());
  }
  array_of(Condition::repair_due) = -array_of(Condition::not_repaired);
  if (pipe::has_branches(model)) {
    array_of(Condition::repair_due_long) = -array_of(Condition::not_repaired_long);
    array_of(Condition::measured_long) = -array_of(Condition::measured_short);
  }
  if (sizing_noise(technique) == 0) return;

  Lanes growth = sizes_.depth;
  Lanes earlier{};
  grow_to(sequence_of_lane, [](const EventSequence& sequence) { return sequence.previous_time; });
  Row(growth.data()) -= Row(sizes_.depth.data());
  for (std::size_t i = 0; i < sequence_of_lane.size(); ++i)
    earlier[i] = sequences_[sequence_of_lane[i]].earlier_inspections;
  const auto add_earlier = [&](Condition condition, double sd) {
    kernel().add_earlier_inspections(earlier, growth, sd, sd * std::sqrt(2 * inspecting.escape),
                                     of(condition));
  };
  if (pipe::has_branches(model) && technique.depth_sd > 0)
    add_earlier(Condition::not_repaired_long, technique.depth_sd);
  if (technique.length_sd > 0) Row(growth.data()) *= Row(scale.data());
  add_earlier(Condition::not_repaired, sizing_noise(technique));
}

void SequenceMargins::add_survival(double pressure) {
  const Lanes drawn = x_[role::pressure];
  x_[role::pressure].fill(pressure);
  sizes_ = {x_[role::depth], x_[role::length]};
  kernel().burst_margins(model_.defect_groups().burst(), x_.data(), sizes_, &of(Condition::held));
  x_[role::pressure] = drawn;

  const Row wall(x_[role::wall].data());
  const auto leaked =
      tuning::reserve_per_wall * (Row(sizes_.depth.data()) / wall - model_.study().leak_depth);
  // A life that fails by no more than rounding has not survived.
  for (const Condition condition : {Condition::held, Condition::held_long})
    array_of(condition) = (-array_of(condition)).max(leaked) + tuning::least_reserve;
  array_of(Condition::was_short) *= -1;
}

void SequenceMargins::operator()(const Block& u, std::span<const int> sequence_of_lane,
                                 Block& margins) {
  const int used = static_cast<int>(sequence_of_lane.size());
  model_.sample(u, x_);
  if (const auto survived = model_.survived()) add_survival(*survived);
  if (const YearlyPressure* yearly = model_.yearly_pressure())
    yearly->marginal.map(u[model_.dimension()], x_[role::pressure]);

  grow_to(sequence_of_lane, [](const EventSequence& sequence) { return sequence.failure_time; });
  kernel().burst_margins(model_.defect_groups().burst(), x_.data(), sizes_, &of(Condition::bursts));
  array_of(Condition::leaks) =
      model_.study().leak_depth * Row(x_[role::wall].data()) - Row(sizes_.depth.data());
  array_of(Condition::no_burst) = -array_of(Condition::bursts);
  array_of(Condition::no_burst_long) = -array_of(Condition::bursts_long);
  array_of(Condition::no_leak) = -array_of(Condition::leaks);
  if (inspecting_) add_inspection(*inspecting_, sequence_of_lane);
  if (!model_.study().observations.empty()) {
    grow_to(sequence_of_lane, [](const EventSequence& p) {
      return p.observation != nullptr ? p.observation->time : 0;
    });
    for (int i = 0; i < used; ++i) {
      const auto* observation = sequences_[sequence_of_lane[i]].observation;
      if (observation != nullptr)
        of(Condition::as_measured)[i] = sizes_.depth[i] - observation->depth;
    }
  }
  for (int i = 0; i < used; ++i) {
    const EventSequence& sequence = sequences_[sequence_of_lane[i]];
    for (int k = 0; k < sequence.region.conditions; ++k)
      margins[k][i] = of(sequence.conditions[k])[i];
  }
}

}  // namespace pipebound::planning
