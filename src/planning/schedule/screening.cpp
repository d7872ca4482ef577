#include "planning/schedule/screening.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <set>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/bounds/task_batch.hpp"
#include "planning/bounds/tuning.hpp"
#include "planning/model/limits.hpp"
#include "planning/schedule/proofs.hpp"
#include "planning/schedule/schedule_totals.hpp"

namespace pipebound::planning {
namespace {

class Screening {
 public:
  Screening(const Study& study, Plan& plan)
      : study_(study), rough_(study), plan_(plan), known_(plan.cases) {
    rough_.solver.target_cov *= tuning::screening_cov_factor;
    const std::size_t levels = study.levels.size();
    for (std::size_t c = 0; c < known_.size(); ++c) contests_.push_back({c});
    for (std::size_t level = 0; has_envelope(study) && level < levels; ++level) {
      Contest& envelope = contests_.emplace_back();
      for (std::size_t c = level; c < known_.size(); c += levels) envelope.push_back(c);
    }
  }

  void add_centres(TaskBatch& batch) {
    for (std::size_t c = 0; c < known_.size(); ++c) {
      for (std::size_t i = 0; i < count(); ++i) add_probe(batch, c, i, {});
    }
  }

  /// In each contest, bounds the schedule that is cheapest so far, unless it has been.
  void add_leaders(TaskBatch& batch) {
    worst_points_.clear();
    for (const Contest& contest : contests_) {
      const std::vector<ScheduleResult> results = results_of(contest);
      const std::optional<int> leader = choose(results, study_.limits).robust.index;
      for (const std::size_t c : contest) {
        if (leader && bounded_.emplace(c, *leader).second) add_leader(batch, c, *leader);
      }
    }
  }

  void add_rivals(TaskBatch& batch) {
    const std::vector<bool> stays = staying();
    for (const auto& [c, point] : worst_points_) {
      for (std::size_t i = 0; i < count(); ++i) {
        if (stays[i] && !bounded_.contains({c, i})) add_probe(batch, c, i, point);
      }
    }
  }

  void drop() {
    const std::vector<bool> stays = staying();
    for (std::size_t i = 0; i < count(); ++i) {
      if (!stays[i]) plan_.dropped.push_back(known_.front().schedules[i].schedule);
    }
    for (PlanCase& plan_case : plan_.cases) {
      std::vector<ScheduleResult> all = std::exchange(plan_case.schedules, {});
      for (std::size_t i = 0; i < all.size(); ++i) {
        if (stays[i]) plan_case.schedules.push_back(std::move(all[i]));
      }
    }
  }

 private:
  /// The cases that choose one schedule together: a case alone, or those of an envelope.
  using Contest = std::vector<std::size_t>;

  [[nodiscard]] std::size_t count() const { return known_.front().schedules.size(); }

  [[nodiscard]] std::vector<ScheduleResult> results_of(const Contest& contest) const {
    std::vector<ScheduleResult> results;
    for (std::size_t i = 0; i < count(); ++i) {
      std::vector<const ScheduleResult*> by_model;
      for (const std::size_t c : contest) by_model.push_back(&known_[c].schedules[i]);
      results.push_back(envelope_of(by_model));
    }
    return results;
  }

  /// What could be some contest's robust or nominal optimum. Where nothing is proved to meet the
  /// limits all stay, since the plan must then say which comes nearest.
  [[nodiscard]] std::vector<bool> staying() const {
    std::vector<bool> stays(count());
    for (const Contest& contest : contests_) {
      const std::vector<ScheduleResult> results = results_of(contest);
      const double proved = least_proved_cost(results, study_.limits);
      double nominal = HUGE_VAL;
      for (const ScheduleResult& result : results)
        nominal = std::min(nominal, with_allowance(result.cost.nominal, true));
      for (std::size_t i = 0; i < count(); ++i) {
        stays[i] = stays[i] || std::isinf(proved) ||
                   !is_beaten(results[i], study_.limits, proved) ||
                   with_allowance(results[i].cost.nominal, false) <= nominal;
      }
    }
    return stays;
  }

  /// An empty point is the centre.
  void add_probe(TaskBatch& batch, std::size_t c, std::size_t i, const random::Point& point) {
    PlanCase& plan_case = plan_.cases[c];
    ScheduleResult& result = known_[c].schedules[i];
    const Question question = judging_question(study_, result.schedule);
    const double level = point.empty() ? 0 : plan_case.level;
    batch.add(Job{&rough_, {Task::Kind::estimate, plan_case.model, level, question, point}},
              [&plan_case, &result, question, is_centre = point.empty()](TaskResult& found) {
                std::vector<Bounds> bounds = is_centre
                                                 ? std::vector<Bounds>(question.quantities.size())
                                                 : totals_of(question, result);
                for (std::size_t q = 0; q < bounds.size(); ++q) {
                  const Value value{found.answer.values[q]};
                  if (is_centre) bounds[q].nominal = value;
                  take_if_beyond(bounds[q].upper, value, true, {});
                }
                put_totals(question, bounds, result);
                plan_case.evaluations += found.answer.evaluations;
              });
  }

  void add_leader(TaskBatch& batch, std::size_t c, std::size_t i) {
    PlanCase& plan_case = plan_.cases[c];
    ScheduleResult& result = known_[c].schedules[i];
    const Question question = judging_question(study_, result.schedule);
    BoundsRequest request{&study_, plan_case.model, {plan_case.level}, question, true};
    for (std::size_t q = 0; q < question.quantities.size(); ++q)
      request.enclosed.push_back({q, true, question.quantities[q].kind != Quantity::Kind::cost});
    batch.add(request, [this, c, &plan_case, &result, question](Bounded& found) {
      put_totals(question, found.bounds[0], result);
      plan_case.evaluations += found.evaluations[0];
      const random::Box box = parameter_box(study_, plan_case.model, plan_case.level);
      for (const Bounds& bounds : found.bounds[0]) {
        if (box.dimension() > 0) worst_points_.emplace(c, point_of(box, bounds.upper.at));
      }
    });
  }

  const Study& study_;
  Study rough_;
  Plan& plan_;
  std::vector<PlanCase> known_;  ///< The upper values are only those met so far.
  std::vector<Contest> contests_;
  std::set<std::pair<std::size_t, std::size_t>> bounded_;         ///< By case and schedule.
  std::set<std::pair<std::size_t, random::Point>> worst_points_;  ///< Of the latest leaders.
};

}  // namespace

void drop_beaten_schedules(const std::vector<Study>& studies, std::vector<Plan>& plans,
                           const Executor& executor) {
  std::deque<Screening> screenings;
  for (std::size_t s = 0; s < studies.size(); ++s) {
    if (studies[s].extras.answer_only) screenings.emplace_back(studies[s], plans[s]);
  }
  const auto run = [&](void (Screening::*add)(TaskBatch&), const std::string& subject) {
    TaskBatch batch;
    for (Screening& screening : screenings) (screening.*add)(batch);
    batch.run(executor, subject);
  };
  run(&Screening::add_centres, "rough nominal costs");
  for (int round = 1; round <= tuning::screening_rounds; ++round) {
    run(&Screening::add_leaders, fmt::format("leading schedule {}", round));
    run(&Screening::add_rivals, fmt::format("the rivals of leading schedule {}", round));
  }
  for (Screening& screening : screenings) screening.drop();
}

}  // namespace pipebound::planning
