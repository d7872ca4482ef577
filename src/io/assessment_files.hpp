// The `[assessment]` table, and what `assess` writes. docs/assess.md gives the keys and fields.
#pragma once

#include "pipebound/io/results.hpp"
#include "pipebound/io/study_deck.hpp"
#include "planning/assess/assessment.hpp"

namespace pipebound::io {

struct AssessmentDeck {
  StudyDeck read;
  planning::AssessmentRules rules;
  std::size_t dig_list = 50;             ///< The least number of defects in the dig list.
  std::optional<Tally> profile_table{};  ///< How it was read.
  std::vector<std::string>
      profile_names{};  ///< Of the defects, where profiles stand for a listing.
};

AssessmentDeck read_assessment_deck(const Deck& deck, Warnings& warnings);

/// Reads `[profile]`. Without a listing, each profile becomes a defect of the study.
void read_profiles(const Node& root, AssessmentDeck& deck, Warnings& warnings);

/// The summary and the tables.
Results assessment_results(const AssessmentDeck& deck, const planning::Assessment& assessment);

/// What in the summary must not be missed.
Warnings assessment_warnings(const nlohmann::ordered_json& summary);

}  // namespace pipebound::io
