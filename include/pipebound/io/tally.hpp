// The metal-loss features of an inspection listing. docs/listings.md gives the keys and the rules.
#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "pipebound/io/deck.hpp"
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
};

/// Reads the listing that a table such as `[tally]` names. The table may also hold `other_keys`.
Tally read_tally(const Node& keys, const Names& other_keys = {});

/// As above, from a listing that is already read.
Tally read_tally(const Table& table, const Node& keys);

/// The `sheet`, `encoding` and `separator` of a deck's table.
TableOptions read_table_options(const Node& keys);

/// How the listing was understood, as lines for the terminal.
std::string describe(const Tally& tally);

/// The same for summary.json, with the number of `features`.
void to_json(nlohmann::json& json, const Tally& tally);
void to_json(nlohmann::ordered_json& json, const Tally& tally);

}  // namespace pipebound::io
