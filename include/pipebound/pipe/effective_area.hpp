// The effective area method: modified B31G's formula on the weakest stretch of a depth profile.
#pragma once

#include <optional>
#include <vector>

#include "pipebound/pipe/failure_pressure.hpp"

namespace pipebound::pipe {

/// The deepest metal loss at one place along the pipe, in mm.
struct ProfileStation {
  double position = 0, depth = 0;
};

/// Two stations or more, in order of position.
using Profile = std::vector<ProfileStation>;

/// The greatest depth, and the length from the first station to the last.
Defect<> extent_of(const Profile& profile);

struct WeakestStretch {
  double failure_pressure = 0;
  double from = 0, to = 0;  ///< Positions of the profile.
  double mean_depth = 0;
};

/// Tries every pair of stations. A depth beyond the wall counts as the wall.
WeakestStretch weakest_stretch(const Pipe<>& pipe, const Profile& profile);

/// The defect of this depth to which modified B31G gives `failure_pressure`. If no length is weak
/// enough, it is as long as a joint and deeper. Empty if the pressure is not between 0 and that of
/// sound pipe.
std::optional<Defect<>> equivalent_defect(const Pipe<>& pipe, double depth,
                                          double failure_pressure);

}  // namespace pipebound::pipe
