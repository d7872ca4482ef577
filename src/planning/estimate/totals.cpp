#include "planning/estimate/totals.hpp"

#include <algorithm>

#include "planning/estimate/tuning.hpp"
#include "planning/estimate/window_peaks.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

using reliability::Round;

Estimate plus(Estimate estimate, double constant) {
  estimate.value = std::max(estimate.value + constant, 0.0);
  return estimate;
}

/// Judges a part by its error as a share of the whole.
Estimate judged_against(Estimate part, double whole, const reliability::Accuracy& accuracy) {
  part.status = accuracy.judged({whole, part.se}).status;
  return part;
}

}  // namespace

Round empty_round(const Timeline& timeline) {
  return {std::vector<Estimate>(output::first_window + timeline.windows.size()), {}};
}

Totals::Totals(const DefectGroups& defect_groups, const Timeline& timeline)
    : defect_groups_(defect_groups), study_(defect_groups.study()), timeline_(timeline) {
  for (const DefectGroup& group : defect_groups.groups()) {
    if (defect_groups.is_repaired_at_once(group, timeline.question.schedule.rule)) {
      repaired_at_once_ += static_cast<int>(group.count);
    } else if (group.dug_at > 0) {
      members_.push_back({&group, group.count});
    }
  }
}

Totals::Totals(const DefectGroups& defect_groups, const Timeline& timeline,
               std::vector<Member> members, int repaired_at_once)
    : defect_groups_(defect_groups),
      study_(defect_groups.study()),
      timeline_(timeline),
      members_(std::move(members)),
      repaired_at_once_(repaired_at_once) {}

Estimate Totals::any_failure(const Round& round, int row) const {
  double hazard = 0;
  double variance = 0;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const auto& [group, weight] = members_[i];
    const Estimate& failures = round.strata[i][row];
    // The number of new defects that fail is Poisson.
    const double each = group->is_new ? 0 : std::min(failures.value / weight, 1 - 1e-15);
    hazard += group->is_new ? failures.value : -weight * std::log1p(-each);
    variance += std::pow(failures.se / (1 - each), 2);
  }
  return {-std::expm1(-hazard), std::exp(-hazard) * std::sqrt(variance)};
}

Estimate Totals::likeliest_failure(const Round& round, int row) const {
  Estimate likeliest;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const auto& [group, weight] = members_[i];
    const Estimate& failures = round.strata[i][row];
    if (failures.value / weight <= likeliest.value || (group->is_new && weight < 1)) continue;
    likeliest = {failures.value / weight, failures.se / weight};
  }
  return likeliest;
}

std::vector<WindowPeak> Totals::peaks(const Round& round, std::size_t quantity) const {
  return window_peaks(defect_groups_, members_, timeline_, timeline_.windows_of[quantity], round);
}

Estimate Totals::value(const Round& round, std::size_t quantity) const {
  using Kind = Quantity::Kind;
  const Kind kind = timeline_.question.quantities[quantity].kind;
  if (kind == Kind::repairs) return plus(round.totals[output::repairs], repaired_at_once_);
  if (kind == Kind::cost) {
    return plus(round.totals[output::cost], timeline_.inspection_cost +
                                                repaired_at_once_ * study_.costs.repair +
                                                cost_of_digs(study_, timeline_.question.schedule));
  }
  if (kind == Kind::target_share) return greatest_of(peaks(round, quantity)).share;
  Estimate greatest;
  for (const int window : timeline_.windows_of[quantity]) {
    const int row = output::first_window + window;
    if (study_.is_line() && kind == Kind::pf) return any_failure(round, row);
    if (study_.is_line() && kind == Kind::max_pf) return likeliest_failure(round, row);
    if (round.totals[row].value >= greatest.value) greatest = round.totals[row];
  }
  if (!study_.is_line()) greatest.value = std::min(greatest.value, 1.0);
  return greatest;
}

std::vector<Estimate> Totals::values(const Round& round) const {
  std::vector<Estimate> all(timeline_.question.quantities.size());
  for (std::size_t q = 0; q < all.size(); ++q) all[q] = value(round, q);
  return all;
}

