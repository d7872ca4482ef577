#include "app/run/fleet_farm.hpp"

#include <cereal/types/optional.hpp>
#include <cereal/types/tuple.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>
#include <stdexcept>

#include "pipebound/parallel/bytes.hpp"

namespace pipebound::app {
namespace {

/// What a line's tasks share. The name is for messages.
using NamedStudy = std::tuple<std::string, planning::Study>;

/// Turns jobs into tasks. Each line's study is serialised once.
class LineTaskMaker {
 public:
  std::vector<parallel::Task> tasks_of(const std::vector<planning::LineJob>& jobs) {
    std::vector<parallel::Task> tasks;
    tasks.reserve(jobs.size());
    for (const auto& [line, task] : jobs) {
      auto& context = contexts_[line];
      if (!context) {
        context = std::make_shared<parallel::Context>(
            line_task_kind, parallel::to_bytes(std::tie(line->name, line->study)));
      }
      tasks.push_back({context, parallel::to_bytes(task)});
    }
    return tasks;
  }

 private:
  std::map<const planning::FleetLine*, std::shared_ptr<const parallel::Context>> contexts_;
};

}  // namespace

parallel::Handler decode_fleet_line(const parallel::Bytes& context) {
  return [line = parallel::from_bytes<NamedStudy>(context)](const parallel::Bytes& request) {
    const auto& [name, study] = line;
    try {
      return parallel::to_bytes(
          planning::perform_line_task(study, parallel::from_bytes<planning::LineTask>(request)));
    } catch (const std::domain_error& error) {
      throw std::domain_error('"' + name + "\": " + error.what());
    }
  };
}

parallel::Handler decode_calendar(const parallel::Bytes& context) {
  return [problems = parallel::from_bytes<std::vector<planning::CalendarProblem>>(context)](
             const parallel::Bytes& /*request*/) {
    return parallel::to_bytes(planning::choose_calendars_here(problems));
  };
}

planning::LinePipeline line_pipeline_on(parallel::Farm& farm) {
  return [&farm, maker = std::make_shared<LineTaskMaker>()](
             const std::vector<planning::LineJob>& jobs,
             const std::vector<planning::LineRound>& line_rounds) {
    std::vector<parallel::Round> rounds;
    for (const planning::LineRound& round : line_rounds) {
      const auto take = [&](const parallel::Bytes& result) {
        return maker->tasks_of(round.take(parallel::from_bytes<planning::LineResult>(result)));
      };
      rounds.push_back({round.label, take});
    }
    farm.run_rounds(maker->tasks_of(jobs), rounds);
  };
}

planning::CalendarSolver calendar_solver_on(parallel::Farm& farm) {
  return [&farm](const std::vector<planning::CalendarProblem>& problems) {
    const parallel::Task task{
        std::make_shared<parallel::Context>(calendar_task_kind, parallel::to_bytes(problems)), {}};
    return parallel::from_bytes<std::vector<planning::Calendar>>(
        farm.run("Choosing the calendar", {task}, parallel::Farm::Place::master).front());
  };
}

}  // namespace pipebound::app
