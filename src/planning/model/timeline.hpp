#pragma once

#include "pipebound/planning/question.hpp"
#include "planning/kernels/kernels.hpp"

namespace pipebound::planning {

/// The steps that a question needs, and which windows of time answer each of its quantities.
struct Timeline {
  Timeline(const Study& study, const Question& question);

  /// The position of the step at this time.
  [[nodiscard]] int step_at(double time) const;

  Question question;
  std::vector<Step> steps;
  std::vector<Window> windows;               ///< The first runs to the horizon.
  std::vector<std::vector<int>> windows_of;  ///< For each quantity.
  double span = 0;                           ///< The horizon, or the last observation if later.
  double inspection_cost = 0;                ///< Discounted, if every inspection takes place.
  reliability::Accuracy accuracy;
};

}  // namespace pipebound::planning
