#include "io/tally_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

char decimal_setting(const Node& keys) {
  const auto decimal = keys.find("decimal");
  return decimal ? ".,"[decimal->choice({".", ","})] : '\0';
}

bool says_nothing(std::string_view text) {
  if (text.empty()) return true;
  if (text.size() > 7 || (text[0] >= '0' && text[0] <= '9')) return false;
  constexpr std::array<std::string_view, 13> blanks{"-",    "--",   "---",    "\u2013", "\u2014",
                                                    "n/a",  "#n/a", "na",     "nan",    "null",
                                                    "none", "unkn", "unknown"};
  return std::find(blanks.begin(), blanks.end(), lower_case(text)) != blanks.end();
}

/// Degrees from text such as "04:30", "04:30:00" or "4:30 PM".
std::optional<double> parse_clock_face(std::string_view text) {
  double hours = 0;
  for (const double weight : {1.0, 1.0 / 60, 1.0 / 3600}) {
    unsigned part = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), part);
    if (error != std::errc() || part > (weight == 1 ? 24 : 60)) return std::nullopt;
    hours += weight * part;
    text.remove_prefix(end - text.data());
    if (!text.starts_with(':')) break;
    text.remove_prefix(1);
  }
  const std::string rest = lower_case(trim(text));
  if (!rest.empty() && rest != "am" && rest != "pm" && rest != "h") return std::nullopt;
  return 30 * hours;
}

}  // namespace

TallyValues::TallyValues(const Table& table, const Node& keys, const TallyLayout& layout,
                         Tally& tally)
    : table_(table), layout_(layout), numbers_(table, decimal_setting(keys)) {
  for (const auto& [field, place] : layout.columns) {
    std::string symbol;
    if (is_numeric(field)) {
      const auto column = settle_unit(field, place);
      if (!column) {
        tally.notes.push_back(fmt::format("{} has no unit and was not used; set units.{}",
                                          in_quotes(place.header), name(field)));
        continue;
      }
      columns_[field] = *column;
      symbol = column->place.symbol;
    }
    tally.columns.push_back(
        {std::string(name(field)), column_letters(place.index), place.header, symbol});
  }
  for (const TallyColumn& place : layout.events) {
    tally.columns.push_back({"event", column_letters(place.index), place.header, ""});
  }
  if (const auto& place = layout.second_depth) {
    second_depth_ = settle_unit(TallyField::depth, *place);
  }
}

std::optional<double> TallyValues::largest_bare_number(std::size_t column) {
  std::optional<double> largest;
  for (std::size_t row = layout_.first_data; row < table_.size(); ++row) {
    const auto number = numbers_.read(row, column);
    if (number && number->suffix.empty()) largest = std::max(largest, std::optional(number->value));
  }
  return largest;
}

std::optional<TallyValues::NumericColumn> TallyValues::settle_unit(TallyField field,
                                                                   const TallyColumn& place) {
  if (field == TallyField::clock) return settle_clock(place);
  if (const auto unit = find_field_unit(place.symbol, field)) {
    const bool is_percent = unit->is_relative && unit->unit.scale < 1 && !place.unit_is_from_deck;
    const double largest = is_percent ? largest_bare_number(place.index).value_or(0) : 0;
    if (largest > 0 && largest <= 1) {
      table_.fail(layout_.header, place.index,
                  fmt::format("{} is ambiguous: no depth is above 1; set units.depth = \"%\" or "
                              "\"fraction\"",
                              in_quotes(place.header)));
    }
    return NumericColumn{place, *unit};
  }

  for (std::size_t row = layout_.first_data; row < table_.size(); ++row) {
    const auto number = numbers_.read(row, place.index);
    if (!number) continue;
    const auto unit = find_field_unit(number->suffix, field);
    if (!unit) break;
    NumericColumn column{place, *unit, true};
    column.place.symbol = number->suffix;
    return column;
  }
  const bool is_essential =
      field == TallyField::depth || field == TallyField::length || field == TallyField::wall;
  if (!is_essential && !place.is_from_deck) return std::nullopt;
  table_.fail(
      layout_.header, place.index,
      fmt::format("the unit of {} is not known; give it in the deck, as in units.{} = \"{}\"",
                  in_quotes(place.header), name(field),
                  field == TallyField::depth ? "%" : unit_symbols(dimension_of(field))[0]));
}

/// Bare numbers are hours, degrees, or the fractions of a day that spreadsheets keep times as.
std::optional<TallyValues::NumericColumn> TallyValues::settle_clock(const TallyColumn& place) {
  NumericColumn column{place,
                       find_field_unit(place.symbol, TallyField::clock).value_or(FieldUnit{})};
  if (place.unit_is_from_deck || (!place.symbol.empty() && column.unit.unit.scale != 30)) {
    return column;
  }
  const auto largest = largest_bare_number(place.index);
  const auto in = [&](const char* symbol, double degrees) {
    column.place.symbol = symbol;
    column.unit.unit.scale = degrees;
    return column;
  };
  if (!largest) return in("hh:mm", 30);
  if (*largest < 1) return in("days", 720);
  if (!place.symbol.empty()) return column;
  if (*largest > 24) return in("deg", 1);
  if (lower_case(place.header).find("clock") != std::string::npos) return in("hours", 30);
  return std::nullopt;
}

bool TallyValues::is_blank(std::size_t row, TallyField field) const {
  const auto column = columns_.find(field);
  return column == columns_.end() || says_nothing(table_.cell(row, column->second.place.index));
}

std::optional<double> TallyValues::convert(std::size_t row, TallyField field,
                                           const NumericColumn& column) {
  const std::string_view text = table_.cell(row, column.place.index);
  if (field == TallyField::clock && text.find(':') != std::string_view::npos) {
    return parse_clock_face(text);
  }
  const auto number = numbers_.read(row, column.place.index);
  if (!number || (number->suffix.empty() && column.each_cell_has_unit)) return std::nullopt;
  const bool has_own_unit = !number->suffix.empty() && number->suffix != column.place.symbol;
  const auto unit = has_own_unit ? find_field_unit(number->suffix, field) : column.unit;
  if (!unit || unit->is_relative != column.unit.is_relative) return std::nullopt;
  const double value = unit->unit.convert(number->value);
  constexpr double beyond_any_pipeline = 1e9;
  return std::abs(value) < beyond_any_pipeline ? std::optional(value) : std::nullopt;
}

std::optional<double> TallyValues::find(std::size_t row, TallyField field) {
  const auto column = columns_.find(field);
  return column == columns_.end() ? std::nullopt : convert(row, field, column->second);
}

std::optional<double> TallyValues::read(std::size_t row, TallyField field) {
  const auto value = find(row, field);
  if (!value && !is_blank(row, field)) {
    fail(row, field, fmt::format("is not a number in {}", columns_.at(field).place.symbol));
  }
  return value;
}

std::optional<double> TallyValues::second_depth(std::size_t row) {
  return second_depth_ ? convert(row, TallyField::depth, *second_depth_) : std::nullopt;
}

void TallyValues::fail(std::size_t row, TallyField field, std::string_view cause) const {
  const TallyColumn& place = columns_.at(field).place;
  table_.fail(
      row, place.index,
      fmt::format("the {} {} under {} {}", name(field), in_quotes(table_.cell(row, place.index)),
                  in_quotes(place.header), cause));
}

}  // namespace pipebound::io
