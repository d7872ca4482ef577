// From a deck to a study. docs/decks.md gives the keys.
#pragma once

#include "pipebound/io/deck.hpp"
#include "pipebound/io/tally.hpp"
#include "pipebound/planning/study.hpp"

namespace pipebound::io {

/// Decides which tables a deck must have. Those that it need not have are still checked.
enum class Purpose { assess, reliability, plan };

struct StudyDeck {
  planning::Study study;
  std::optional<Tally> tally;
};

/// Throws InputError.
StudyDeck read_study(const Deck& deck, Purpose purpose);

/// As above, and adds to `warnings`.
StudyDeck read_study(const Deck& deck, Purpose purpose, Warnings& warnings);

/// The deck again for each value of one key.
struct Sweep {
  std::string key;
  std::vector<Node> values;  ///< Each a number or text.
  std::vector<Deck> decks;
};

std::optional<Sweep> read_sweep(const Deck& deck);

}  // namespace pipebound::io
