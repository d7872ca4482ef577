#include "planning/digs/broken_limits.hpp"

#include <map>
#include <numeric>

#include "pipebound/planning/calendar.hpp"
#include "planning/digs/tuning.hpp"

namespace pipebound::planning {
namespace {

double failures_until(const RiskProfile::Risks& risks, int time) {
  double sum = 0;
  for (int year = 0; year < std::min<int>(time, std::ssize(risks.yearly[0])); ++year)
    sum += risks.rate(FailureKind::any, year);
  return sum;
}

/// −ln of the chance of no failure, which adds up over the defects.
double hazard_of(double pf) { return -std::log1p(-std::min(pf, 1 - 1e-15)); }

}  // namespace

std::vector<std::size_t> BrokenLimits::features_of(const LimitRow& row) const {
  if (row.quantity == Quantity::Kind::target_share) {
    const LineWindows::Place& place = line_.places()[row.place];
    return {line_.along_line().data() + place.first, line_.along_line().data() + place.end};
  }
  std::vector<std::size_t> all(study_.tally->size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

double BrokenLimits::use(const LimitRow& row, std::size_t k, int dug_at) const {
  const RiskProfile& point = points_[row.point];
  if (row.quantity == Quantity::Kind::pf)
    return hazard_of(failures_until(point.of(k), dug_at)) / hazard_of(*study_.limits.max_pf);
  if (dug_at <= row.year) return 0;
  if (row.quantity == Quantity::Kind::peak_rate)
    return point.of(k).rate(row.kind, row.year) / *study_.limits.max_rate;
  const std::size_t along = line_.places()[row.place].first + k;
  return line_.share(along, row.kind) *
         point.of(line_.along_line()[along]).rate(row.kind, row.year);
}

double BrokenLimits::use_by_new_defects(const LimitRow& row) const {
  const RiskProfile::Risks& risks = points_[row.point].new_defects;
  if (row.quantity == Quantity::Kind::pf)
    return failures_until(risks, never_dug) / hazard_of(*study_.limits.max_pf);
  const double rate = risks.rate(row.kind, row.year);
  if (row.quantity == Quantity::Kind::peak_rate) return rate / *study_.limits.max_rate;
  return rate * line_.places()[row.place].new_defect_shares[static_cast<std::size_t>(row.kind)];
}

void BrokenLimits::add_windows(LimitRow row, const DigYears& digs, double allowance,
                               std::vector<LimitRow>& broken) const {
  const RiskProfile& point = points_[row.point];
  const auto rate = [&](std::size_t k) {
    const std::size_t feature = line_.along_line()[k];
    return digs[study_.joints->of_feature[feature]] > row.year
               ? point.of(feature).rate(row.kind, row.year)
               : 0;
  };
  std::map<double, std::pair<double, LimitRow>> worst_by_part;
  for (row.year = 0; row.year < year_of(study_.years); ++row.year) {
    const std::vector<double> sums =
        line_.sums(row.kind, rate, point.new_defects.rate(row.kind, row.year));
    for (row.place = 0; row.place < sums.size(); ++row.place) {
      if (sums[row.place] <= allowance) continue;
      auto& worst = worst_by_part[std::floor(line_.places()[row.place].from *
                                             tuning::places_per_window / study_.limits.window)];
      if (sums[row.place] > worst.first) worst = {sums[row.place], row};
    }
  }
  for (const auto& [part, worst] : worst_by_part) broken.push_back(worst.second);
}

std::vector<LimitRow> BrokenLimits::under(const DigYears& digs, double allowance) const {
  const Limits& limits = study_.limits;
  std::vector<LimitRow> broken;
  const auto try_whole_line = [&](const LimitRow& row) {
    double sum = use_by_new_defects(row);
    for (std::size_t k = 0; k < study_.tally->size(); ++k)
      sum += use(row, k, digs[study_.joints->of_feature[k]]);
    if (sum > allowance) broken.push_back(row);
  };
  for (std::size_t point = 0; point < points_.size(); ++point) {
    if (limits.max_pf && *limits.max_pf < 1) try_whole_line({point, Quantity::Kind::pf});
    for (int year = 0; limits.max_rate && year < year_of(study_.years); ++year)
      try_whole_line({point, Quantity::Kind::peak_rate, FailureKind::any, year});
    for (const FailureKind kind : failure_kinds) {
      if (limits.has_target(kind))
        add_windows({point, Quantity::Kind::target_share, kind}, digs, allowance, broken);
    }
  }
  return broken;
}

}  // namespace pipebound::planning
