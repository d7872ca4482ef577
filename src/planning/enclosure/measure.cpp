#include "planning/enclosure/measure.hpp"

#include <algorithm>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/enclosure/tuning.hpp"
#include "planning/estimate/window_peaks.hpp"
#include "planning/model/limits.hpp"
#include "reliability/enclosure/cell_bounds.hpp"

namespace pipebound::planning {
namespace {

using reliability::Trend;

/// Keeps a hazard finite.
constexpr double nearly_certain = 1 - 1e-9;

bool is_proved(Trend trend) { return trend == Trend::rises || trend == Trend::falls; }

/// The greatest part of a failure's cost that it saves on later inspections.
double greatest_saving(const Timeline& timeline, double least_price) {
  double share = 0;
  for (const Step& step : timeline.steps) {
    if (step.later_inspections > 0)
      share = std::max(share, step.later_inspections / (least_price * step.interval_discount));
  }
  return share;
}

}  // namespace

double sampling_floor(const Study& study, const Task& task) {
  const double floor = study.solver.accuracy(!task.question.schedule.times.empty()).floor;
  return std::min(floor, tuning::floor_of_target * std::max(task.aim.wanted, floor));
}

Measure::Measure(const Study& study, const Task& task, const random::Box& box,
                 const DefectGroups* groups, const std::vector<Member>& members)
    : groups_(groups),
      members_(members),
      trends_(goals(study, task.model, box, task.question)[0].trends),
      is_from_above_(task.aim.greatest) {
  using Kind = Quantity::Kind;
  const Kind kind = task.question.quantities[0].kind;
  if (groups == nullptr) {
    columns_.push_back({{{0, 1}}});
  } else if (const Timeline timeline(study, task.question); kind == Kind::cost) {
    take_costs(study, task, box, timeline);
  } else if (kind == Kind::repairs) {
    columns_.push_back({{{output::repairs, 1}}});
    offset_ = Totals(*groups, timeline).repaired_at_once();
  } else {
    for (const int window : timeline.windows_of[0]) {
      columns_.push_back({{{output::first_window + window, 1}}});
      kinds_.push_back(static_cast<FailureKind>(timeline.windows[window].counts));
    }
  }
  if (kind == Kind::peak_rate) form_ = Form::greatest_column;
  if (kind == Kind::target_share) form_ = Form::greatest_window;
  if (study.is_line() && kind == Kind::pf) form_ = Form::hazard;
  if (study.is_line() && kind == Kind::max_pf) form_ = Form::greatest_member;

  const bool is_probability = !study.is_line() && (kind <= Kind::max_pf || kind == Kind::repairs);
  if (is_probability || form_ == Form::greatest_member) ceiling_ = 1;
  if (form_ == Form::hazard) ceiling_ = of(1);
  greatest_quantity_ = std::isfinite(ceiling_) ? 1 : HUGE_VAL;
  floor_ = sampling_floor(study, task);
  if (kind == Kind::cost && !study.is_line())
    ceiling_ = std::max({study.costs.leak, study.costs.burst, study.costs.repair});
  if (form_ == Form::sum && !study.load.survived &&
      of(task.aim.attained) > tuning::complement_from * ceiling_)
    take_complement(task.aim);
  if (is_from_above_) floor_ = std::max(floor_, tuning::least_of_target * of(task.aim.wanted));
  if (!is_from_above_ && study.load.survived)
    looseness_ = "from below, the probability of having survived is taken to be 1";
}

// A life that fails earlier costs more, but for the inspections that its failure saves, if a
// failure costs no less than a repair. So the cost without that saving has the trends of Pf. It
// lies above the true cost, and below it once failures are made cheaper by the greatest saving.
void Measure::take_costs(const Study& study, const Task& task, const random::Box& box,
                         const Timeline& timeline) {
  const Schedule& schedule = task.question.schedule;
  offset_ = timeline.inspection_cost + cost_of_digs(study, schedule) +
            Totals(*groups_, timeline).repaired_at_once() * study.costs.repair;
  double least_price = HUGE_VAL;
  double least_burst = HUGE_VAL;
  bool has_one_price = true;
  bool bursts_are_dearer = true;
  for (const auto& [group, weight] : members_) {
    const auto [leak, burst] = group->failure_costs;
    least_price = std::min({least_price, leak, burst});
    least_burst = std::min(least_burst, burst);
    has_one_price = has_one_price && leak == burst;
    bursts_are_dearer = bursts_are_dearer && leak <= burst;
  }
  const double saving = greatest_saving(timeline, least_price);
  if (saving > 1 && !is_from_above_)
    obstacle_ = "a failure can cost less than the inspections that it saves";
  const double failure_share = is_from_above_ ? 1 : 1 - saving;

  const Question of_pf{schedule, {{Quantity::Kind::pf, task.question.horizon()}}};
  trends_ = goals(study, task.model, box, of_pf)[0].trends;
  for (int axis = 0; axis < box.dimension(); ++axis) {
    const bool moves_leaks =
        depends_on(study, pipe::Model::leak_only, box.variables()[box.variable_of(axis)].name);
    if (!(has_one_price || (bursts_are_dearer && !moves_leaks)) ||
        (!schedule.times.empty() && failure_share * least_burst < study.costs.repair))
      trends_[axis] = Trend::unknown;
  }
  const bool is_exact =
      saving == 0 || (saving <= 1 && std::none_of(trends_.begin(), trends_.end(), is_proved));
  columns_.push_back({{{output::repair_cost, 1},
                       {output::failure_cost, is_exact ? 1 : failure_share},
                       {output::saved, is_exact ? -1 : 0}}});
  if (!is_exact) looseness_ = "the inspections that a failure saves are bounded only roughly";
}

// Near its ceiling a measure is flat, and only tiny cells would bound it. What it lacks of the
// ceiling is smaller, and so need not be bounded as closely.
void Measure::take_complement(const OuterAim& aim) {
  form_ = Form::complement;
  columns_[0].constant = ceiling_;
  for (auto& [output, factor] : columns_[0].terms) factor = -factor;
  for (Trend& trend : trends_) {
    if (is_proved(trend)) trend = trend == Trend::rises ? Trend::falls : Trend::rises;
  }
  is_from_above_ = !is_from_above_;
  if (is_from_above_) floor_ = std::min(tuning::least_complement * ceiling_, 0.5 * of(aim.wanted));
}

double Measure::of(double quantity) const {
  if (form_ == Form::complement) return std::max(ceiling_ + offset_ - quantity, 0.0);
  if (form_ == Form::hazard) return -std::log1p(-std::min(quantity, nearly_certain));
  return std::max(quantity - offset_, 0.0);
}

double Measure::quantity_at(double measure) const {
  if (form_ == Form::complement) return std::max(ceiling_ - measure, 0.0) + offset_;
  if (form_ == Form::hazard)
    return is_from_above_ && measure >= of(nearly_certain) ? 1 : -std::expm1(-measure);
  return measure + offset_;
}

double Measure::cautious(double value, double variance) const {
  value = std::max(value, floor_);
  return value * std::exp(reliability::allowance_for(std::sqrt(variance) / value));
}

Measured Measure::combined(const ByMember& by_member) const {
  if (form_ == Form::hazard) return hazard(by_member);
  if (form_ == Form::greatest_member) return greatest_member(by_member);
  return form_ == Form::greatest_window ? greatest_window(by_member) : greatest_sum(by_member);
}

Measured Measure::greatest_sum(const ByMember& by_member) const {
  Measured found{0, floor_, 0, std::vector<double>(by_member.size(), 1)};
  for (int column = 0; column < std::ssize(columns_); ++column) {
    double sum = 0;
    double variance = 0;
    for (const std::vector<Estimate>& member : by_member) {
      sum += member[column].value;
      variance += member[column].se * member[column].se;
    }
    found.cautious = std::max(found.cautious, cautious(sum, variance));
    if (sum <= found.value) continue;
    found.value = sum;
    found.column = column;
  }
  return found;
}

// A line's Pf is 1 − exp(−Σ hazard), and the number of new defects that fail is their hazard.
Measured Measure::hazard(const ByMember& by_member) const {
  Measured found;
  double variance = 0;
  for (std::size_t i = 0; i < by_member.size(); ++i) {
    const auto& [group, weight] = members_[i];
    const Estimate& failures = by_member[i][0];
    const double each = group->is_new ? 0 : std::min(failures.value / weight, nearly_certain);
    found.value += group->is_new ? failures.value : -weight * std::log1p(-each);
    variance += std::pow(failures.se / (1 - each), 2);
    found.weights.push_back(1 / (1 - each));
    if (each > 0) {
      found.greatest_hazard =
          std::max(found.greatest_hazard, each + reliability::outer_sigmas * failures.se / weight);
    }
  }
  found.cautious = cautious(found.value, variance);
  return found;
}

Measured Measure::greatest_member(const ByMember& by_member) const {
  Measured found{0, floor_, 0, std::vector<double>(by_member.size())};
  std::size_t leader = 0;
  for (std::size_t i = 0; i < by_member.size(); ++i) {
    const auto& [group, weight] = members_[i];
    if (group->is_new && weight < 1) continue;
    const double each = by_member[i][0].value / weight;
    found.cautious =
        std::max(found.cautious, cautious(each, std::pow(by_member[i][0].se / weight, 2)));
    if (each > found.value) leader = i;
    found.value = std::max(found.value, each);
  }
  found.weights[leader] = 1 / members_[leader].weight;
  return found;
}

Measured Measure::greatest_window(const ByMember& by_member) const {
  const LineWindows& line = groups_->line_windows();
  const std::size_t nobody = members_.size();
  const MembersAlongLine along(line, members_);
  const double new_defects = along.of_new == nobody ? 0 : members_[along.of_new].weight;
  Measured found{0, floor_, 0, std::vector<double>(nobody + 1)};
  const LineWindows::Place* peak = nullptr;
  std::vector<Estimate> each(nobody + 1);
  std::vector<double> counts(nobody + 1);
  for (int column = 0; column < std::ssize(columns_); ++column) {
    for (std::size_t i = 0; i < nobody; ++i) {
      counts[i] = members_[i].weight;
      each[i] = {by_member[i][column].value / counts[i], by_member[i][column].se / counts[i]};
    }
    const FailureKind kind = kinds_[column];
    const auto sums = line.sums(
        kind, [&](std::size_t k) { return each[along.member_of[k]].value; },
        new_defects * each[along.of_new].value);
    // The defects of one member share their error, and at worst lie in one window.
    const auto variance_of = [&](std::size_t k) {
      const std::size_t member = along.member_of[k];
      return line.share(k, kind) * counts[member] * each[member].se * each[member].se;
    };
    const auto variances = line.sums(kind, variance_of, 0);
    for (std::size_t p = 0; p < sums.size(); ++p) {
      const LineWindows::Place& place = line.places()[p];
      const double of_new = place.new_defect_shares[static_cast<std::size_t>(kind)] * new_defects *
                            each[along.of_new].se;
      const double variance = std::max(variances[p], 0.0) + of_new * of_new;
      // Most windows are too far behind to need the exact allowance.
      if (2 * sums[p] +
              std::pow(reliability::outer_sigmas, 2) * variance / std::max(sums[p], floor_) >
          found.value)
        found.cautious = std::max(found.cautious, cautious(sums[p], variance));
      if (sums[p] <= found.value) continue;
      found.value = sums[p];
      found.column = column;
      peak = &place;
    }
  }
  if (peak != nullptr) {
    const FailureKind kind = kinds_[found.column];
    found.weights[along.of_new] = peak->new_defect_shares[static_cast<std::size_t>(kind)];
    for (std::size_t k = peak->first; k < peak->end; ++k) {
      const std::size_t member = along.member_of[k];
      if (member != nobody) found.weights[member] += line.share(k, kind) / counts[member];
    }
  }
  found.weights.pop_back();
  return found;
}

}  // namespace pipebound::planning
