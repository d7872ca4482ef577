#include "pipebound/io/tally.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tally_events.hpp"
#include "io/tally_values.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using pipe::Feature;

/// The values that belong to the pipe, which many listings give only at each weld.
constexpr std::array<std::pair<TallyField, std::optional<double> Feature::*>, 5> pipe_fields{
    {{TallyField::wall, &Feature::wall},
     {TallyField::diameter, &Feature::diameter},
     {TallyField::yield_strength, &Feature::yield_strength},
     {TallyField::tensile_strength, &Feature::tensile_strength},
     {TallyField::pressure, &Feature::pressure}}};

bool is_switched_on(const Node& keys, std::string_view key) {
  return keys.has(key) && keys.at(key).boolean();
}

class TallyReader {
 public:
  TallyReader(const Table& table, const Node& keys)
      : table_(table),
        layout_(find_layout(table, keys)),
        values_(table, keys, layout_, tally_),
        events_(keys.find("events")),
        skip_incomplete_(is_switched_on(keys, "skip_incomplete")),
        skip_sleeved_(is_switched_on(keys, "skip_sleeved")) {
    tally_.source = table.name();
    tally_.format = table.format();
    tally_.header_row = table.row_number(layout_.header);
    tally_.rows = table.size() - layout_.first_data;
    tally_.repair_at_once = is_switched_on(keys, "repair_at_once");
  }

  Tally read() && {
    tally_.features.reserve(tally_.rows);
    for (std::size_t row = layout_.first_data; row < table_.size(); ++row) read_row(row);
    drop_members_and_sleeved();
    for (const auto& [note, rows] : noted_) {
      tally_.notes.push_back(fmt::format("{} {}: {} (first at row {})", rows.rows,
                                         rows.rows == 1 ? "feature" : "features", note,
                                         rows.first_row));
    }
    for (auto& [reason, rows] : left_out_) {
      tally_.left_out.push_back({std::string(reason), rows.rows, rows.first_row});
    }
    if (tally_.features.empty()) table_.fail("no metal-loss row was found\n" + describe(tally_));
    return std::move(tally_);
  }

 private:
  using Counts = std::map<std::string_view, Tally::LeftOut>;

  static void count(Counts& counts, std::string_view reason, std::size_t row_number) {
    Tally::LeftOut& entry = counts[reason];
    if (entry.rows++ == 0) entry.first_row = row_number;
  }

  void leave_out(std::size_t row, std::string_view reason) {
    count(left_out_, reason, table_.row_number(row));
  }

  std::string_view label(std::size_t row, TallyField field) const {
    const auto column = layout_.columns.find(field);
    return column == layout_.columns.end() ? "" : table_.cell(row, column->second.index);
  }

  void read_row(std::size_t row) {
    if (label(row, TallyField::depth) == layout_.columns.at(TallyField::depth).header) {
      return leave_out(row, "repeated header");
    }
    if (is_summary_label(table_.cell(row, 0))) return leave_out(row, "total or average");
    const EventKind kind = kind_of(row);
    if (kind <= EventKind::cluster_member) return read_feature(row, kind);

    if (kind == EventKind::sleeve_start || kind == EventKind::sleeve_end) mark_sleeve(row, kind);
    for (const auto& [field, member] : pipe_fields) {
      if (const auto value = values_.find(row, field); value > 0.0) pipe_above_.*member = value;
    }
    if (kind == EventKind::manufacturing) return leave_out(row, "manufacturing anomaly");
    leave_out(row, layout_.events.empty() ? "no depth or length" : "not metal loss");
  }

