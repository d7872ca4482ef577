#include "planning/digs/dig_problem.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "pipebound/planning/calendar.hpp"
#include "planning/digs/tuning.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

/// Defects of a joint may share their sample, so their errors are added in full.
void add_in_full(Estimate& sum, const Estimate& part) {
  sum.value += part.value;
  sum.se += part.se;
}

bool fits(const Knapsack::Item& item, const std::vector<double>& limits) {
  return std::all_of(item.uses.begin(), item.uses.end(),
                     [&](const Knapsack::Use& use) { return use.amount <= limits[use.limit]; });
}

}  // namespace

int deadline_of(const Study& study, const Joint& joint, const Schedule& schedule) {
  const double due =
      std::min(joint.due.value_or(HUGE_VAL),
               joint.foreseen && *joint.foreseen < next_run_of(study, schedule) ? *joint.foreseen
                                                                                : HUGE_VAL);
  return std::isinf(due) ? never_dug
                         : std::min(static_cast<int>(due + 1e-9), last_dig_year(study, schedule));
}

std::vector<Dig> digs_of(const DigYears& years) {
  std::vector<Dig> digs;
  for (int joint = 0; joint < std::ssize(years); ++joint) {
    if (years[joint] != never_dug) digs.push_back({joint, static_cast<double>(years[joint])});
  }
  std::stable_sort(digs.begin(), digs.end(),
                   [](const Dig& a, const Dig& b) { return a.time < b.time; });
  return digs;
}

DigProblem::DigProblem(const Study& study, Schedule schedule)
    : study_(study), schedule_(std::move(schedule)), features_(study.joints.value().all.size()) {
  for (std::size_t feature = 0; feature < study.tally->size(); ++feature)
    features_[study.joints->of_feature[feature]].push_back(feature);
}

void DigProblem::add_point(RiskProfile profile) {
  std::vector<JointCosts>& costs = costs_.emplace_back();
  for (const std::vector<std::size_t>& features : features_) {
    JointCosts& joint = costs.emplace_back(
        JointCosts{0, std::vector<Estimate>(last_dig_year(study_, schedule_) + 1)});
    for (const std::size_t feature : features) {
      joint.if_left += profile.of(feature).cost;
      for (std::size_t year = 0; year < joint.avoided.size(); ++year)
        add_in_full(joint.avoided[year], profile.of(feature).cost_avoided[year]);
    }
  }
  points_.push_back(std::move(profile));
}

double DigProblem::price(std::size_t joint, int year) const {
  return study_.joints->all[joint].cost * discount_at(study_.costs, year);
}

double DigProblem::cost(std::size_t point, std::size_t joint, int year, double price_factor) const {
  const JointCosts& costs = costs_[point][joint];
  if (year == never_dug) return costs.if_left;
  return price_factor * price(joint, year) +
         std::max(costs.if_left - costs.avoided[year].value, 0.0);
}

std::pair<std::size_t, double> DigProblem::worst_cost(const DigYears& years,
                                                      double price_factor) const {
  std::pair<std::size_t, double> worst{0, 0};
  for (std::size_t point = 0; point < points_.size(); ++point) {
    double sum = points_[point].inspection_cost + points_[point].new_defects.cost;
    for (std::size_t joint = 0; joint < years.size(); ++joint)
      sum += cost(point, joint, years[joint], price_factor);
    if (sum > worst.second) worst = {point, sum};
  }
  return worst;
}

/// Not digging comes first, and later before sooner, so that a tie makes no work.
std::vector<int> DigProblem::times_open_to(std::size_t joint, const DigTerms& terms) const {
  const int deadline =
      terms.obeys_rules ? deadline_of(study_, study_.joints->all[joint], schedule_) : never_dug;
  std::vector<int> times;
  if (deadline == never_dug) times.push_back(never_dug);
  for (int year = std::min(deadline, last_dig_year(study_, schedule_)); year >= 0; --year)
    times.push_back(year);
  return times;
}

