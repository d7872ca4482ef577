// A fleet's plan as the fields of summary.json and as tables. docs/fleet.md lists them.
#pragma once

#include "pipebound/io/study_results.hpp"
#include "pipebound/planning/fleet.hpp"

namespace pipebound::io {

Json fleet_json(const planning::Fleet& fleet, const planning::FleetPlan& plan);

/// The tables of that summary.
std::vector<ResultTable> fleet_tables(const Json& summary);

}  // namespace pipebound::io
