#include "planning/digs/dig_search.hpp"

#include <algorithm>

#include "pipebound/planning/calendar.hpp"
#include "planning/bounds/tasks.hpp"
#include "planning/digs/tuning.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

Schedule without_digs(Schedule schedule) {
  schedule.digs.clear();
  return schedule;
}

/// Where most would fail without any inspection. An axis with no known trend is most often a
/// scatter.
random::Point likely_worst_point(const Study& study, int model, double level) {
  const Question failures{{}, {{Quantity::Kind::failures, study.years}}};
  reliability::Goal most = goals(study, model, parameter_box(study, model, level), failures).back();
  std::replace(most.trends.begin(), most.trends.end(), reliability::Trend::unknown,
               reliability::Trend::usually_rises);
  return most.corner();
}

}  // namespace

DigSearch::DigSearch(Study study, double level, Schedule schedule)
    : study_(std::move(study)),
      level_(level),
      schedule_(without_digs(std::move(schedule))),
      problem_(study_, schedule_),
      margin_(std::min(tuning::dig_margin_covs * study_.solver.target_cov,
                       tuning::greatest_dig_margin)) {
  // Streams of its own keep the luck that shaped a programme out of the figures that are reported.
  study_.seed = random::Key(study_.seed).with(Task::Kind::digs).bits();
  terms_ = {1 - margin_, study_.limits.digs_per_year};
}

bool DigSearch::watch(int model, const random::Point& point) {
  const auto is_same = [&](const std::pair<int, random::Point>& known) {
    return known.first == model &&
           std::equal(point.begin(), point.end(), known.second.begin(),
                      [](double a, double b) { return std::abs(a - b) <= tuning::same_point; });
  };
  if (std::any_of(watched_.begin(), watched_.end(), is_same)) return false;
  watched_.emplace_back(model, point);
  const random::Key key =
      task_key(study_, {Task::Kind::digs, model, level_, {schedule_}}).with(watched_.size());
  RiskProfile profile =
      risk_profile(study_, model, parameter_box(study_, model, level_).at(point), schedule_, key);
  evaluations_ += profile.evaluations;
  problem_.add_point(std::move(profile));
  return true;
}

bool DigSearch::challenge(const DigChoice& choice) {
  Question question = judging_question(study_, schedule_);
  question.schedule.digs = digs_of(choice.years);
  const double expected_cost = problem_.worst_cost(choice.years).second;
  bool has_new_point = false;
  double greatest_share = 0;
  for (int model = 0; model < std::ssize(study_.models); ++model) {
    const random::Box box = parameter_box(study_, model, level_);
    const Bounded found = bound({{&study_, model, {level_}, question, true}}, perform_here, "")[0];
    evaluations_ += found.evaluations[0];
    for (std::size_t q = 0; q < question.quantities.size(); ++q) {
      const Value& upper = found.bounds[0][q].upper;
      const std::optional<double> limit = limit_on(study_.limits, question.quantities[q].kind);
      if (limit) greatest_share = std::max(greatest_share, upper.value / *limit);
      const bool is_worse =
          upper.value > (limit ? *limit * (1 - margin_) : expected_cost + upper.se);
      has_new_point = (is_worse && watch(model, point_of(box, upper.at))) || has_new_point;
    }
  }
  const double highest_allowed = 1 - margin_ / 2;
  if (has_new_point || !choice.meets_terms || greatest_share <= highest_allowed)
    return has_new_point;
  terms_.allowance *= (1 - margin_) / greatest_share;
  return true;
}

Programme DigSearch::best() {
  for (int model = 0; model < std::ssize(study_.models); ++model)
    watch(model, likely_worst_point(study_, model, level_));
  DigChoice choice = problem_.solve(terms_);
  // No digs can save a schedule whose interval is too long, so the first choice will do for it.
  const bool has_hope =
      keeps_interval(longest_interval(schedule_.times, study_.years), study_.limits.max_interval);
  for (int round = 0; has_hope && round < tuning::dig_exchanges && challenge(choice); ++round)
    choice = problem_.solve(terms_);

  Programme programme = problem_.programme_of(choice);
  best_digs_ = programme.digs;
  if (!digs_by_rules_alone(study_, schedule_).empty()) {
    DigTerms lawless = terms_;
    lawless.obeys_rules = false;
    programme.added_by_rules = problem_.extra_cost(choice.years, problem_.solve(lawless).years);
  }
  return programme;
}

std::vector<Programme> DigSearch::leaner() {
  std::vector<Programme> others;
  const auto offer = [&](const DigTerms& terms) {
    const DigChoice choice = problem_.solve(terms);
    std::vector<Dig> digs = digs_of(choice.years);
    const auto is_same = [&](const Programme& other) { return other.digs == digs; };
    if (choice.meets_terms && digs != best_digs_ &&
        std::none_of(others.begin(), others.end(), is_same))
      others.push_back(problem_.programme_of(choice));
    return digs;
  };
  const auto offer_spread = [&](DigTerms terms, const std::vector<Dig>& digs) {
    const int years = year_of(last_dig_year(study_, schedule_));
    terms.per_year = (static_cast<int>(digs.size()) + years - 1) / years;
    if (terms.per_year < most_digs_in_a_year(digs)) offer(terms);
  };
  offer_spread(terms_, best_digs_);
  for (const double factor : tuning::dearer_digs) {
    DigTerms dearer = terms_;
    dearer.price_factor = factor;
    offer_spread(dearer, offer(dearer));
  }
  return others;
}

std::vector<Dig> digs_by_rules_alone(const Study& study, const Schedule& schedule) {
  DigYears years;
  for (const Joint& joint : study.joints.value().all)
    years.push_back(deadline_of(study, joint, schedule));
  return digs_of(years);
}

TaskResult choose_digs(const Study& study, const Task& task) {
  DigSearch search(study, task.level, task.question.schedule);
  TaskResult result;
  result.programme = search.best();
  result.answer.evaluations = search.evaluations();
  return result;
}

}  // namespace pipebound::planning