/// Its costs are the means over the points of `mix`.
Knapsack DigProblem::knapsack_of(const DigTerms& terms, const std::vector<std::size_t>& mix) const {
  Knapsack knapsack;
  if (terms.per_year)
    knapsack.limits.assign(year_of(last_dig_year(study_, schedule_)), *terms.per_year);
  std::vector<std::vector<int>> times;
  for (std::size_t joint = 0; joint < features_.size(); ++joint) {
    std::vector<Knapsack::Item>& items = knapsack.groups.emplace_back();
    for (const int year : times.emplace_back(times_open_to(joint, terms))) {
      Knapsack::Item& item = items.emplace_back();
      for (const std::size_t point : mix)
        item.cost += cost(point, joint, year, terms.price_factor) / static_cast<double>(mix.size());
      if (terms.per_year && year != never_dug)
        item.uses.push_back({static_cast<std::size_t>(year_of(year) - 1), 1});
    }
  }
  for (const LimitRow& row : rows_) {
    std::map<int, std::vector<double>> uses;
    const std::vector<std::size_t> features = limits_.features_of(row);
    for (std::size_t k = 0; k < features.size(); ++k) {
      const int joint = study_.joints->of_feature[features[k]];
      std::vector<double>& by_item = uses.try_emplace(joint, times[joint].size()).first->second;
      for (std::size_t item = 0; item < by_item.size(); ++item)
        by_item[item] += limits_.use(row, k, times[joint][item]);
    }
    double room = terms.allowance - limits_.use_by_new_defects(row);
    for (const auto& [joint, by_item] : uses) {
      const bool is_negligible = by_item.front() < tuning::negligible_use * terms.allowance;
      if (is_negligible) room -= by_item.front();
      for (std::size_t item = 0; !is_negligible && item < by_item.size() && by_item[item] > 0;
           ++item)
        knapsack.groups[joint][item].uses.push_back({knapsack.limits.size(), by_item[item]});
    }
    knapsack.limits.push_back(room);
  }
  return knapsack;
}

// The solver sees only the items that fit, and the joints whose cheapest item takes from a limit.
DigProblem::Found DigProblem::pack(const DigTerms& terms, const std::vector<std::size_t>& mix) {
  const Knapsack whole = knapsack_of(terms, mix);
  if (std::any_of(whole.limits.begin(), whole.limits.end(), [](double room) { return room < 0; }))
    return std::nullopt;
  DigYears years(features_.size());
  double bound = 0;
  for (const std::size_t point : mix)
    bound += (points_[point].inspection_cost + points_[point].new_defects.cost) /
             static_cast<double>(mix.size());
  Knapsack open{{}, whole.limits};
  std::vector<std::pair<std::size_t, std::vector<int>>> open_joints;
  for (std::size_t joint = 0; joint < years.size(); ++joint) {
    const std::vector<int> all_times = times_open_to(joint, terms);
    std::vector<Knapsack::Item> items;
    std::vector<int> times;
    for (std::size_t item = 0; item < all_times.size(); ++item) {
      if (!fits(whole.groups[joint][item], whole.limits)) continue;
      items.push_back(whole.groups[joint][item]);
      times.push_back(all_times[item]);
    }
    if (items.empty()) return std::nullopt;
    const auto best = std::min_element(
        items.begin(), items.end(), [](const auto& a, const auto& b) { return a.cost < b.cost; });
    if (best->uses.empty()) {
      years[joint] = times[best - items.begin()];
      bound += best->cost;
    } else {
      open.groups.push_back(std::move(items));
      open_joints.emplace_back(joint, std::move(times));
    }
  }
  const Packing packing = packer_.pack(open);
  if (packing.status != Packing::Status::found) return std::nullopt;
  for (std::size_t k = 0; k < open_joints.size(); ++k)
    years[open_joints[k].first] = open_joints[k].second[packing.chosen[k]];
  return std::pair(years, bound + packing.bound);
}

