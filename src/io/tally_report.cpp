#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "pipebound/io/tally.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {

std::string describe(const Tally& tally) {
  std::string text =
      fmt::format("{} ({}; header in row {})\n", tally.source, tally.format, tally.header_row);
  for (const Tally::Column& column : tally.columns) {
    text += fmt::format("  {:<17} column {:<3} {}{}\n", column.field, column.letters,
                        in_quotes(column.header), column.unit.empty() ? "" : " in " + column.unit);
  }
  text += fmt::format("  {} of {} rows used\n", tally.features.size(), tally.rows);
  for (const Tally::LeftOut& left_out : tally.left_out) {
    text += fmt::format("  {} left out: {} (first at row {})\n", left_out.rows, left_out.reason,
                        left_out.first_row);
  }
  for (const std::string& note : tally.notes) text += fmt::format("  note: {}\n", note);
  return text;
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
