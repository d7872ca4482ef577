// CSV after RFC 4180, with the liberties that spreadsheets take.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/table/table_formats.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

class CsvScanner {
 public:
  CsvScanner(std::string_view text, Table& table) : rest_(text), table_(table) {}

  /// Reads until the table has `most_rows`, or the text ends.
  void read(std::size_t first_number, std::size_t most_rows) {
    for (number_ = first_number; !rest_.empty() && table_.size() < most_rows; ++number_) {
      std::size_t column = 0;
      do {
        table_.add_cell(column++, field());
      } while (take_separator());
      table_.end_row(number_, column);
    }
  }

 private:
  bool ends_field(char c) const { return c == '\n' || c == table_.separator(); }

  /// Passes the character after a field, and says whether its row goes on.
  bool take_separator() {
    if (rest_.empty()) return false;
    const bool goes_on = rest_.front() != '\n';
    rest_.remove_prefix(1);
    return goes_on;
  }

  std::size_t skip_spaces(std::size_t at) const {
    while (at < rest_.size() && rest_[at] == ' ') ++at;
    return at;
  }

  std::string_view field() {
    const std::size_t start = skip_spaces(0);
    if (start < rest_.size() && rest_[start] == '"' && read_quoted(start)) return unquoted_;
    std::size_t end = start;
    while (end < rest_.size() && !ends_field(rest_[end])) ++end;
    const std::string_view text = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return text;
  }

  /// False for a field that only begins with a quoted word, such as `"A" side`.
  bool read_quoted(std::size_t opening) {
    unquoted_.clear();
    std::size_t at = opening + 1;
    while (true) {
      const std::size_t quote = rest_.find('"', at);
      if (quote == std::string_view::npos) refuse_open_quote();
      unquoted_ += rest_.substr(at, quote - at);
      at = quote + 1;
      if (at == rest_.size() || rest_[at] != '"') break;
      unquoted_ += rest_[at++];
    }
    at = skip_spaces(at);
    if (at < rest_.size() && !ends_field(rest_[at])) {
      const auto ends = [&](char c) { return ends_field(c); };
      if (std::any_of(unquoted_.begin(), unquoted_.end(), ends)) refuse_open_quote();
      return false;
    }
    rest_.remove_prefix(at);
    return true;
  }

  [[noreturn]] void refuse_open_quote() const {
    table_.fail(fmt::format("row {}: a quotation mark is opened and not closed", number_));
  }

  std::string_view rest_;
  Table& table_;
  std::size_t number_ = 0;
  std::string unquoted_;
};

/// How many of the first rows have the commonest number of fields, if that is more than one.
std::size_t separator_score(std::string_view text, char separator) {
  constexpr std::size_t sample_rows = 300;
  Table sample("", "", separator);
  try {
    CsvScanner(text.substr(0, std::size_t{1} << 20), sample).read(1, sample_rows);
  } catch (const InputError&) {
    if (sample.size() == 0) return 0;  // Else judge by the rows before the fault.
  }
  const auto is_digits = [](std::string_view cell) {
    return !cell.empty() && cell.find_first_not_of("0123456789") == std::string_view::npos;
  };
  std::map<std::size_t, std::size_t> rows_by_fields;
  bool has_header = false;
  std::size_t best = 0;
  for (std::size_t row = 0; row < sample.size(); ++row) {
    if (sample.fields(row) < 2) continue;
    // One column with decimal commas has no row above its numbers that splits too.
    has_header = has_header || !is_digits(sample.cell(row, 0)) || !is_digits(sample.cell(row, 1));
    if (has_header) best = std::max(best, ++rows_by_fields[sample.fields(row)]);
  }
  return best;
}

/// '\0' for a table of one column. The comma comes last, so that it loses a tie: it is the one
/// separator that also stands inside numbers.
char detect_separator(std::string_view text) {
  char best = '\0';
  std::size_t best_score = 0;
  for (const char separator : {'\t', ';', '|', ','}) {
    const std::size_t score = separator_score(text, separator);
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  return best;
}

/// How many of the first cells with letters beyond ASCII the reader knows.
std::size_t count_known_cells(std::string_view text, const TableOptions& options) {
  constexpr std::size_t cells_judged = 500;
  std::size_t judged = 0;
  std::size_t known = 0;
  while (!text.empty() && judged < cells_judged) {
    const std::string_view cell = text.substr(0, text.find_first_of(",;\t|\"\r\n"));
    text.remove_prefix(std::min(cell.size() + 1, text.size()));
    if (std::all_of(cell.begin(), cell.end(), [](unsigned char c) { return c < 0x80; })) continue;
    ++judged;
    known += options.is_known(trim(cell)) ? 1 : 0;
  }
  return known;
}

std::string describe_separator(char separator) {
  if (separator == '\0') return "one column";
  return separator == '\t' ? "separated by tabs" : fmt::format("separated by \"{}\"", separator);
}

}  // namespace

Table parse_csv(std::string bytes, const std::string& name, const TableOptions& options) {
  TextJudge judge;
  if (options.is_known)
    judge = [&](std::string_view start) { return count_known_cells(start, options); };
  const Text decoded = decode_text(std::move(bytes), name, options.encoding, judge);
  std::string_view text = decoded.content;
  char separator = options.separator;
  std::size_t first_number = 1;
  if (lower_case(text.substr(0, 4)) == "sep=" && text.find('\n') == 5) {  // Excel's hint.
    if (separator == '\0') separator = text[4];
    text.remove_prefix(6);
    ++first_number;
  }
  if (separator == '\0') separator = detect_separator(text);

  Table table(name, fmt::format("{} text, {}", decoded.encoding, describe_separator(separator)),
              separator);
  if (options.encoding.empty() && !decoded.encoding.starts_with("UTF")) {
    table.set_guessed_encoding(decoded.encoding);
  }
  CsvScanner(text, table).read(first_number, SIZE_MAX);
  return table;
}

}  // namespace pipebound::io
