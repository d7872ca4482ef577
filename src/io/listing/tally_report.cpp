// The account of how a listing was read.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "pipebound/io/tally.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

ResultTable& fates_table(std::vector<ResultTable>& tables) {
  for (ResultTable& table : tables) {
    if (table.name == "listing_rows") return table;
  }
  return tables.emplace_back(
      ResultTable{"listing_rows", {"listing", "row", "event", "fate", "reason", "attention"}});
}

void add_fate(const Tally::Row& row, const std::string& listing, ResultTable& table) {
  const bool is_used = row.left_out_as.empty();
  const char* const attention = row.outside_codes    ? "outside_codes"
                                : row.past_criterion ? "past_criterion"
                                                     : "";
  table.add_row({listing, row.number, row.event, is_used ? "used" : "left_out",
                 std::string(is_used ? "metal loss" : row.left_out_as), attention});
}

}  // namespace

const Tally::Row& Tally::fate_of(std::size_t number) const {
  if (number <= fates.size() && fates[number - 1].number == number) return fates[number - 1];
  return *std::partition_point(fates.begin(), fates.end(),
                               [&](const Row& row) { return row.number < number; });
}

Tally::Row& Tally::fate_of(std::size_t number) {
  return fates[&std::as_const(*this).fate_of(number) - fates.data()];
}

void Tally::leave_out(std::size_t number, std::string_view reason) {
  fate_of(number).left_out_as = reason;
  auto entry = std::partition_point(left_out.begin(), left_out.end(),
                                    [&](const LeftOut& other) { return other.reason < reason; });
  if (entry == left_out.end() || entry->reason != reason) {
    entry = left_out.insert(entry, {std::string(reason), 0, number});
  }
  ++entry->rows;
}

void Tally::warn(std::string_view text) {
  std::string warning = fmt::format("{}: {}", source, text);
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) {
    warnings.push_back(std::move(warning));
  }
}

std::string describe(const Tally& tally) {
  std::string text =
      fmt::format("{} ({}; header in row {})\n", tally.source, tally.format, tally.header_row);
  for (const Tally::Column& column : tally.columns) {
    text += fmt::format("  {:<17} column {:<3} {}{}\n", column.field, column.letters,
                        in_quotes(column.header), column.unit.empty() ? "" : " in " + column.unit);
  }
  std::vector<std::string> unused;
  for (const Tally::Column& column : tally.unused_columns) {
    unused.push_back(fmt::format("{} {}", column.letters, in_quotes(column.header)));
  }
  if (!unused.empty()) text += fmt::format("  columns not used: {}\n", fmt::join(unused, ", "));
  text += fmt::format("  {} of {} rows used\n", tally.features.size(), tally.rows);
  for (const Tally::LeftOut& left_out : tally.left_out) {
    text += fmt::format("  {} left out: {} (first at row {})\n", left_out.rows, left_out.reason,
                        left_out.first_row);
  }
  for (const std::string& note : tally.notes) text += fmt::format("  note: {}\n", note);
  return text;
}

void add_fates(const Tally& tally, const std::string& listing, std::vector<ResultTable>& tables) {
  ResultTable& table = fates_table(tables);
  for (const Tally::Row& row : tally.fates) add_fate(row, listing, table);
}

void add_other_fates(const Tally& tally, const std::string& listing,
                     std::vector<ResultTable>& tables) {
  ResultTable& table = fates_table(tables);
  auto weld = tally.welds.begin();
  for (const Tally::Row& row : tally.fates) {
    const bool is_weld = weld != tally.welds.end() && weld->row == row.number;
    if (is_weld) ++weld;
    if ((!is_weld && !row.left_out_as.empty()) || row.outside_codes || row.past_criterion)
      add_fate(row, listing, table);
  }
}

void to_json(nlohmann::ordered_json& json, const Tally& tally) {
  json = {{"source", tally.source},
          {"format", tally.format},
          {"header_row", tally.header_row},
          {"rows", tally.rows},
          {"features", tally.features.size()},
          {"columns", nlohmann::ordered_json::array()},
          {"left_out", nlohmann::ordered_json::array()},
          {"notes", tally.notes}};
  for (const char* list : {"unused_columns", "outside_codes", "past_criterion"}) {
    json[list] = nlohmann::ordered_json::array();
  }
  for (const Tally::Column& column : tally.unused_columns) {
    json["unused_columns"].push_back({{"column", column.letters}, {"header", column.header}});
  }
  for (const Tally::Row& row : tally.fates) {
    if (!row.outside_codes && !row.past_criterion) continue;
    json[row.outside_codes ? "outside_codes" : "past_criterion"].push_back(
        {{"row", row.number}, {"event", row.event}});
  }
  for (const Tally::Column& column : tally.columns) {
    json["columns"].push_back({{"field", column.field},
                               {"column", column.letters},
                               {"header", column.header},
                               {"unit", column.unit}});
  }
  for (const Tally::LeftOut& left_out : tally.left_out) {
    json["left_out"].push_back(
        {{"reason", left_out.reason}, {"rows", left_out.rows}, {"first_row", left_out.first_row}});
  }
}

void to_json(nlohmann::json& json, const Tally& tally) { json = nlohmann::ordered_json(tally); }

}  // namespace pipebound::io
