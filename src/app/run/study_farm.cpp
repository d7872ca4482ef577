#include "app/run/study_farm.hpp"

#include <cereal/types/optional.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>

#include "pipebound/parallel/bytes.hpp"

namespace pipebound::app {

using parallel::Bytes;
using parallel::from_bytes;
using parallel::to_bytes;

parallel::Handler decode_study(const Bytes& context) {
  return [study = from_bytes<planning::Study>(context)](const Bytes& request) {
    return to_bytes(planning::perform(study, from_bytes<planning::Task>(request)));
  };
}

planning::Executor executor_on(parallel::Farm& farm) {
  return [&farm](const std::string& label, const std::vector<planning::Job>& jobs) {
    std::vector<planning::TaskResult> results;
    if (jobs.empty()) return results;
    std::map<const planning::Study*, std::shared_ptr<const parallel::Context>> contexts;
    std::vector<parallel::Task> tasks;
    for (const auto& [study, task] : jobs) {
      auto& context = contexts[study];
      if (!context)
        context = std::make_shared<parallel::Context>(study_task_kind, to_bytes(*study));
      tasks.push_back({context, to_bytes(task)});
    }
    for (const Bytes& result : farm.run(label, tasks))
      results.push_back(from_bytes<planning::TaskResult>(result));
    return results;
  };
}

}  // namespace pipebound::app
