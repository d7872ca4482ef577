// The `[assessment]` table, and what `assess` writes. docs/assess.md gives the keys and fields.
#pragma once

#include "pipebound/io/results.hpp"
#include "pipebound/io/study_deck.hpp"
#include "planning/assess/assessment.hpp"

namespace pipebound::io {

struct AssessmentDeck {
  StudyDeck read;
  planning::AssessmentRules rules;
  std::size_t dig_list = 50;  ///< The least number of defects in the dig list.
};

AssessmentDeck read_assessment_deck(const Deck& deck, Warnings& warnings);

/// The summary and the tables.
Results assessment_results(const AssessmentDeck& deck, const planning::Assessment& assessment);

/// What in the summary must not be missed.
Warnings assessment_warnings(const nlohmann::ordered_json& summary);

}  // namespace pipebound::io
