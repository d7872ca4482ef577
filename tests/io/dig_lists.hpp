// What `assess` makes of a listing and a deck, without the program around it.
#pragma once

#include <fmt/format.h>

#include "io/assessment_files.hpp"
#include "support/scratch.hpp"

namespace dig_lists {

inline const std::string x52_pipe = R"(
failure.models = "modified_b31g"
[variables]
diameter = "24 in"
yield_strength = "52 ksi"
pressure = "70 bar"
)";

/// The ERF in that pipe by modified B31G, from sizes in mm and a depth as a share of the wall.
inline double x52_erf(double wall, double share, double length) {
  const double z = length * length / (609.6 * wall);
  const double bulging = z > 50 ? 0.032 * z + 3.3 : std::sqrt(1 + 0.6275 * z - 0.003375 * z * z);
  const double intact = 2 * (358.527379 + 68.95) * wall / 609.6;
  return 7 / (0.72 * intact * (1 - 0.85 * share) / (1 - 0.85 * share / bulging));
}

struct Assessed {
  nlohmann::ordered_json summary;
  std::vector<pipebound::io::ResultTable> tables;
  std::string warnings;

  double highest_erf() const { return summary["models"][0]["highest_erf"]; }
  int count(const char* status) const { return summary["status_counts"][status]; }
};

inline Assessed assess_deck(const std::string& deck, const std::string& listing = "") {
  using namespace pipebound;
  const testing::Scratch scratch;
  scratch.write("listing", listing);
  io::Warnings warnings;
  const auto read =
      io::read_assessment_deck(io::Deck::parse(deck, "deck.toml", scratch.path()), warnings);
  io::Results results = io::assessment_results(read, planning::assess(read.read.study, read.rules));
  return {results.summary, results.tables, fmt::format("{}", fmt::join(warnings, "\n"))};
}

/// `keys` go in [tally], and `more` after the pipe's variables.
inline Assessed assess_listing(const std::string& listing, const std::string& keys = "",
                               const std::string& more = "") {
  return assess_deck(fmt::format("tally = {{ file = 'listing'{}{} }}{}{}", keys.empty() ? "" : ", ",
                                 keys, x52_pipe, more),
                     listing);
}

}  // namespace dig_lists
