#include "pipebound/io/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <numbers>
#include <string>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

struct NamedUnit {
  std::vector<std::string_view> spellings;  ///< The first is the usual symbol.
  Unit unit;
};

/// A symbol as it is compared: "% of WT" and "%_of_wt" are one, and so are "in." and "in".
std::string plain_symbol(std::string_view symbol) {
  std::string plain = folded(trim(symbol));
  std::erase_if(plain, [](char c) { return c == ' ' || c == '_' || c == '\n'; });
  if (plain.ends_with('.')) plain.pop_back();
  return plain;
}

struct UnitList {
  UnitList(std::initializer_list<NamedUnit> units) {
    for (const auto& [spellings, unit] : units) {
      usual_symbols.push_back(spellings.front());
      for (const std::string_view spelling : spellings) by_symbol[plain_symbol(spelling)] = unit;
    }
  }

  std::vector<std::string_view> usual_symbols;
  std::map<std::string, Unit, std::less<>> by_symbol;
};

constexpr double inch = 25.4;
constexpr double psi = 0.45359237 * 9.80665 / (inch * inch);

const UnitList& lengths() {
  static const UnitList units{
      {{"mm", "millimetre", "millimetres", "millimeter", "millimeters", "мм", "毫米", "χιλ"}, {1}},
      {{"cm", "см", "厘米"}, {10}},
      {{"m", "metre", "metres", "meter", "meters", "м", "米"}, {1e3}},
      {{"km", "км", "千米", "公里"}, {1e6}},
      {{"um", "µm", "micron", "microns", "мкм"}, {1e-3}},
      {{"in", "inch", "inches", "ins", "\"", "″", "”", "zoll", "pulg", "дюйм", "英寸"}, {inch}},
      {{"mil", "mils", "thou"}, {inch / 1000}},
      {{"ft", "foot", "feet", "'"}, {12 * inch}},
      {{"mi", "mile", "miles"}, {63360 * inch}}};
  return units;
}

const UnitList& pressures() {
  static const UnitList units{{{"MPa", "MPag", "N/mm2", "N/mm^2", "МПа", "Н/мм2", "兆帕"}, {1}},
                              {{"kPa", "kPag", "кПа"}, {1e-3}},
                              {{"Pa"}, {1e-6}},
                              {{"GPa"}, {1e3}},
                              {{"bar", "barg", "бар"}, {0.1}},
                              {{"psi", "psig"}, {psi}},
                              {{"ksi"}, {1000 * psi}},
                              {{"kgf/cm2", "kg/cm2", "кгс/см2"}, {0.0980665}}};
  return units;
}

const UnitList& durations() {
  static const UnitList units{{{"yr", "y", "a", "yrs", "year", "years", "год", "年"}, {1}},
                              {{"month", "months", "mo"}, {1.0 / 12}},
                              {{"week", "weeks"}, {7 / 365.25}},
                              {{"day", "days", "d"}, {1 / 365.25}}};
  return units;
}

const UnitList& temperatures() {
  static const UnitList units{
      {{"K", "kelvin"}, {1}},
      {{"degC", "\u00B0C", "\u00BAC", "\u2103", "C", "celsius"}, {1, 273.15}},
      {{"degF", "\u00B0F", "\u00BAF", "\u2109", "F", "fahrenheit"}, {5.0 / 9, 459.67 * 5 / 9}}};
  return units;
}

/// A percentage, which may say that it is of the wall, as in "%t", "pct_wt" and "% of wall".
bool is_percentage(std::string_view symbol) {
  const auto take = [&](std::initializer_list<std::string_view> words) {
    return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
      if (!symbol.starts_with(word)) return false;
      symbol.remove_prefix(word.size());
      return true;
    });
  };
  if (symbol == "wt%") return true;
  if (!take({"%", "percent", "perc", "pct"})) return false;
  take({"of", "."});
  take({"wallthickness", "wall", "nwt", "w.t", "wt", "t"});
  return symbol.empty();
}

const UnitList& angles() {
  static const UnitList units{{{"deg", "degree", "degrees", "\u00B0", "\u00BA", "град", "度"}, {1}},
                              {{"rad"}, {180 / std::numbers::pi}}};
  return units;
}

