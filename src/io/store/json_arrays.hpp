#pragma once

#include <nlohmann/json_fwd.hpp>

#include "io/store/hdf5.hpp"

namespace pipebound::io {

/// Stores a JSON object as arrays: keys become groups, and each list on the way to a value becomes
/// an axis of its dataset. So cases[i].schedules[j].cost is element [i, j] of cases/schedules/cost.
void store_as_arrays(const hdf5::Group& group, const nlohmann::ordered_json& object);

}  // namespace pipebound::io
