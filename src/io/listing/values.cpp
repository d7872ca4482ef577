#include "io/listing/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/listing/words/cell_forms.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

void warn_of_deck_choices(TallyField field, const TallyColumn& place, Tally& tally) {
  const auto stated = find_field_unit(place.header_symbol, field);
  const auto used = find_field_unit(place.symbol, field);
  // Calling a column of % a fraction is how the deck settles that ambiguity.
  if (stated && used && stated != used && !(stated->is_relative && used->is_relative)) {
    tally.warn(fmt::format("units.{} = {} overrides the unit of {}", name(field),
                           in_quotes(place.symbol), in_quotes(place.header)));
  }
  if (field == TallyField::depth && place.is_from_deck &&
      vocabulary().other_meaning.occur_in(words_of(place.header))) {
    tally.warn(
        fmt::format("columns.depth names {}, but the codes need the greatest depth of metal loss",
                    in_quotes(place.header)));
  }
}

}  // namespace

char decimal_setting(const Node& keys) {
  const auto decimal = keys.find("decimal");
  return decimal ? ".,"[decimal->choice({".", ","})] : '\0';
}

TallyValues::TallyValues(const Table& table, const Node& keys, const Section& section,
                         SettlingRows rows, Tally& tally)
    : table_(table),
      section_(section),
      defect_rows_(std::move(rows.defects)),
      numbers_(table, decimal_setting(keys)) {
  numbers_.settle_by(std::move(rows.defects_and_welds));
  for (const FieldVocabulary& known : tally_fields()) columns_[known.field];
  for (const auto& [field, places] : section.columns) {
    for (const TallyColumn& place : places) {
      const auto column = is_numeric(field) ? settle_unit(field, place, tally) : std::nullopt;
      if (column) columns_[field].push_back(*column);
      if (!column && is_numeric(field)) continue;
      tally.columns.push_back({std::string(name(field)), column_letters(place.index), place.header,
                               column ? column->place.symbol : ""});
    }
  }
  // Readers of summary.json know the columns by their places: the words on an event come after the
  // others, and supplements last.
  const auto place_of = [](const Tally::Column& column) {
    const TallyField field =
        std::find_if(tally_fields().begin(), tally_fields().end(), [&](const auto& known) {
          return known.name == column.field;
        })->field;
    return is_supplement(field)                                         ? 2
           : field == TallyField::event || field == TallyField::comment ? 1
                                                                        : 0;
  };
  std::stable_sort(tally.columns.begin(), tally.columns.end(),
                   [&](const auto& a, const auto& b) { return place_of(a) < place_of(b); });
}

const std::vector<TallyValues::Column>& TallyValues::columns(TallyField field) const {
  return columns_.at(field);
}

std::optional<double> TallyValues::largest_bare_number(std::size_t column) {
  std::optional<double> largest;
  for (const std::size_t row : defect_rows_) {
    const std::string_view text = table_.cell(row, column);
    const auto ends = split_class(text);
    const auto number = numbers_.read(row, column,
                                      !ends                ? text
                                      : ends->high.empty() ? ends->low
                                                           : ends->high);
    if (number && number->suffix.empty()) largest = std::max(largest, std::optional(number->value));
  }
  return largest;
}

std::optional<TallyValues::Column> TallyValues::settle_unit(TallyField field,
                                                            const TallyColumn& place,
                                                            Tally& tally) {
  warn_of_deck_choices(field, place, tally);
  const Column stated{place, field, find_field_unit(place.symbol, field)};
  auto column = field == TallyField::clock ? settle_clock(stated)
                : stated.unit              ? stated
                                           : settle_from_cells(stated);
  const auto refuse = [&](const std::string& cause) {
    table_.fail(section_.header.first, place.index, cause);
  };
  if (stated.unit && stated.unit->is_relative && stated.unit->unit.scale < 1 &&
      !place.unit_is_from_deck) {
    const double largest = largest_bare_number(place.index).value_or(0);
    if (largest > 0 && largest <= wall_and_sizing_error) {
      refuse(fmt::format("{} is ambiguous: no {} is above {}; set units.{} = \"%\" or \"fraction\"",
                         in_quotes(place.header), name(field), wall_and_sizing_error, name(field)));
    }
  }
  if (column) return column;

  const bool is_only_depth = field == TallyField::remaining_wall && !has(TallyField::depth);
  const bool is_size =
      field == TallyField::depth || field == TallyField::length || field == TallyField::wall;
  if (((is_size || is_only_depth) && !has(field)) ||
      (place.is_from_deck && field != TallyField::clock)) {
    refuse(fmt::format(
        "the unit of {} is not known; give it in the deck, as in units.{} = \"{}\"",
        in_quotes(place.header), name(field),
        field == TallyField::depth ? "%" : unit_symbols(vocabulary_of(field).dimension)[0]));
  }
  // Without its place a feature is no safer, but without its pipe the deck's may be a stronger one.
  const std::string text = fmt::format("{} has no unit and was not used; set units.{}",
                                       in_quotes(place.header), name(field));
  if (field >= TallyField::distance || field == TallyField::width) {
    tally.notes.push_back(text);
  } else {
    tally.warn(text);
  }
  return std::nullopt;
}