DigProblem::Found DigProblem::cheapest(const DigTerms& terms, const std::vector<std::size_t>& mix) {
  while (true) {
    Found found = pack(terms, mix);
    if (!found) return found;
    const std::size_t known = rows_.size();
    for (const LimitRow& row :
         limits_.under(found->first, terms.allowance * (1 + 2 * limit_rounding)))
      rows_.insert(row);
    if (rows_.size() == known) return found;
  }
}

// No choice's worst cost is below the least mean cost over any mix of the points. So the point at
// which the last choice cost most joins the mix, until the two are near.
std::optional<DigChoice> DigProblem::least_worst(const DigTerms& terms) {
  std::vector<std::size_t> mix{worst_cost(DigYears(features_.size(), never_dug)).first};
  std::optional<DigChoice> best;
  double least = HUGE_VAL;
  double bound = 0;
  for (int attempt = 0; attempt < tuning::cost_mixes; ++attempt) {
    const Found found = cheapest(terms, mix);
    if (!found) break;
    const auto [point, worst] = worst_cost(found->first, terms.price_factor);
    if (worst < least) best = DigChoice{found->first};
    least = std::min(least, worst);
    bound = std::max(bound, found->second);
    best->gap = least > 0 ? std::max(1 - bound / least, 0.0) : 0;
    if (best->gap <= tuning::dig_gap ||
        std::count(mix.begin(), mix.end(), point) == std::ssize(mix))
      break;
    mix.push_back(point);
  }
  return best;
}

DigChoice DigProblem::solve(DigTerms terms) {
  if (std::optional<DigChoice> choice = least_worst(terms)) return *choice;
  // The rules come before the limit on digs, and that before the limits on failures.
  if (!least_worst({tuning::greatest_easing, terms.per_year, terms.obeys_rules}))
    terms.per_year.reset();
  for (; terms.allowance < tuning::greatest_easing * tuning::limit_easing;
       terms.allowance = terms.allowance < 1 ? 1 : terms.allowance * tuning::limit_easing) {
    if (std::optional<DigChoice> choice = least_worst(terms))
      return {choice->years, choice->gap, false};
  }
  throw std::domain_error("no programme of digs comes near the limits; check their units");
}

Estimate DigProblem::extra_cost(const DigYears& years, const DigYears& other) const {
  const auto [point, worst] = worst_cost(years);
  double variance = 0;
  for (std::size_t joint = 0; joint < years.size(); ++joint) {
    if (years[joint] != other[joint])
      variance +=
          std::pow(costs_[point][joint].avoided[std::min(years[joint], other[joint])].se, 2);
  }
  return {std::max(worst - worst_cost(other).second, 0.0), std::sqrt(variance)};
}

DigGrounds DigProblem::grounds_of(const Dig& dig, std::size_t point) const {
  const auto year = static_cast<int>(dig.time);
  DigGrounds grounds{DigReason::limit, price(dig.joint, year),
                     costs_[point][dig.joint].avoided[year]};
  if (grounds.cost_avoided.value > grounds.cost) grounds.reason = DigReason::pays;
  if (deadline_of(study_, study_.joints->all[dig.joint], schedule_) != never_dug)
    grounds.reason = DigReason::rule;
  double most = -1;
  for (const std::size_t feature : features_[dig.joint]) {
    const std::vector<Estimate>& yearly = points_[point].of(feature).yearly[0];
    Estimate later;
    for (std::size_t k = year; k < yearly.size(); ++k) add_in_full(later, yearly[k]);
    add_in_full(grounds.failures_avoided, later);
    if (later.value > most) grounds.riskiest = feature;
    most = std::max(most, later.value);
  }
  return grounds;
}

Programme DigProblem::programme_of(const DigChoice& choice) const {
  Programme programme{digs_of(choice.years), {}, choice.gap, static_cast<int>(points_.size())};
  const std::size_t point = worst_cost(choice.years).first;
  for (const Dig& dig : programme.digs) programme.grounds.push_back(grounds_of(dig, point));
  return programme;
}

}  // namespace pipebound::planning
