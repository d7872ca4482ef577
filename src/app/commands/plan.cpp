#include "app/commands.hpp"
#include "app/commands/study_run.hpp"
#include "app/run/study_farm.hpp"
#include "app/terminal/plan_text.hpp"
#include "io/summary/dig_results.hpp"
#include "io/summary/rule_results.hpp"

namespace pipebound::app {

io::Results plan_command(Run& run) {
  const StudyRun study_run(run, io::Purpose::plan);
  const auto& studies = study_run.studies();
  const auto plans = planning::plan(studies, executor_on(run.farm));
  std::vector<io::Json> answers;
  for (std::size_t s = 0; s < studies.size(); ++s)
    answers.push_back(io::plan_json(studies[s], plans[s]));
  io::Results results = study_run.results(std::move(answers));
  if (studies.front().regulation) io::add_rules(studies.front(), results);
  if (studies.front().joints) {
    const planning::PlanCase& governing = planning::governing_case(plans.front());
    const planning::ScheduleResult& shown =
        governing.schedules[planning::shown_schedule(governing)];
    results.summary["dig_sheet"] =
        io::add_dig_sheet(studies.front(), shown.schedule, shown.programme, "", results.tables);
  }
  const io::Json advice = results.summary["recommendation"] = recommendation(results.summary);
  run.warn(plan_warnings(results.summary));
  study_run.finish(plan_text(results.summary), results);
  if (advice["controls_risk"] == false)
    results.text.insert(0, advice["action"].get<std::string>() + "\n\n");
  return results;
}

}  // namespace pipebound::app
