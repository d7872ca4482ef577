#pragma once

#include "pipebound/planning/question.hpp"
#include "planning/kernels/kernels.hpp"

namespace pipebound::planning {

/// The steps that a question needs, and which windows of time answer each of its quantities.
struct Timeline {
  /// That of a defect that is dug up ends there, and has the same windows cut short.
  Timeline(const Study& study, const Question& question, double dug_at = HUGE_VAL);

  /// The position of the step at this time.
  [[nodiscard]] int step_at(double time) const;

  Question question;
  std::vector<Step> steps;
  std::vector<Window> windows;  ///< The first runs to the horizon.
  std::vector<std::vector<int>>
      windows_of;              ///< For each quantity; by kind of failure, and then by year.
  double span = 0;             ///< The horizon, or the last observation if later.
  double inspection_cost = 0;  ///< Discounted, if every inspection takes place.
  reliability::Accuracy accuracy;
  std::vector<int> windows_after_dig;  ///< These are empty.
};

}  // namespace pipebound::planning
