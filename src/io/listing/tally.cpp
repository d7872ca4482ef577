// Decides each row's fate.
#include "pipebound/io/tally.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/listing/enclosures.hpp"
#include "io/listing/features.hpp"
#include "io/listing/summary_rows.hpp"
#include "io/read/deck_keys.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using pipe::Feature;

bool is_switched_on(const Node& keys, std::string_view key) {
  return keys.has(key) && keys.at(key).boolean();
}

Tally unread_tally(const Table& table, const Node& keys) {
  Tally tally;
  tally.source = table.name();
  tally.format = table.format();
  tally.repair_at_once = is_switched_on(keys, "repair_at_once");
  if (!table.guessed_encoding().empty()) {
    tally.notes.push_back(
        fmt::format("the code page was guessed to be {}; set encoding if it is another",
                    table.guessed_encoding()));
  }
  tally.fates.reserve(table.size());
  for (std::size_t row = 0; row < table.size(); ++row)
    tally.fates.push_back({table.row_number(row)});
  return tally;
}

/// Vendors give the distance to the upstream weld either sign.
Tally::InJoint place_in_joint(const ListedRow& row) {
  const auto offset = row.values->supplement(row.index, TallyField::weld_offset);
  return {offset ? std::optional(std::abs(*offset)) : std::nullopt,
          row.values->supplement(row.index, TallyField::joint_length)};
}

class TallyReader {
 public:
  TallyReader(const Table& table, const Node& keys, std::optional<double> wall)
      : table_(table),
        keys_(keys),
        tally_(unread_tally(table, keys)),
        rows_(table, keys, tally_),
        features_(table, rows_, wall),
        skip_incomplete_(is_switched_on(keys, "skip_incomplete")),
        skip_sleeved_(is_switched_on(keys, "skip_sleeved")) {}

  Tally read() && {
    account_for_headers();
    tally_.features.reserve(rows_.all().size());
    for (const ListedRow& row : rows_.all()) read_row(row);
    drop_members_and_sleeved();
    remarks_.add_to(tally_);
    std::sort(tally_.set_aside.begin(), tally_.set_aside.end(),
              [](const Feature& a, const Feature& b) { return a.row < b.row; });
    if (tally_.features.empty()) {
      table_.fail(fmt::format("no metal-loss row was found\n{}{}", describe(tally_),
                              fmt::join(tally_.warnings, "\n")));
    }
    check_some_depth();
    return std::move(tally_);
  }

 private:
  void account_for_headers() {
    const Header& header = rows_.sections().front().header;
    tally_.header_row = table_.row_number(header.first);
    tally_.rows = table_.size() - header.end;
    auto data = rows_.all().begin();
    for (std::size_t row = 0; row < table_.size(); ++row) {
      if (data != rows_.all().end() && data->index == row) {
        ++data;
      } else if (row >= header.end) {
        tally_.leave_out(table_.row_number(row), "repeated header");
      } else {
        tally_.fates[row].left_out_as = row < header.first ? "above the header" : "header";
      }
    }
    for (std::size_t row = 0; row < header.first && !keys_.has("header_row"); ++row) {
      const auto earlier = find_further_header(table_, row, keys_);
      if (!earlier || earlier->end >= header.first) continue;
      remarks_.warn(table_.row_number(row),
                    "a table starts here that was not read; choose with header_row");
    }
  }

  std::string_view label(const ListedRow& row, TallyField field) const {
    return row.section->text(table_, row.index, field);
  }

  void leave_out(const ListedRow& row, std::string_view reason) {
    tally_.leave_out(table_.row_number(row.index), reason);
  }

  /// For a row that is not used, whose doubts are then of no account.
  Feature sizes_of(const ListedRow& row) {
    Remarks unheard;
    FeatureReading found = features_.read(row, unheard);
    tally_.fates[row.index].depth_is_share = found.depth_is_share;
    return found.feature;
  }

