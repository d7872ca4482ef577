// Studies for tests, as changes to one deck.
#pragma once

#include "pipebound/io/study_deck.hpp"
#include "pipebound/planning/plan.hpp"
#include "support/plain_simulation.hpp"

namespace pipebound::testing {

/// Dotted keys, and their values as TOML.
using Changes = std::vector<std::pair<std::string, std::string>>;

inline planning::Study study_with(const Changes& changes, io::Purpose purpose = io::Purpose::plan,
                                  const std::string& text = plain_deck) {
  io::Deck deck = io::Deck::parse(text);
  for (const auto& [key, value] : changes) deck = deck.with_text(key, value, "change");
  return io::read_study(deck, purpose).study;
}

inline planning::Plan plan_with(const Changes& changes) {
  return planning::plan({study_with(changes)})[0];
}

inline std::vector<planning::ForecastCase> forecast_with(const Changes& changes,
                                                         const std::string& text = plain_deck) {
  return planning::forecast({study_with(changes, io::Purpose::reliability, text)})[0];
}

}  // namespace pipebound::testing
