// The deck of `calibrate`, and what it writes. docs/calibrate.md gives the keys and fields.
#pragma once

#include "pipebound/evidence/calibration.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

struct BurstTestTable {
  Tally reading;
  std::vector<evidence::BurstTest> tests{};
  std::vector<std::size_t> rows{};
  std::vector<pipe::Model> models{};
};

struct VerificationTable {
  Tally reading;
  std::vector<evidence::Verification> digs{};
  std::vector<std::size_t> rows{};
  double field_sd = 0;
  std::optional<double> wall{};  ///< In mm: the deck's, or else the median of the table.
  std::optional<evidence::Tolerance> claim{};
};

struct CalibrationDeck {
  std::optional<BurstTestTable> burst_tests;
  std::optional<VerificationTable> verifications;
  double confidence = 0.95;
};

CalibrationDeck read_calibration_deck(const Node& root, Warnings& warnings);

struct Calibration {
  std::vector<evidence::ModelError> models;
  std::optional<evidence::Sizing> sizing;
  std::optional<evidence::ToleranceCheck> tolerance;
};

/// The summary, the tables and the deck fragments. Adds what must not be missed to `warnings`.
Results calibration_results(const CalibrationDeck& deck, const Calibration& calibration,
                            Warnings& warnings);

}  // namespace pipebound::io