  void read_row(const ListedRow& row) {
    Tally::Row& fate = tally_.fates[row.index];
    fate.event = rows_.event_text(row);
    if (row.may_be_summary && is_summary(row)) return leave_out(row, "total or average");
    const EventKind kind = row.event.kind;
    if (kind == EventKind::unknown && row.has_depth) {
      table_.fail(
          row.index, row.section->columns.at(TallyField::event).front().index,
          fmt::format(
              "the event {0} has a depth, but may or may not be metal loss; set "
              "events.metal_loss = [{0}], events.outside_codes = [{0}] or events.other = [{0}]",
              in_quotes(fate.event)));
    }
    fate.outside_codes = row.event.outside_codes;
    if (fate.outside_codes) {
      remarks_.warn(fate.number,
                    "a crack, gouge or dent is outside these codes, also with metal loss. Its risk "
                    "is not in these results, and it needs an assessment of its own");
    }
    if (is_metal_loss(kind)) return read_feature(row);
    if (fate.outside_codes) return leave_out(row, "crack, gouge or dent");

    if (kind == EventKind::sleeve_start || kind == EventKind::sleeve_end) mark_sleeve(row);
    if (kind == EventKind::weld) {
      if (const auto distance = row.values->supplement(row.index, TallyField::distance))
        tally_.welds.push_back({fate.number, *distance});
    }
    if (row.has_depth) tally_.set_aside.push_back(sizes_of(row));
    if (kind == EventKind::manufacturing) return leave_out(row, manufacturing_anomaly);
    if (kind == EventKind::weld_anomaly) return leave_out(row, "weld anomaly");
    leave_out(row, row.section->has(TallyField::event) ? "not metal loss" : "no depth or length");
  }

  bool is_summary(const ListedRow& row) {
    if (!row.has_depth) return row.has_summary_label;
    const Feature sizes = sizes_of(row);
    const bool sums_up = summaries_.sums_up(sizes);
    if (sums_up && !row.has_summary_label) {
      remarks_.warn(sizes.row,
                    "left out, since its sizes are the total, mean or extremes of the rows above");
    }
    // Unless its label and its numbers agree, it may be a feature after all.
    if (sums_up != row.has_summary_label &&
        sizes.relative_depth.value_or(0) <= wall_and_sizing_error) {
      tally_.set_aside.push_back(sizes);
    }
    return sums_up || row.has_summary_label;
  }

  void mark_sleeve(const ListedRow& row) {
    const bool is_start = row.event.kind == EventKind::sleeve_start;
    const auto& distances = row.values->columns(TallyField::distance);
    if (distances.empty()) {
      sleeve_marks_.push_back(
          {static_cast<double>(table_.row_number(row.index)), is_start, row.index});
    } else if (const auto distance = row.values->find(row.index, distances.front())) {
      sleeve_marks_.push_back({distance->value, is_start, row.index});
    } else if (skip_sleeved_) {
      row.values->fail(row.index, distances.front(), "places no sleeve");
    }
  }

  void read_feature(const ListedRow& row) {
    Tally::Row& fate = tally_.fates[row.index];
    const FeatureReading found = features_.read(row, remarks_);
    fate.depth_is_share = found.depth_is_share;
    fate.depth_is_class = found.depth_is_class;
    if (found.fault || found.incomplete) {
      if (fate.outside_codes) return leave_out(row, "crack, gouge or dent");
      if (found.fault || !skip_incomplete_)
        throw InputError(found.fault ? *found.fault : *found.incomplete);
      tally_.set_aside.push_back(found.feature);
      return leave_out(row, "incomplete metal loss");
    }
    features_.check(row, found.feature, remarks_);
    if (row.section->has(TallyField::event) && fate.event.empty() && !row.event.is_from_deck) {
      remarks_.warn(fate.number, "the event is blank, and was taken as metal loss");
    }
    summaries_.add(found.feature);
    tally_.features.push_back(found.feature);
    feature_rows_.push_back(&row);
  }

  bool is_sleeved(const Sleeves& sleeves, const ListedRow& row, const Feature& feature) const {
    if (!row.values->has(TallyField::distance)) {
      return sleeves.cover(static_cast<double>(feature.row), static_cast<double>(feature.row));
    }
    return feature.distance &&
           sleeves.cover(*feature.distance, *feature.distance + feature.length.value_or(0) / 1000);
  }

