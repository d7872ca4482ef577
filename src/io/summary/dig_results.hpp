// A programme of digs as results. Each function needs a study that has joints.
#pragma once

#include "pipebound/io/study_results.hpp"

namespace pipebound::io {

/// Adds `digs` and what goes with them to a schedule's object.
void put_digs(const planning::Study& study, const planning::Programme& programme, Json& schedule);

/// Adds a row to the table `dig_sheet` for each defect that is dug up, under the name of its `line`
/// if that is not empty. Returns the row of each dig's main defect, with the extent of the dig.
Json add_dig_sheet(const planning::Study& study, const planning::Schedule& schedule,
                   const planning::Programme& programme, const std::string& line,
                   std::vector<ResultTable>& tables);

}  // namespace pipebound::io
