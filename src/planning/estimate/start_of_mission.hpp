// A quick look at whether a study's defects could be in service at time 0.
#pragma once

#include "pipebound/planning/question.hpp"

namespace pipebound::planning {

/// At the centre of the box, under the pressure that was survived or else the study's own. Only the
/// most severe rows of a listing are tried.
struct StartOfMission {
  Estimate any_failed;
  double likeliest = 0;            ///< The greatest probability that one defect has failed,
  std::optional<std::size_t> row;  ///< and that defect's row, if it is from a listing.
};

/// By the study's `model`-th model.
StartOfMission start_of_mission(const Study& study, int model);

}  // namespace pipebound::planning