std::optional<TallyValues::Column> TallyValues::settle_from_cells(Column column) {
  const std::size_t index = column.place.index;
  if (is_choice_of_units(column.place.symbol)) {
    constexpr double thickest_usual_wall = 40;  // A greater depth cannot be in mm.
    if (largest_bare_number(index) > thickest_usual_wall) {
      column.place.symbol = "%";
      column.unit = find_field_unit("%", column.field);
      return column;
    }
  }
  for (const std::size_t row : defect_rows_) {
    const std::string_view text = table_.cell(row, index);
    if (const auto station =
            column.field == TallyField::distance ? parse_station(text) : std::nullopt) {
      column.place.symbol = station->counts_thousands ? "m" : "ft";
      return column;
    }
    const auto number = numbers_.read(row, index);
    if (!number || split_class(text)) continue;
    if (!find_field_unit(number->suffix, column.field)) break;
    column.place.symbol = number->suffix;
    return column;
  }
  return std::nullopt;
}

/// Minutes never reach 60 and are written with two digits, which a workbook does not keep.
bool TallyValues::has_minutes_after_point(const TallyColumn& place) {
  constexpr std::size_t enough_to_tell = 10;  // Decimals all under 0.6 are then a 0.6% chance.
  std::size_t fractional = 0;
  bool has_two_digits = true;
  for (const std::size_t row : defect_rows_) {
    const auto number = numbers_.read(row, place.index);
    if (!number || !number->suffix.empty()) continue;
    const double minutes = 100 * (number->value - std::floor(number->value));
    if (minutes > 59.5 || std::abs(minutes - std::round(minutes)) > 1e-6) return false;
    if (minutes == 0) continue;
    ++fractional;
    const std::string_view text = table_.cell(row, place.index);
    has_two_digits = has_two_digits && text.find_first_of(".,") + 3 == text.size();
  }
  const bool is_said = vocabulary().hours_and_minutes.include(words_of(place.symbol));
  return fractional > 0 && (is_said || (!place.unit_is_from_deck &&
                                        (has_two_digits || fractional >= enough_to_tell)));
}

/// Bare numbers are hours, degrees, or the fractions of a day that spreadsheets keep times as.
std::optional<TallyValues::Column> TallyValues::settle_clock(Column column) {
  if (column.unit && column.unit->unit.scale != degrees_an_hour) return column;
  const auto largest = largest_bare_number(column.place.index);
  const auto in = [&](const char* symbol, double degrees) {
    column.place.symbol = symbol;
    column.unit = FieldUnit{{degrees}};
    return column;
  };
  if (!column.place.unit_is_from_deck) {
    if (!largest) return in("hh:mm", degrees_an_hour);
    if (*largest < 1) return in("days", 24 * degrees_an_hour);
    if (!column.unit && *largest > 24) return in("deg", 1);
    const std::string header = folded(column.place.header);
    if (!column.unit && header.find("clock") == header.npos && !header.starts_with("uhr"))
      return std::nullopt;
  }
  column.has_minutes_after_point = has_minutes_after_point(column.place);
  return in(column.has_minutes_after_point ? "hh.mm" : "hours", degrees_an_hour);
}

std::string_view TallyValues::text(std::size_t row, const Column& column) const {
  return table_.cell(row, column.place.index);
}

std::optional<Reading> TallyValues::convert(const CellNumber& number, const Column& column) const {
  const auto unit = number.suffix.empty() || (column.unit && number.suffix == column.place.symbol)
                        ? column.unit
                        : find_field_unit(number.suffix, column.field);
  if (!unit || (column.unit && unit->is_relative != column.unit->is_relative)) return std::nullopt;
  const double whole = std::floor(number.value);
  const double value = unit->unit.convert(
      column.has_minutes_after_point ? whole + (number.value - whole) / 0.6 : number.value);
  constexpr double beyond_any_pipeline = 1e9;
  if (std::abs(value) >= beyond_any_pipeline) return std::nullopt;
  return Reading{value, number.value, unit->is_relative};
}

