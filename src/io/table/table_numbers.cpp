#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pipebound/io/table.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using namespace std::string_view_literals;

std::size_t count_digits(std::string_view text) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  return std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
}

/// Moves the leading digits of `text` to `plain`, and counts them.
std::size_t take_digits(std::string_view& text, std::string& plain) {
  const std::size_t count = count_digits(text);
  plain += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

/// Passes a mark between thousands, if one stands before exactly three digits.
bool take_thousands_mark(std::string_view& text, char decimal) {
  if (text.starts_with(decimal)) return false;
  for (const std::string_view mark : {decimal == '.' ? ","sv : "."sv, " "sv, "'"sv, "\u00A0"sv,
                                      "\u202F"sv, "\u2009"sv, "\u2019"sv}) {
    if (text.starts_with(mark) && count_digits(text.substr(mark.size())) == 3) {
      text.remove_prefix(mark.size());
      return true;
    }
  }
  return false;
}

void take_exponent(std::string_view& text, std::string& plain) {
  if (text.size() < 2 || (text[0] != 'e' && text[0] != 'E')) return;
  const std::size_t lead = text[1] == '+' || text[1] == '-' ? 2 : 1;
  if (count_digits(text.substr(lead)) == 0) return;
  plain += text.substr(0, lead);
  text.remove_prefix(lead);
  take_digits(text, plain);
}

/// The quick way, for the usual cell: one that starts with a digit and is all a C++ number.
std::optional<CellNumber> parse_bare(std::string_view text) {
  if (text.empty() || text[0] < '0' || text[0] > '9') return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return CellNumber{value, {}};
}

/// Whether the text has a comma, or a point that could stand between thousands.
bool may_have_decimal_comma(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ',' || (text[i] == '.' && count_digits(text.substr(i + 1)) == 3)) return true;
  }
  return false;
}

std::optional<CellNumber> parse_with_decimal(std::string_view text, char decimal) {
  if (const auto bare = decimal == '.' ? parse_bare(text) : std::nullopt) return bare;
  std::string plain;
  for (const std::string_view sign : {"-"sv, "\u2212"sv, "+"sv}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(sign.size());
    if (sign != "+") plain += '-';
    break;
  }
  const bool leading_zero = text.starts_with('0');
  const std::size_t first_group = take_digits(text, plain);
  if (first_group >= 1 && first_group <= 3 && !leading_zero) {
    while (!text.empty() && take_thousands_mark(text, decimal)) take_digits(text, plain);
  }
  if (text.starts_with(decimal)) {
    text.remove_prefix(1);
    plain += '.';
    take_digits(text, plain);
  }
  take_exponent(text, plain);

  double value = 0;
  const auto error = std::from_chars(plain.data(), plain.data() + plain.size(), value).ec;
  const std::string_view suffix = trim(text);
  if (error != std::errc() || !std::isfinite(value) || count_digits(suffix) > 0 ||
      suffix.starts_with('.') || suffix.starts_with(',')) {
    return std::nullopt;
  }
  return CellNumber{value, suffix};
}

/// Which decimal marks the cells of a table prove by being numbers with no other.
struct DecimalEvidence {
  bool point = false, comma = false;

  void add(const Table& table, std::size_t row, std::size_t column) {
    const std::string_view text = table.cell(row, column);
    if (text.find_first_of(".,") == std::string_view::npos) return;
    if (table.is_stored_number(row, column)) return;
    const auto with_point = parse_with_decimal(text, '.');
    const auto with_comma = parse_with_decimal(text, ',');
    const auto is_bare = [](const auto& number) { return number && number->suffix.size() <= 3; };
    point = point || (is_bare(with_point) && !with_comma);
    comma = comma || (is_bare(with_comma) && !with_point);
  }
};

}  // namespace

NumberReader::NumberReader(const Table& table, char decimal) : table_(table), decimal_(decimal) {}

void NumberReader::settle_by(std::vector<std::size_t> rows) {
  settling_rows_ = std::move(rows);
  column_decimals_.clear();
}

std::optional<CellNumber> NumberReader::read(std::size_t row, std::size_t column) {
  return read(row, column, table_.cell(row, column));
}

std::optional<CellNumber> NumberReader::read(std::size_t row, std::size_t column,
                                             std::string_view text) {
  if (table_.is_stored_number(row, column)) return parse_with_decimal(text, '.');
  if (decimal_ != '\0') return parse_with_decimal(text, decimal_);

  const auto with_point = parse_with_decimal(text, '.');
  if (!may_have_decimal_comma(text)) return with_point;
  const auto with_comma = parse_with_decimal(text, ',');
  if (!with_point || !with_comma || with_point->value == with_comma->value) {
    return with_point ? with_point : with_comma;
  }
  const char decimal = decimal_of(column);
  if (decimal == ',') return with_comma;
  const bool is_plain_csv = table_.separator() == ',' && text.find(',') == std::string_view::npos;
  if (decimal == '.' || is_plain_csv) return with_point;
  table_.fail(row, column,
              fmt::format("{} is ambiguous: it may be {} or {}; set decimal = \".\" or \",\"",
                          in_quotes(text), with_point->value, with_comma->value));
}

char NumberReader::decimal_of(std::size_t column) {
  if (const auto known = column_decimals_.find(column); known != column_decimals_.end()) {
    return known->second;
  }
  DecimalEvidence evidence;
  const std::size_t rows = settling_rows_ ? settling_rows_->size() : table_.size();
  const auto row = [&](std::size_t i) { return settling_rows_ ? (*settling_rows_)[i] : i; };
  for (std::size_t i = 0; i < rows; ++i) evidence.add(table_, row(i), column);
  if (!evidence.point && !evidence.comma) {
    constexpr std::size_t sample_rows = 20'000;
    for (std::size_t i = 0; i < std::min(rows, sample_rows); ++i) {
      for (std::size_t other = 0; other < table_.width(row(i)); ++other) {
        evidence.add(table_, row(i), other);
      }
    }
  }
  const char proved = evidence.point ? '.' : ',';
  return column_decimals_[column] = evidence.point == evidence.comma ? '\0' : proved;
}

}  // namespace pipebound::io
