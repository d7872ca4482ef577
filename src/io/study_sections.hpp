// The readers of a study deck's groups of tables.
#pragma once

#include <functional>

#include "pipebound/io/study_deck.hpp"

namespace pipebound::io {

/// Sets `target` to what `read` makes of the table's key, if it has that key.
template <class Target, class Read>
void read_if(const Node& table, std::string_view key, Target& target, const Read& read) {
  if (const auto node = table.find(key)) target = std::invoke(read, *node);
}

/// Fails if the table lacks the key.
inline void require(const Node& table, std::string_view key) { table.at(key); }

/// Times in years, increasing, and within the mission.
std::vector<double> read_times(const Node& list, double years);

/// [variables], [[correlations]] and [imprecision]. The tally and any formula come first.
void read_variables(const Node& root, planning::Study& study);

/// [inspection], [[techniques]], [repair], [cost] and [[observations]]. The mission comes first.
void read_maintenance(const Node& root, Purpose purpose, planning::Study& study);

/// Refuses a study whose parts are each right but do not fit together.
void check_study(const Node& root, Purpose purpose, const planning::Study& study);

}  // namespace pipebound::io
