// The sentences and table rows that the terminal and the report both make from a summary.
#pragma once

#include "io/wording/words.hpp"

namespace pipebound::io::wording {

struct Advice {
  std::string action, reason;
  std::vector<std::string> caveats;

  /// The reason and the caveats together.
  std::string explanation() const;
};

/// For one case of a plan.
Advice advice_for(const Field& plan_case, const Field& settings, Naming naming);

/// A sentence if the recommended schedule, or one that ties with it, has the most or the fewest
/// inspections that were tried. Otherwise empty.
std::string edge_of_counts(const Field& plan_case, const std::string& rule);

/// What the rule of choice minimises, such as "worst-case cost within the limits".
std::string merit_of(const Field& settings);

/// What is doubtful in the results themselves, such as a missed target.
std::vector<std::string> doubts_about(const Field& summary);

using Rows = std::vector<std::vector<std::string>>;

/// For each level of a plan, what to do. The first row holds the headings.
Rows advice_by_level_rows(const Field& summary, Naming naming);

/// What each tolerable level of imprecision is for, and the level.
Rows tolerable_level_rows(const Field& summary, Naming naming);

/// The level, the quantity, its range between codes and its widest range within one.
Rows spread_rows(const Field& summary);

}  // namespace pipebound::io::wording
