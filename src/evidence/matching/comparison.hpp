// Inspection runs compared defect by defect. docs/match.md describes the method.
#pragma once

#include <stdexcept>

#include "evidence/matching/back_test.hpp"
#include "evidence/matching/last_run.hpp"

namespace pipebound::evidence::matching {

/// An anomaly of one run and one of a later run, by their places.
struct NamedPair {
  std::size_t earlier = 0, later = 0;
  Link link;
};

struct ComparisonOptions {
  RateOptions rate;
  double deep = 40;              ///< In % of wall, for the back-test.
  bool by_weld_numbers = false;  ///< Whether the surveys' positions were made from shared numbers.
  std::vector<NamedPair> pinned, forbidden;
};

struct Comparison {
  /// Each run with the one before it, in order, and then those further apart.
  std::vector<RunPair> pairs;
  Tracks welds, anomalies;
  std::vector<Fates> fates{};       ///< For each run after the first, against the one before.
  std::optional<LastRun> growth{};  ///< Empty if too few defects were matched.
  std::optional<BackTest> back_test{};
};

/// Thrown if a run and the one before it are not of the same pipe.
struct NotAligned : std::domain_error {
  explicit NotAligned(std::size_t run)
      : std::domain_error("the runs cannot be aligned"), later(run) {}

  std::size_t later;
};

/// Two surveys or more, in order of time, each with two welds or more.
Comparison compare_runs(const std::vector<Survey>& surveys, const ComparisonOptions& options);

}  // namespace pipebound::evidence::matching
