// The readers of a study deck's groups of tables.
#pragma once

#include <functional>

#include "pipebound/io/study_deck.hpp"
#include "planning/assess/assessment.hpp"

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

Dimension dimension_of(std::string_view variable);

/// A number, or `[low, high]`.
random::Interval read_interval(const Node& node, Dimension dimension);

/// One variable of a pipe, checked at every corner of its box. `name` decides its unit and sign.
random::Variable read_pipe_variable(const Node& node, const std::string& name,
                                    const planning::Study& study);

/// `failure.model_error`. The models and variables come first.
void read_model_errors(const Node& root, planning::Study& study, Warnings& warnings);

/// [load].
planning::Load read_load(const Node& node);

/// Refuses a load that does not fit the study, and warns if the pipe could hardly be in service.
void check_load(const Node& root, Purpose purpose, const planning::Study& study,
                Warnings& warnings);

/// Refuses `effective_area` without the data that it needs, and says what is approximate.
void check_effective_area(const Node& root, Purpose purpose, StudyDeck& read);

/// The mean wall, if the deck states one and does not take it from the listing.
std::optional<double> read_stated_wall(const Node& root);

/// [variables], [[correlations]] and [imprecision]. The tally and any formula come first.
void read_variables(const Node& root, planning::Study& study);

/// [inspection], [[techniques]], [repair], [cost] and [[observations]]. The mission comes first.
void read_maintenance(const Node& root, Purpose purpose, planning::Study& study);

/// [line]. The tally comes first.
void read_line(const Node& root, planning::Study& study);

/// [constraint], and the targets and costs of [[stretches]]. The tally and the costs come first.
void read_limits(const Node& root, planning::Study& study, Warnings& warnings);

/// The [[stretches]] in order along the line. Fails if two overlap.
std::vector<planning::Along<Node>> read_stretches(const Node& root);

/// [digs]. Only a plan gets joints.
void read_digs(const Node& root, Purpose purpose, StudyDeck& read, Warnings& warnings);

/// Reads the rule set that `rules` names, and finds what it demands of each defect and joint.
void apply_rules(const Node& root, const planning::AssessmentRules& limits, StudyDeck& read,
                 Warnings& warnings);

/// Refuses a study whose parts are each right but do not fit together.
void check_study(const Node& root, Purpose purpose, const planning::Study& study);

/// Refuses what no steel pipeline can be, and warns of what is unlikely.
void check_physical_sense(const Node& root, const StudyDeck& read, Warnings& warnings);

/// What to say of a safety factor that looks like a design factor.
std::optional<std::string> design_factor_slip(const Node& safety_factor);

/// The factor of the ERF and the repair criterion, as `assess` takes them.
planning::AssessmentRules read_repair_limits(const Node& root, const planning::Study& study);

/// Makes each depth that is listed as a share of the wall that share of `wall`.
void apply_stated_wall(double wall, Tally& tally);

/// Warns where the deck overrides the listing, and of rows left out that are due for repair.
void compare_with_listing(const Node& root, const planning::Study& study, Tally& tally);

}  // namespace pipebound::io
