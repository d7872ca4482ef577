// A listing as the welds and anomalies that `match` compares.
#pragma once

#include <map>

#include "evidence/matching/survey.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

/// Whether any feature has a distance along the line.
bool has_distances(const Tally& tally);

/// Where each joint starts, for listings that number their joints alike and give no distances.
class JointStarts {
 public:
  /// Throws InputError unless every feature has a joint number and a weld offset.
  explicit JointStarts(const std::vector<Tally>& tallies);

  [[nodiscard]] double of(const std::string& joint) const { return starts_.at(joint); }

 private:
  std::map<std::string, double> starts_;
};

/// Sets the welds, anomalies and sleeves, from the listing's distances unless `starts` are given.
/// `wall` is the deck's. Throws InputError if the listing shows fewer than two welds.
void fill_survey(const Tally& tally, std::optional<double> wall,
                 const std::optional<JointStarts>& starts, evidence::matching::Survey& survey);

/// For each row number up to the last anomaly's, its place among the anomalies, or `none`.
std::vector<int> anomalies_by_row(const evidence::matching::Survey& survey);

}  // namespace pipebound::io
