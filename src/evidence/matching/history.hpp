#pragma once

#include <span>

#include "evidence/matching/readings.hpp"
#include "evidence/matching/run_pair.hpp"
#include "evidence/matching/tracks.hpp"

namespace pipebound::evidence::matching {

/// Some runs in order of time, and their anomalies in tracks. A back-test has one that stops short.
struct History {
  std::span<const Survey> surveys;
  std::vector<Readings> readings;
  Tracks tracks;

  [[nodiscard]] std::size_t last() const { return surveys.size() - 1; }
  [[nodiscard]] double years_between(std::size_t earlier, std::size_t later) const {
    return surveys[later].time - surveys[earlier].time;
  }
};

}  // namespace pipebound::evidence::matching
