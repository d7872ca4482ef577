// A rough idea of a run's time before it is made, and the job that would suit it.
#pragma once

#include <string>
#include <vector>

#include "pipebound/planning/line_task.hpp"
#include "pipebound/planning/task.hpp"

namespace pipebound::app {

/// Processor time. docs/clusters.md says how rough it is.
double rough_seconds(const planning::Study& study, const planning::Task& task);
double rough_seconds(const planning::Study& study, const planning::LineTask& task);

struct JobSize {
  double processor_seconds = 0;
  int ranks = 1;
  int minutes = 0;  ///< A time limit for that many ranks.
};

/// `rounds` holds the seconds of each task of each round.
JobSize job_size_for(const std::vector<std::vector<double>>& rounds);

std::string describe(const JobSize& size);

}  // namespace pipebound::app
