#pragma once

#include "planning/enclosure/enclose.hpp"

namespace pipebound::planning {

/// Gathers work from many studies, each piece with what to do with its result, so that all of it
/// goes to the executor at once.
class TaskBatch {
 public:
  /// A request that names no outer bounds gets those that its study asks of every question.
  void add(BoundsRequest request, std::function<void(Bounded&)> then) {
    if (request.enclosed.empty())
      request.enclosed = outer_goals(*request.study, request.question, false);
    requests_.push_back(std::move(request));
    after_requests_.push_back(std::move(then));
  }

  void add(Job job, std::function<void(TaskResult&)> then) {
    jobs_.push_back(std::move(job));
    after_jobs_.push_back(std::move(then));
  }

  /// Does everything added so far. `subject` names it for the user.
  void run(const Executor& executor, const std::string& subject) {
    if (!requests_.empty()) {
      std::vector<Bounded> results = bound(requests_, executor, subject);
      for (std::size_t i = 0; i < results.size(); ++i) after_requests_[i](results[i]);
    }
    if (!jobs_.empty()) {
      std::vector<TaskResult> results = executor("Finding " + subject, jobs_);
      for (std::size_t i = 0; i < results.size(); ++i) after_jobs_[i](results[i]);
    }
    *this = {};
  }

 private:
  std::vector<BoundsRequest> requests_;
  std::vector<std::function<void(Bounded&)>> after_requests_;
  std::vector<Job> jobs_;
  std::vector<std::function<void(TaskResult&)>> after_jobs_;
};

}  // namespace pipebound::planning
