#include "planning/model/limits.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "pipebound/planning/calendar.hpp"

namespace pipebound::planning {

std::optional<double> limit_on(const Limits& limits, Quantity::Kind kind) {
  if (kind == Quantity::Kind::pf) return limits.max_pf;
  if (kind == Quantity::Kind::peak_rate) return limits.max_rate;
  if (kind == Quantity::Kind::target_share && limits.has_targets()) return 1;
  return std::nullopt;
}

std::vector<Quantity> limited_rates(const Limits& limits, double time) {
  std::vector<Quantity> rates;
  for (const auto kind : {Quantity::Kind::peak_rate, Quantity::Kind::target_share}) {
    if (limit_on(limits, kind)) rates.push_back({kind, time});
  }
  return rates;
}

std::vector<Quantity> limited_quantities(const Limits& limits, double time) {
  std::vector<Quantity> all = limited_rates(limits, time);
  if (limits.max_pf) all.insert(all.begin(), {Quantity::Kind::pf, time});
  return all;
}

Question judging_question(const Study& study, const Schedule& schedule) {
  Question question{schedule, limited_quantities(study.limits, study.years)};
  question.quantities.insert(question.quantities.begin(), {Quantity::Kind::cost, study.years});
  return question;
}

Limits control_limits(const Study& study) {
  Limits limits = study.limits;
  if (!limits.limits_failures()) limits.max_pf = 0.5;
  return limits;
}

double next_run_of(const Study& study, const Schedule& schedule) {
  return schedule.times.empty() ? study.years : schedule.times.front();
}

int last_dig_year(const Study& study, const Schedule& schedule) {
  return year_of(next_run_of(study, schedule)) - 1;
}

double longest_interval(const std::vector<double>& times, double years) {
  double longest = 0;
  double before = 0;
  for (const double time : times) longest = std::max(longest, time - std::exchange(before, time));
  return std::max(longest, years - before);
}

bool keeps_interval(double interval, std::optional<double> limit) {
  return !limit || interval <= *limit * (1 + 1e-9);
}

int most_digs_in_a_year(const std::vector<Dig>& digs) {
  std::map<int, int> by_year;
  int most = 0;
  for (const Dig& dig : digs) most = std::max(most, ++by_year[year_of(dig.time)]);
  return most;
}

double discount_at(const Costs& costs, double time) {
  return std::pow(1 + costs.discount_rate, -time);
}

double cost_of_digs(const Study& study, const Schedule& schedule) {
  double sum = 0;
  for (const Dig& dig : schedule.digs)
    sum += study.joints.value().all.at(dig.joint).cost * discount_at(study.costs, dig.time);
  return sum;
}

}  // namespace pipebound::planning
