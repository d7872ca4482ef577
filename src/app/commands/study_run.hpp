// What `reliability` and `plan` share: from a deck to its studies, and from their answers to
// results.
#pragma once

#include "pipebound/app/command.hpp"
#include "pipebound/evidence/assumptions.hpp"
#include "pipebound/io/study_deck.hpp"
#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

class StudyRun {
 public:
  /// Reads and checks the deck and every point of its sweep.
  StudyRun(Run& run, io::Purpose purpose);

  /// The deck as written, then each point of its sweep, then, if it has observations, the deck
  /// without them. For a shard of a job array, only its part of those.
  [[nodiscard]] const std::vector<planning::Study>& studies() const { return studies_; }

  /// Results without their text, from the JSON of each study. Throws ShardFinished for a shard.
  [[nodiscard]] io::Results results(std::vector<io::Json> answers) const;

  /// Sets the text to `body`, between how the listing was read and what the user must know.
  void finish(const std::string& body, io::Results& results) const;

 private:
  void keep_shard(const Shard& shard);

  Run& run_;
  io::Deck deck_;
  std::vector<evidence::Assumption> assumptions_;
  std::optional<io::Tally> tally_;
  std::optional<io::Sweep> sweep_;
  std::vector<planning::Study> studies_;
};

}  // namespace pipebound::app
