// The metal-loss features of an inspection listing. docs/listings.md gives the keys and the rules.
#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipebound/io/deck.hpp"
#include "pipebound/io/result_table.hpp"
#include "pipebound/io/table.hpp"
#include "pipebound/pipe/feature.hpp"

namespace pipebound::io {

struct Tally {
  /// How one column was understood.
  struct Column {
    std::string field, letters, header, unit;
  };
  /// Rows left out for one reason.
  struct LeftOut {
    std::string reason;
    std::size_t rows = 0, first_row = 0;
  };
  /// What became of one row.
  struct Row {
    std::size_t number = 0;
    std::string event{};
    std::string_view left_out_as{};  ///< Empty for a row that is used.
    bool outside_codes = false;      ///< A crack, gouge or dent.
    bool past_criterion = false;     ///< Left out, but due for repair if it were corrosion.
    bool depth_is_share = false;     ///< Listed in % of the wall, and not as a length.
    bool depth_is_class = false;     ///< Listed as "<10" or the like.
  };

  /// A row of a girth weld. Distances here and below are in metres.
  struct Weld {
    std::size_t row = 0;
    double distance = 0;
  };
  /// Where a feature lies in its joint.
  struct InJoint {
    std::optional<double> weld_offset, joint_length;
  };

  /// In file order, and never empty. Each has `depth`, `relative_depth` or both, and every size of
  /// defect and pipe but `width` that the listing has a column for.
  std::vector<pipe::Feature> features;
  /// The listing's own names for each feature and its joint; empty without such a column.
  std::vector<std::string> ids, joints;
  /// Whether what the listing shows to be past the repair criterion is repaired at the start.
  bool repair_at_once = false;

  std::string source, format;
  std::size_t header_row = 0;
  std::size_t rows = 0;  ///< Below the header and not blank: the features and those left out.
  std::vector<Column> columns;
  std::vector<LeftOut> left_out;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;  ///< Each names the listing.
  std::vector<Column> unused_columns;
  std::vector<Row> fates;  ///< Of every row that is not blank, in file order.
  /// The rows that are left out although they may be deep, with such sizes as could be read.
  std::vector<pipe::Feature> set_aside;
  std::vector<Weld> welds;         ///< Those that have a distance, in file order.
  std::vector<InJoint> in_joints;  ///< For each feature; empty without a column of weld offsets.
  std::vector<std::pair<double, double>> sleeves;  ///< In order and apart; empty without distances.

  /// Of the row with this number, which must be among `fates`.
  Row& fate_of(std::size_t number);
  const Row& fate_of(std::size_t number) const;

  /// Records a row as left out. `reason` must be a literal.
  void leave_out(std::size_t number, std::string_view reason);
  void warn(std::string_view text);
};

/// Why a row that cannot grow is left out.
inline constexpr std::string_view manufacturing_anomaly = "manufacturing anomaly";

/// Reads the listing that a table such as `[tally]` names. The table may also hold `other_keys`.
Tally read_tally(const Node& keys, const Names& other_keys = {});

/// As above. `wall` is the deck's, in mm, for a listing that gives only the wall that remains.
Tally read_tally(const Node& keys, const Names& other_keys, std::optional<double> wall);

/// As above, from a listing that is already read.
Tally read_tally(const Table& table, const Node& keys);

/// The `sheet`, `encoding` and `separator` of a deck's table.
TableOptions read_table_options(const Node& keys);

/// How the listing was understood, as lines for the terminal.
std::string describe(const Tally& tally);

/// Adds each row's fate to the table `listing_rows`, under the name of its `listing`.
void add_fates(const Tally& tally, const std::string& listing, std::vector<ResultTable>& tables);

/// The same, but without the rows of `welds` and of sound features, for results that list those.
void add_other_fates(const Tally& tally, const std::string& listing,
                     std::vector<ResultTable>& tables);

/// What `describe` says, for summary.json, with the number of `features`.
void to_json(nlohmann::json& json, const Tally& tally);
void to_json(nlohmann::ordered_json& json, const Tally& tally);

}  // namespace pipebound::io