/// A class of depth that is open towards the far side of the wall reaches it.
std::optional<Reading> TallyValues::find_class(std::size_t row, const Column& column) {
  const auto ends = split_class(text(row, column));
  if (!ends) return std::nullopt;
  auto low = numbers_.read(row, column.place.index, ends->low);
  const auto high = numbers_.read(row, column.place.index, ends->high);
  if (low.has_value() == ends->low.empty() || high.has_value() == ends->high.empty())
    return std::nullopt;
  if (low && high && low->suffix.empty()) low->suffix = high->suffix;
  const auto least = low ? convert(*low, column) : std::nullopt;
  const auto most = high ? convert(*high, column) : std::nullopt;
  if (low.has_value() != least.has_value() || high.has_value() != most.has_value() ||
      (least && most && least->value > most->value)) {
    return std::nullopt;
  }
  const bool is_remaining = column.field == TallyField::remaining_wall;
  std::optional<Reading> end = is_remaining ? least : most;
  if (!end && gives_depth(column.field) && (least || most))
    end = {is_remaining ? 0.0 : 1.0, 0, true};
  if (end) end->is_class = true;
  return end;
}

std::optional<Reading> TallyValues::find(std::size_t row, const Column& column) {
  const std::string_view cell = text(row, column);
  if (cell.empty()) return std::nullopt;
  if (column.field == TallyField::clock && cell.find_first_of(":h") < cell.size() - 1) {
    const auto hours = parse_clock_face(cell);
    if (hours || cell.find(':') != cell.npos) {
      return hours ? std::optional(Reading{degrees_an_hour * *hours}) : std::nullopt;
    }
  }
  if (const auto station =
          column.field == TallyField::distance ? parse_station(cell) : std::nullopt) {
    // "12+345" under "km" is 12 km and 345 m.
    const bool is_in_km = column.unit && column.unit->unit.scale == 1000;
    const char* const by_custom = station->counts_thousands ? "m" : "ft";
    if (column.unit && column.unit->unit.scale > 1 && !(is_in_km && station->counts_thousands)) {
      return std::nullopt;
    }
    return convert({station->value, column.unit && !is_in_km ? "" : by_custom}, column);
  }
  const auto number = numbers_.read(row, column.place.index);
  if (auto reading = number ? convert(*number, column) : std::nullopt) return reading;
  return column.field <= TallyField::width ? find_class(row, column) : std::nullopt;
}

std::optional<Reading> TallyValues::read(std::size_t row, const Column& column) {
  const auto reading = find(row, column);
  const std::string_view cell = text(row, column);
  if (reading || says_nothing(cell)) return reading;
  if (cell == uncalculated_formula || cell.starts_with('=')) {
    fail_to_read(
        row, column,
        "is a formula whose result is not stored; open the file in a spreadsheet and save it as "
        ".xlsx or CSV");
  }
  fail_to_read(row, column, fmt::format("is not a number in {}", column.place.symbol));
}

std::optional<double> TallyValues::read(std::size_t row, TallyField field) {
  const auto reading = has(field) ? read(row, columns(field).front()) : std::nullopt;
  return reading ? std::optional(reading->value) : std::nullopt;
}

std::optional<double> TallyValues::supplement(std::size_t row, TallyField field) {
  try {
    const auto reading = has(field) ? find(row, columns(field).front()) : std::nullopt;
    return reading ? std::optional(reading->value) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<double> TallyValues::place_in_order(std::size_t row) {
  if (has(TallyField::distance)) {
    const auto reading = find(row, columns(TallyField::distance).front());
    return reading ? std::optional(reading->value) : std::nullopt;
  }
  const auto field = section_.has(TallyField::distance) ? TallyField::distance : TallyField::joint;
  if (!section_.has(field)) return std::nullopt;
  const auto number = numbers_.read(row, section_.columns.at(field).front().index);
  return number ? std::optional(number->value) : std::nullopt;
}

void TallyValues::fail_to_read(std::size_t row, const Column& column,
                               std::string_view cause) const {
  try {
    fail(row, column, cause);
  } catch (const InputError& error) {
    throw UnreadableCell(error);
  }
}

void TallyValues::fail(std::size_t row, const Column& column, std::string_view cause) const {
  table_.fail(row, column.place.index,
              fmt::format("the {} {} under {} {}", name(column.field), in_quotes(text(row, column)),
                          in_quotes(column.place.header), cause));
}

}  // namespace pipebound::io
