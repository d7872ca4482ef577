// What each row of a listing stands for, and which rows lie within others.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pipebound/io/deck.hpp"
#include "pipebound/pipe/feature.hpp"

namespace pipebound::io {

enum class EventKind {
  metal_loss,
  cluster,
  cluster_member,
  manufacturing,
  sleeve_start,
  sleeve_end,
  other,
  unknown
};

class EventClassifier {
 public:
  /// `events` is the deck's table of wordings, which come before the built-in ones.
  explicit EventClassifier(const std::optional<Node>& events);
  EventKind classify(const std::string& text);

 private:
  std::map<std::string, EventKind, std::less<>> listed_, seen_;
};

/// Whether a row's first cell says that it sums up the rows above.
bool is_summary_label(std::string_view text);

/// What a listing says of a feature beyond its size.
struct FeatureRole {
  EventKind kind = EventKind::metal_loss;
  std::string_view cluster, id;
};

/// Which features are members of a cluster that has a row of its own.
std::vector<bool> find_cluster_members(const std::vector<pipe::Feature>& features,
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