  EventKind kind_of(std::size_t row) {
    if (layout_.events.empty()) {
      const bool is_unsized =
          values_.is_blank(row, TallyField::depth) && values_.is_blank(row, TallyField::length);
      return is_unsized ? EventKind::other : EventKind::metal_loss;
    }
    std::string event;
    for (const TallyColumn& column : layout_.events) {
      const std::string_view text = table_.cell(row, column.index);
      event.append(event.empty() || text.empty() ? "" : " ").append(text);
    }
    const EventKind kind = events_.classify(event);
    if (kind == EventKind::unknown && values_.find(row, TallyField::depth) > 0.0) {
      table_.fail(row, layout_.events.front().index,
                  fmt::format("the event {0} has a depth, but may or may not be metal loss; set "
                              "events.metal_loss = [{0}] or events.other = [{0}]",
                              in_quotes(event)));
    }
    return kind;
  }

  void mark_sleeve(std::size_t row, EventKind kind) {
    const auto position = values_.has(TallyField::distance)
                              ? values_.find(row, TallyField::distance)
                              : static_cast<double>(table_.row_number(row));
    if (position) sleeve_marks_.push_back({*position, kind == EventKind::sleeve_start, row});
    if (!position && skip_sleeved_) values_.fail(row, TallyField::distance, "places no sleeve");
  }

  /// A separator inside a value moves every later value one column on.
  void check_alignment(std::size_t row) const {
    const std::size_t fields = table_.fields(layout_.header);
    if (table_.fields(row) <= fields) return;
    if (table_.width(row) <= fields && table_.fields(row) == table_.fields(layout_.first_data)) {
      return;
    }
    table_.fail(
        row, fields,
        fmt::format("this row has {} fields and the header {}; put a value that holds \"{}\" "
                    "in quotes",
                    table_.fields(row), fields, table_.separator()));
  }

  /// False if the row lacks a size that its listing has a column for, and may be skipped.
  bool fill(std::size_t row, TallyField field, std::optional<double>& value) {
    if (!values_.has(field)) return true;
    value = skip_incomplete_ ? values_.find(row, field) : values_.read(row, field);
    if (value && *value < 0) values_.fail(row, field, "is negative");
    if (!value && !skip_incomplete_) {
      values_.fail(row, field, "is missing; skip_incomplete = true leaves such rows out");
    }
    return value.has_value();
  }

  bool fill_pipe(std::size_t row, Feature& feature) {
    for (const auto& [field, member] : pipe_fields) {
      if (pipe_above_.*member && values_.is_blank(row, field)) {
        feature.*member = pipe_above_.*member;
        if (field == TallyField::wall) count(noted_, "wall taken from a row above", feature.row);
      } else if (!fill(row, field, feature.*member)) {
        return false;
      }
      if (feature.*member == 0.0) values_.fail(row, field, "must be above 0");
    }
    if (feature.wall && feature.diameter && *feature.diameter <= 2 * *feature.wall) {
      values_.fail(row, TallyField::wall, "is half the diameter or more; check the units");
    }
    return true;
  }

  void set_depths(std::size_t row, double listed, Feature& feature) {
    (values_.depth_is_relative() ? feature.relative_depth : feature.depth) = listed;
    if (feature.wall && feature.depth) feature.relative_depth = listed / *feature.wall;
    if (feature.wall && !feature.depth) feature.depth = listed * *feature.wall;
    constexpr double wall_and_sizing_error = 1.25;
    if (feature.relative_depth > wall_and_sizing_error) {
      values_.fail(row, TallyField::depth, "is far deeper than the wall; check the units");
    }
    if (feature.relative_depth >= 1.0) count(noted_, "through the wall", feature.row);

    constexpr double rounding = 0.03;
    const auto second = values_.second_depth(row);
    if (second && feature.depth && feature.wall &&
        std::abs(*second - *feature.depth) > rounding * *feature.wall) {
      count(noted_, "the two depth columns disagree, and the one in % was used", feature.row);
    }
  }