std::optional<Unit> look_up(std::string_view symbol, const UnitList& units, double factor = 1) {
  const auto found = units.by_symbol.find(symbol);
  if (found == units.by_symbol.end()) return std::nullopt;
  return Unit{found->second.scale * factor, found->second.offset};
}

std::optional<Unit> look_up_rate(std::string_view symbol) {
  if (symbol == "mpy") return Unit{inch / 1000};
  if (symbol == "mmpy") return Unit{1};
  const std::size_t slash = symbol.find('/');
  if (slash == std::string_view::npos) return std::nullopt;
  const auto length = look_up(symbol.substr(0, slash), lengths());
  const auto time = look_up(symbol.substr(slash + 1), durations());
  if (!length || !time) return std::nullopt;
  return Unit{length->scale / time->scale};
}

std::optional<Unit> look_up_per_length(std::string_view symbol) {
  if (symbol.starts_with('1')) symbol.remove_prefix(1);
  if (!symbol.starts_with('/')) return std::nullopt;
  const auto length = look_up(symbol.substr(1), lengths());
  return length ? std::optional(Unit{1 / length->scale}) : std::nullopt;
}

}  // namespace

std::optional<Unit> find_unit(std::string_view symbol, Dimension dimension) {
  const std::string plain = plain_symbol(symbol);
  switch (dimension) {
    case Dimension::none:
      return is_percentage(plain) ? std::optional(Unit{0.01}) : std::nullopt;
    case Dimension::percent:
      return is_percentage(plain) ? std::optional(Unit{1}) : std::nullopt;
    case Dimension::length:
      return look_up(plain, lengths());
    case Dimension::distance:
      return look_up(plain, lengths(), 1e-3);
    case Dimension::per_length:
      return look_up_per_length(plain);
    case Dimension::pressure:
      return look_up(plain, pressures());
    case Dimension::time:
      return look_up(plain, durations());
    case Dimension::rate:
      return look_up_rate(plain);
    case Dimension::temperature:
      return look_up(plain, temperatures());
    case Dimension::temperature_difference: {
      const auto unit = look_up(plain, temperatures());
      return unit ? std::optional(Unit{unit->scale}) : std::nullopt;
    }
    case Dimension::angle:
      return look_up(plain, angles());
  }
  return std::nullopt;
}

std::vector<std::string_view> unit_symbols(Dimension dimension) {
  switch (dimension) {
    case Dimension::none:
    case Dimension::percent:
      return {"%"};
    case Dimension::length:
      return lengths().usual_symbols;
    case Dimension::distance:
      return {"m", "km", "ft", "mi"};
    case Dimension::per_length:
      return {"1/mm", "1/in"};
    case Dimension::pressure:
      return pressures().usual_symbols;
    case Dimension::time:
      return durations().usual_symbols;
    case Dimension::rate:
      return {"mm/yr", "um/yr", "in/yr", "mpy"};
    case Dimension::temperature:
    case Dimension::temperature_difference:
      return temperatures().usual_symbols;
    case Dimension::angle:
      return angles().usual_symbols;
  }
  return {};
}

double parse_quantity(std::string_view text, Dimension dimension) {
  std::string_view rest = trim(text);
  if (rest.starts_with('+')) rest.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
  if (error != std::errc() || !std::isfinite(value)) {
    throw std::invalid_argument(fmt::format("expected a number, not {}", in_quotes(text)));
  }
  const std::string_view symbol = trim(rest.substr(end - rest.data()));
  if (symbol.empty()) return value;
  if (symbol.starts_with(',')) {
    throw std::invalid_argument(fmt::format(
        "the comma in {} is ambiguous; write decimals with a point and thousands without a mark",
        in_quotes(text)));
  }
  const auto unit = find_unit(symbol, dimension);
  if (!unit) {
    throw std::invalid_argument(fmt::format("{} is not a unit of this value; expected {}",
                                            in_quotes(symbol),
                                            fmt::join(unit_symbols(dimension), ", ")));
  }
  if (!std::isfinite(unit->convert(value))) {
    throw std::invalid_argument(fmt::format("{} is too large", in_quotes(text)));
  }
  return unit->convert(value);
}

}  // namespace pipebound::io
