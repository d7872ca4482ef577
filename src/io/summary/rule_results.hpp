// What a rule set demands, as results. Each function needs a study that has a regulation.
#pragma once

#include "pipebound/io/study_results.hpp"

namespace pipebound::io {

/// For one defect. Its texts are empty where the rules demand nothing.
struct RuleVerdict {
  std::string response{}, paragraph{};
  std::optional<double> due{};  ///< Years after the run.
  std::optional<std::string> due_date{};
  std::optional<double> pressure_cut{};
  std::string unsettled{};  ///< Paragraphs that could demand more.
};

/// A condition that the defect will grow to meet counts only before `next_run`.
RuleVerdict verdict_on(const planning::Study& study, std::size_t defect, double next_run);

/// Adds the rule file to the results' sources, and `rules` to their summary.
void add_rules(const planning::Study& study, Results& results);

}  // namespace pipebound::io