  void read_feature(std::size_t row, EventKind kind) {
    check_alignment(row);
    Feature feature;
    feature.row = table_.row_number(row);
    std::optional<double> depth;
    if (!fill(row, TallyField::depth, depth) || !fill(row, TallyField::length, feature.length) ||
        !fill_pipe(row, feature)) {
      return leave_out(row, "incomplete metal loss");
    }
    set_depths(row, depth.value_or(0), feature);
    feature.width = values_.read(row, TallyField::width);
    if (feature.width && *feature.width < 0) values_.fail(row, TallyField::width, "is negative");
    feature.distance = values_.read(row, TallyField::distance);
    if (const auto clock = values_.read(row, TallyField::clock)) {
      feature.clock = *clock - 360 * std::floor(*clock / 360);
    }
    tally_.features.push_back(feature);
    roles_.push_back({kind, label(row, TallyField::cluster), label(row, TallyField::id)});
    feature_rows_.push_back(row);
  }

  bool is_sleeved(const Sleeves& sleeves, const Feature& feature) const {
    if (!values_.has(TallyField::distance)) {
      return sleeves.cover(static_cast<double>(feature.row), static_cast<double>(feature.row));
    }
    return feature.distance &&
           sleeves.cover(*feature.distance, *feature.distance + feature.length.value_or(0) / 1000);
  }

  void drop_members_and_sleeved() {
    const std::vector<bool> members = find_cluster_members(tally_.features, roles_);
    const Sleeves sleeves = pair_sleeve_marks(sleeve_marks_);
    if (skip_sleeved_ && sleeves.unpaired_row) {
      table_.fail(*sleeves.unpaired_row, layout_.events.front().index,
                  "this sleeve lacks its start or its end, so what it covers is not known");
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
      const Feature& feature = tally_.features[i];
      const bool sleeved = is_sleeved(sleeves, feature);
      if (members[i] || (sleeved && skip_sleeved_)) {
        leave_out(feature_rows_[i], members[i] ? "member of a cluster" : "under a sleeve");
        continue;
      }
      if (sleeved) {
        count(noted_, "under a sleeve, and used; skip_sleeved = true leaves them out", feature.row);
      }
      keep_labels(feature_rows_[i]);
      tally_.features[kept++] = feature;
    }
    tally_.features.resize(kept);
  }

  void keep_labels(std::size_t row) {
    if (layout_.columns.contains(TallyField::id)) {
      tally_.ids.emplace_back(label(row, TallyField::id));
    }
    if (layout_.columns.contains(TallyField::joint)) {
      tally_.joints.emplace_back(label(row, TallyField::joint));
    }
  }

  const Table& table_;
  Tally tally_;
  TallyLayout layout_;
  TallyValues values_;
  EventClassifier events_;
  bool skip_incomplete_, skip_sleeved_;

  Feature pipe_above_;
  std::vector<FeatureRole> roles_;
  std::vector<std::size_t> feature_rows_;
  std::vector<SleeveMark> sleeve_marks_;
  Counts left_out_, noted_;
};

}  // namespace

TableOptions read_table_options(const Node& keys) {
  TableOptions options;
  if (const auto sheet = keys.find("sheet")) {
    options.sheet = sheet->is_number() ? std::to_string(sheet->integer()) : sheet->string();
  }
  if (const auto encoding = keys.find("encoding")) options.encoding = encoding->string();
  if (const auto separator = keys.find("separator")) {
    options.separator = ",;\t\t|"[separator->choice({",", ";", "tab", "\t", "|"})];
  }
  return options;
}

Tally read_tally(const Table& table, const Node& keys) { return TallyReader(table, keys).read(); }

Tally read_tally(const Node& keys, const Names& other_keys) {
  std::vector<std::string_view> known{
      "file",    "sheet", "encoding", "separator",    "decimal",         "header_row",
      "columns", "units", "events",   "skip_sleeved", "skip_incomplete", "repair_at_once"};
  known.insert(known.end(), other_keys.list().begin(), other_keys.list().end());
  keys.allow_only(known);

  const std::filesystem::path file = keys.at("file").path();
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) {
    keys.at("file").fail(fmt::format("there is no file {}", file.string()));
  }
  TableOptions options = read_table_options(keys);
  options.is_wanted = [&](const Table& sheet) { return find_header(sheet, keys).has_value(); };
  return read_tally(read_table(file, options), keys);
}

}  // namespace pipebound::io
