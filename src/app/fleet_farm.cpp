#include "app/fleet_farm.hpp"

#include <cereal/types/optional.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>
#include <stdexcept>

#include "pipebound/parallel/bytes.hpp"

namespace pipebound::app {
namespace {

/// What a line's tasks share. The name is for messages.
using NamedStudy = std::pair<std::string, planning::Study>;

template <class Result>
std::vector<Result> decode_all(const std::vector<parallel::Bytes>& encoded) {
  std::vector<Result> results;
  results.reserve(encoded.size());
  for (const auto& bytes : encoded) results.push_back(parallel::from_bytes<Result>(bytes));
  return results;
}

}  // namespace

parallel::Handler decode_fleet_line(const parallel::Bytes& context) {
  return [line = parallel::from_bytes<NamedStudy>(context)](const parallel::Bytes& request) {
    try {
      return parallel::to_bytes(planning::perform_line_task(
          line.second, parallel::from_bytes<planning::LineTask>(request)));
    } catch (const std::domain_error& error) {
      throw std::domain_error('"' + line.first + "\": " + error.what());
    }
  };
}

parallel::Handler decode_calendar(const parallel::Bytes& context) {
  return
      [problem = parallel::from_bytes<planning::CalendarProblem>(context)](const parallel::Bytes&) {
        return parallel::to_bytes(planning::choose_calendar(problem));
      };
}

planning::LineExecutor line_executor_on(parallel::Farm& farm) {
  return [&farm](const std::string& label, const std::vector<planning::LineJob>& jobs) {
    std::map<const planning::FleetLine*, std::shared_ptr<const parallel::Context>> contexts;
    std::vector<parallel::Task> tasks;
    for (const auto& [line, task] : jobs) {
      auto& context = contexts[line];
      if (!context) {
        context = std::make_shared<parallel::Context>(
            line_task_kind, parallel::to_bytes(NamedStudy(line->name, line->study)));
      }
      tasks.push_back({context, parallel::to_bytes(task)});
    }
    return decode_all<planning::LineResult>(farm.run(label, tasks));
  };
}

planning::CalendarSolver calendar_solver_on(parallel::Farm& farm) {
  return [&farm](const std::vector<planning::CalendarProblem>& problems) {
    std::vector<parallel::Task> tasks;
    for (const auto& problem : problems) {
      tasks.push_back(
          {std::make_shared<parallel::Context>(calendar_task_kind, parallel::to_bytes(problem)),
           {}});
    }
    return decode_all<planning::Calendar>(
        farm.run("Choosing the calendar", tasks, parallel::Farm::Place::master));
  };
}

}  // namespace pipebound::app
