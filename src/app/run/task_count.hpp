// How many tasks a run makes, found by rehearsing it on made-up results.
#pragma once

#include <string>
#include <vector>

#include "pipebound/planning/fleet.hpp"
#include "pipebound/planning/study.hpp"

namespace pipebound::app {

/// Each gives a table of the rounds, the total, and a job that would suit them.
std::string describe_plan_tasks(std::vector<planning::Study> studies);
std::string describe_forecast_tasks(const std::vector<planning::Study>& studies);
std::string describe_fleet_tasks(const planning::Fleet& fleet);

}  // namespace pipebound::app
