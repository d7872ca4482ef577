#include "app/commands.hpp"
#include "app/commands/study_run.hpp"
#include "app/run/study_farm.hpp"
#include "app/terminal/plan_text.hpp"

namespace pipebound::app {

io::Results plan_command(Run& run) {
  const StudyRun study_run(run, io::Purpose::plan);
  const auto& studies = study_run.studies();
  const auto plans = planning::plan(studies, executor_on(run.farm));
  std::vector<io::Json> answers;
  for (std::size_t s = 0; s < studies.size(); ++s)
    answers.push_back(io::plan_json(studies[s], plans[s]));
  io::Results results = study_run.results(std::move(answers));
  results.summary["recommendation"] = recommendation(results.summary);
  study_run.finish(plan_text(results.summary), results);
  return results;
}

}  // namespace pipebound::app
