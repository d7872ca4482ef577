#include "io/listing/words/cell_forms.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "io/listing/words/heading.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

constexpr std::string_view digits = "0123456789";

bool starts_with_digit(std::string_view text) {
  return !text.empty() && text[0] >= '0' && text[0] <= '9';
}

/// Takes the first of `marks` that the text starts with.
bool take_mark(std::string_view& text, std::initializer_list<std::string_view> marks) {
  for (const std::string_view mark : marks) {
    if (!text.starts_with(mark)) continue;
    text = trim(text.substr(mark.size()));
    return true;
  }
  return false;
}

/// A whole text as a number without marks between thousands, so that a comma is a decimal mark.
std::optional<double> parse_decimal(std::string_view text) {
  std::string plain(text);
  std::replace(plain.begin(), plain.end(), ',', '.');
  double value = 0;
  const char* const end = plain.data() + plain.size();
  const auto read = std::from_chars(plain.data(), end, value, std::chars_format::fixed);
  return starts_with_digit(text) && read.ec == std::errc() && read.ptr == end ? std::optional(value)
                                                                              : std::nullopt;
}

}  // namespace

bool says_nothing(std::string_view text) {
  constexpr std::size_t longest = 7;
  if (text.empty()) return true;
  if (text.size() > longest || starts_with_digit(text)) return false;
  while (take_mark(text, {"-", "–", "—"})) {
  }
  return text.empty() || vocabulary().no_value.include(words_of(text));
}

bool looks_like_number(std::string_view text) {
  take_mark(text, {"<=", ">=", "<", ">", "≤", "≥", "-", "−", "+", "."});
  if (!starts_with_digit(text)) return false;
  const std::size_t end = text.find_first_not_of("0123456789.,:+-/ eE");
  return end == std::string_view::npos || !unit_alone(text.substr(end)).empty();
}

std::optional<ClassEnds> split_class(std::string_view text) {
  if (take_mark(text, {"<=", "<", "≤", "＜"})) return ClassEnds{"", text};
  if (take_mark(text, {">=", ">", "≥", "＞"})) return ClassEnds{text, ""};
  if (!starts_with_digit(text)) return std::nullopt;
  if (text.ends_with('+')) return ClassEnds{text.substr(0, text.size() - 1), ""};
  for (const std::string_view mark : {"-", "–", "—", " to ", "...", "..", "…", "~"}) {
    const std::size_t at = text.find(mark);
    if (at == std::string_view::npos || text[at - 1] == 'e' || text[at - 1] == 'E') continue;
    std::string_view high = trim(text.substr(at + mark.size()));
    take_mark(high, {"<"});
    if (starts_with_digit(high)) return ClassEnds{trim(text.substr(0, at)), high};
  }
  return std::nullopt;
}

std::optional<Station> parse_station(std::string_view text) {
  const std::size_t plus = text.find('+');
  const std::size_t first = text.find_first_of(digits);
  if (plus == std::string_view::npos || first > plus) return std::nullopt;
  const std::string_view label = text.substr(0, first);
  if (words_of(label) != " " && !vocabulary().station.include(words_of(label))) return std::nullopt;

  const std::string_view rest = trim(text.substr(plus + 1));
  const std::size_t places = std::min(rest.find_first_not_of(digits), rest.size());
  const auto whole = parse_decimal(trim(text.substr(first, plus - first)));
  const auto part = parse_decimal(rest);
  if (!whole || !part || (places != 2 && places != 3)) return std::nullopt;
  const double value = *whole * (places == 2 ? 100 : 1000) + *part;
  return Station{label == "-" ? -value : value, places == 3};
}

std::optional<double> parse_clock_face(std::string_view text) {
  // A time that passed through a database comes with the first day of its calendar.
  if (take_mark(text, {"1899-12-30", "1899-12-31", "1900-01-00", "1900-01-01"})) {
    take_mark(text, {"T"});
  }
  double hours = 0;
  for (const double weight : {1.0, 1.0 / 60, 1.0 / 3600}) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789.,"), text.size());
    const auto part = parse_decimal(text.substr(0, end));
    if (!part || *part > (weight == 1 ? 24 : 60)) return std::nullopt;
    hours += weight * *part;
    text.remove_prefix(end);
    if (text.size() < 2 || !take_mark(text, {":", "h"})) break;
  }
  const std::string rest = lower_case(trim(text));
  if (!rest.empty() && rest != "am" && rest != "pm" && rest != "h") return std::nullopt;
  return hours;
}

}  // namespace pipebound::io