  void drop_members_and_sleeved() {
    std::vector<FeatureRole> roles;
    for (const ListedRow* row : feature_rows_) {
      roles.push_back({row->event.kind, label(*row, TallyField::cluster),
                       label(*row, TallyField::id), label(*row, TallyField::joint)});
    }
    const std::vector<Membership> members = find_cluster_members(tally_.features, roles);
    const Sleeves sleeves = pair_sleeve_marks(sleeve_marks_);
    if (skip_sleeved_ && sleeves.unpaired_row) {
      table_.fail(*sleeves.unpaired_row,
                  rows_.sections().front().columns.at(TallyField::event).front().index,
                  "this sleeve lacks its start or its end, so what it covers is not known");
    }
    if (feature_rows_.empty()) return;
    if (feature_rows_.front()->values->has(TallyField::distance)) tally_.sleeves = sleeves.spans;
    const bool has_offsets = any_section_has(TallyField::weld_offset);
    const bool has_ids = any_section_has(TallyField::id);
    const bool has_joints = any_section_has(TallyField::joint);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
      const ListedRow& row = *feature_rows_[i];
      const Feature& feature = tally_.features[i];
      const bool sleeved = is_sleeved(sleeves, row, feature);
      if (members[i] == Membership::member && !row.event.outside_codes) {
        leave_out(row, "member of a cluster");
        continue;
      }
      if (sleeved && skip_sleeved_) {
        leave_out(row, "under a sleeve");
        tally_.set_aside.push_back(feature);
        continue;
      }
      if (members[i] == Membership::misfit) {
        remarks_.warn(feature.row,
                      "a member that is deeper than its cluster, or outside it, was taken as a "
                      "defect of its own");
      }
      if (sleeved)
        remarks_.note(feature.row, "under a sleeve, and used; skip_sleeved = true leaves them out");
      if (has_ids) tally_.ids.emplace_back(roles[i].id);
      if (has_joints) tally_.joints.emplace_back(roles[i].joint);
      if (has_offsets) tally_.in_joints.push_back(place_in_joint(row));
      tally_.features[kept++] = feature;
    }
    tally_.features.resize(kept);
  }

  bool any_section_has(TallyField field) const {
    return std::any_of(rows_.sections().begin(), rows_.sections().end(),
                       [&](const Section& section) { return section.has(field); });
  }

  void check_some_depth() const {
    const auto is_deep = [](const Feature& feature) {
      return feature.depth > 0.0 || feature.relative_depth > 0.0;
    };
    if (std::none_of(tally_.features.begin(), tally_.features.end(), is_deep)) {
      table_.fail(
          "every depth is 0. If the depths are formulas, they were never calculated; open the file "
          "in a spreadsheet and save it");
    }
  }

  const Table& table_;
  const Node& keys_;
  Tally tally_;
  ListedRows rows_;
  FeatureReader features_;
  bool skip_incomplete_, skip_sleeved_;

  Remarks remarks_;
  SummaryRows summaries_;
  std::vector<const ListedRow*> feature_rows_;
  std::vector<SleeveMark> sleeve_marks_;
};

/// Whether a cell is a header, a unit or an event that the reader or the deck knows.
bool is_known_wording(std::string_view cell, const Node& keys, EventClassifier& events) {
  const Heading heading = parse_heading(cell);
  const auto is_ascii = [](unsigned char c) { return c < 0x80; };
  const std::string unit = heading.unit + unit_alone(cell);
  if (names_a_field(heading) || !std::all_of(unit.begin(), unit.end(), is_ascii)) return true;
  for (const Node& column :
       keys.has("columns") ? keys.at("columns").entries() : std::vector<Node>{}) {
    if (column.is_string() && parse_heading(column.string()).words == heading.words) return true;
  }
  return vocabulary().summary.include(heading.words) ||
         events.classify(std::string(cell)).kind != EventKind::unknown;
}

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

Tally read_tally(const Table& table, const Node& keys) {
  return TallyReader(table, keys, {}).read();
}

Tally read_tally(const Node& keys, const Names& other_keys) {
  return read_tally(keys, other_keys, {});
}

Tally read_tally(const Node& keys, const Names& other_keys, std::optional<double> wall) {
  std::vector<std::string_view> known = deck_keys("tally");
  known.insert(known.end(), other_keys.list().begin(), other_keys.list().end());
  keys.allow_only(known);

  const std::filesystem::path file = table_file(keys);
  EventClassifier events(keys.find("events"));
  TableOptions options = read_table_options(keys);
  options.is_wanted = [&](const Table& sheet) { return find_header(sheet, keys).has_value(); };
  options.is_known = [&](std::string_view cell) { return is_known_wording(cell, keys, events); };
  return TallyReader(read_table(file, options), keys, wall).read();
}

}  // namespace pipebound::io