std::vector<double> Totals::scales(const std::vector<Estimate>& values) const {
  const auto& quantities = timeline_.question.quantities;
  const auto is_count = [&](std::size_t q) {
    return quantities[q].is_rate() && quantities[q].kind != Quantity::Kind::target_share;
  };
  double peak = 0;
  for (std::size_t q = 0; q < values.size(); ++q) {
    if (is_count(q)) peak = std::max(peak, values[q].value);
  }
  std::vector<double> result(values.size());
  for (std::size_t q = 0; q < values.size(); ++q) {
    result[q] = is_count(q) ? peak : values[q].value;
    if (quantities[q].kind == Quantity::Kind::target_share)
      result[q] = std::max(result[q], tuning::least_target_share);
  }
  return result;
}

reliability::Tolerances Totals::tolerances(const Round& round,
                                           const reliability::Accuracy& accuracy) const {
  using Kind = Quantity::Kind;
  const std::vector<double> none(round.totals.size(), HUGE_VAL);
  reliability::Tolerances limits{none, none, std::vector<double>(none.size())};
  const auto tighten = [&](std::vector<double>& which, int row, double scale) {
    which[row] = std::min(which[row], accuracy.tolerance(scale));
  };
  const std::vector<Estimate> found = values(round);
  const std::vector<double> scale = scales(found);
  for (std::size_t q = 0; q < scale.size(); ++q) {
    const Kind kind = timeline_.question.quantities[q].kind;
    if (kind == Kind::repairs) tighten(limits.totals, output::repairs, scale[q]);
    if (kind == Kind::cost) {
      for (const int row :
           {output::cost, output::saved, output::repair_cost, output::failure_cost}) {
        tighten(limits.totals, row, scale[q]);
      }
      tighten(limits.totals, output::leaks, round.totals[output::first_window].value);
    }
    if (kind == Kind::target_share) {
      // A window's error is sampled down through the whole line's, in each year that could be
      // worst.
      for (const auto& [row, share, peak] : peaks(round, q)) {
        if (share.se > 0 && share.value + tuning::rival_year_sigmas * share.se >= found[q].value)
          tighten(limits.totals, row, scale[q] * round.totals[row].se / share.se);
      }
      continue;
    }
    for (const int window : timeline_.windows_of[q]) {
      const int row = output::first_window + window;
      // A line's Pf is sampled through its failures, whose error it does not follow one for one.
      const double gearing =
          kind == Kind::pf && found[q].se > 0 ? round.totals[row].se / found[q].se : 1;
      tighten(kind == Kind::max_pf ? limits.each_stratum : limits.totals, row, scale[q] * gearing);
      if (kind == Kind::max_pf) limits.leading[row] = scale[q];
    }
  }
  return limits;
}

Answer Totals::answer(const Round& round, const reliability::Accuracy& accuracy) const {
  const Question& question = timeline_.question;
  const double failures = round.totals[output::first_window].value;
  Answer result;
  result.values = values(round);
  result.evaluations = round.evaluations;
  result.repaired_at_once = repaired_at_once_;
  const std::vector<double> scale = scales(result.values);
  for (std::size_t q = 0; q < scale.size(); ++q) {
    result.values[q] = judged_against(result.values[q], scale[q], accuracy);
    if (question.quantities[q].kind == Quantity::Kind::target_share)
      result.peak = greatest_of(peaks(round, q)).peak;
    if (question.quantities[q].kind != Quantity::Kind::cost) continue;
    const Estimate& saved = round.totals[output::saved];
    result.breakdown = {judged_against(plus({-saved.value, saved.se}, timeline_.inspection_cost),
                                       scale[q], accuracy),
                        judged_against(plus(round.totals[output::repair_cost],
                                            repaired_at_once_ * study_.costs.repair),
                                       scale[q], accuracy),
                        judged_against(round.totals[output::failure_cost], scale[q], accuracy),
                        judged_against(round.totals[output::leaks], failures, accuracy),
                        cost_of_digs(study_, question.schedule)};
  }
  if (question.by_feature && study_.tally) {
    result.by_feature.resize(study_.tally->size());
    for (std::size_t i = 0; i < members_.size(); ++i) {
      const auto& [group, weight] = members_[i];
      const Estimate& of_group = round.strata[i][output::first_window];
      for (const std::size_t feature : group->members) {
        result.by_feature[feature] =
            judged_against({of_group.value / weight, of_group.se / weight}, failures, accuracy);
      }
    }
  }
  return result;
}

}  // namespace pipebound::planning
