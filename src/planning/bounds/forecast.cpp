#include "pipebound/planning/forecast.hpp"

#include <span>

#include "planning/bounds/follow_ups.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

/// `cases` are one model's, a level each.
void add_history(TaskBatch& batch, const Study& study, std::span<ForecastCase> cases) {
  const int model = cases.front().model;
  Question question = history_question(study, {}, study.is_line());
  question.by_feature = study.tally.has_value();
  batch.add(BoundsRequest{&study, model, study.levels, question},
            [cases, question](Bounded& found) {
              for (std::size_t level = 0; level < cases.size(); ++level) {
                ForecastCase& study_case = cases[level];
                study_case.history = as_history(question, found.bounds[level]);
                study_case.evaluations += found.evaluations[level];
                study_case.method = found.nominal.method;
                study_case.directions = found.nominal.directions;
                study_case.by_feature = found.nominal.by_feature;
              }
            });
  if (study.is_line() || study.defects_per_km || study.limits.max_rate) {
    batch.add(BoundsRequest{&study, model, {}, with_rates(study, {})}, [cases](Bounded& found) {
      for (ForecastCase& study_case : cases) {
        put_rates(found.nominal, study_case.history);
        study_case.evaluations += found.nominal.evaluations;
      }
    });
  }
  for (const auto& [kind, field] : {std::pair{Quantity::Kind::peak_rate, &ForecastCase::peak_rate},
                                    {Quantity::Kind::target_share, &ForecastCase::target_share}}) {
    if (!limit_on(study.limits, kind)) continue;
    batch.add(BoundsRequest{&study, model, study.levels, {{}, {{kind, study.years}}}},
              [cases, field = field](Bounded& found) {
                for (std::size_t level = 0; level < cases.size(); ++level) {
                  cases[level].*field = found.bounds[level][0];
                  cases[level].evaluations += found.evaluations[level];
                }
              });
  }
}

}  // namespace

std::optional<Verdict> verdict_on(const ForecastCase& study_case, const Study& study) {
  std::optional<Verdict> worst;
  const auto test = [&](const Bounds& bounds, Quantity::Kind kind) {
    if (const auto limit = limit_on(study.limits, kind))
      worst = std::max(worst, std::optional(verdict_on(bounds.upper, *limit)));
  };
  const HistoryPoint& last = study_case.history.back();
  if (last.time == study.years) test(last.pf, Quantity::Kind::pf);
  if (study_case.peak_rate) test(*study_case.peak_rate, Quantity::Kind::peak_rate);
  if (study_case.target_share) test(*study_case.target_share, Quantity::Kind::target_share);
  return worst;
}

std::vector<std::vector<ForecastCase>> forecast(const std::vector<Study>& studies,
                                                const Executor& executor) {
  std::vector<std::vector<ForecastCase>> results(studies.size());
  TaskBatch histories;
  TaskBatch follow_ups;
  std::deque<Study> variants;
  for (std::size_t s = 0; s < studies.size(); ++s) {
    const Study& study = studies[s];
    const std::size_t models = std::max<std::size_t>(study.models.size(), 1);
    results[s].resize(models * study.levels.size());
    for (std::size_t model = 0; model < models; ++model) {
      const auto cases =
          std::span(results[s]).subspan(model * study.levels.size(), study.levels.size());
      std::vector<Case*> pointers;
      for (ForecastCase& study_case : cases) {
        study_case.model = static_cast<int>(model);
        study_case.level = study.levels[pointers.size()];
        pointers.push_back(&study_case);
        add_if_known(follow_ups, study, {{}, {{Quantity::Kind::pf, study.report_times.back()}}},
                     study_case, variants);
      }
      add_history(histories, study, cases);
      add_tolerable_level(follow_ups, study, {}, pointers);
    }
  }
  histories.run(executor, "failure probabilities");
  follow_ups.run(executor, "the effect of imprecision");
  return results;
}

}  // namespace pipebound::planning
