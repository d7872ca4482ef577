// Which features lie within something else: a cluster or a sleeve.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/listing/words/events.hpp"
#include "pipebound/pipe/feature.hpp"

namespace pipebound::io {

/// What a listing says of a feature beyond its size.
struct FeatureRole {
  EventKind kind = EventKind::metal_loss;
  std::string_view cluster, id, joint;
};

enum class Membership {
  none,
  member,  ///< Of a cluster that has a row of its own.
  misfit   ///< The listing calls it a member, but it is deeper than its cluster or outside it.
};

std::vector<Membership> find_cluster_members(const std::vector<pipe::Feature>& features,
                                             const std::vector<FeatureRole>& roles);

struct SleeveMark {
  double position = 0;  ///< In metres, or the row's number in a listing without distances.
  bool is_start = false;
  std::size_t row = 0;  ///< Of the table.
};

struct Sleeves {
  std::vector<std::pair<double, double>> spans;  ///< In order, and apart.
  std::optional<std::size_t> unpaired_row;

  bool cover(double start, double end) const;
};

Sleeves pair_sleeve_marks(std::vector<SleeveMark> marks);

}  // namespace pipebound::io
