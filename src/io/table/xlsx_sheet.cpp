#include "io/table/xlsx_sheet.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

/// Gathers the text of a cell or a shared string: its value or its runs, without phonetic hints.
class CellTextHandler : public XmlHandler {
 public:
  explicit CellTextHandler(const XmlArchive& archive) : archive_(archive) {}

  void text(std::string_view piece) override {
    if (!in_text_) return;
    text_ += piece;
    if (text_.size() > 4 * table_limits::cell_bytes) archive_.fail("a cell is too long");
  }

 protected:
  void follow(std::string_view element, bool opens) {
    if (element == "rPh") in_hint_ = opens;
    in_text_ = opens && !in_hint_ && (element == "v" || element == "t");
  }

  std::string& gathered() { return text_; }

  const XmlArchive& archive() const { return archive_; }

 private:
  const XmlArchive& archive_;
  std::string text_;
  bool in_text_ = false, in_hint_ = false;
};

class SharedStringHandler : public CellTextHandler {
 public:
  SharedStringHandler(const XmlArchive& archive, WorkbookShared& shared)
      : CellTextHandler(archive), shared_(shared) {}

  void open(std::string_view element, const XmlAttributes& /*attributes*/) override {
    follow(element, true);
  }

  void close(std::string_view element) override {
    follow(element, false);
    if (element != "si") return;
    shared_.string_text += gathered();
    shared_.string_ends.push_back(static_cast<std::uint32_t>(shared_.string_text.size()));
    gathered().clear();
  }

 private:
  WorkbookShared& shared_;
};

NumberStyle style_of_code(std::string_view code) {
  std::string symbols;  // Without literal text, colours and conditions.
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || (code[i] == '[' && code.substr(i + 1, 1) != "h")) {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      symbols += code[i];
    }
  }
  symbols = lower_case(symbols);
  if (symbols.find('%') != std::string::npos) return NumberStyle::percent;
  if (symbols.find_first_of("dy") != std::string::npos) return NumberStyle::date;
  return symbols.find('h') != std::string::npos ? NumberStyle::time : NumberStyle::plain;
}

NumberStyle style_of_built_in(std::size_t id) {
  if (id == 9 || id == 10) return NumberStyle::percent;
  if ((id >= 14 && id <= 17) || id == 22) return NumberStyle::date;
  return (id >= 18 && id <= 21) || id == 46 ? NumberStyle::time : NumberStyle::plain;
}

class StyleHandler : public XmlHandler {
 public:
  explicit StyleHandler(std::vector<NumberStyle>& styles) : styles_(styles) {}

  void open(std::string_view element, const XmlAttributes& attributes) override {
    const std::size_t id = parse_whole_text<std::uint16_t>(attributes["numFmtId"]).value_or(0);
    if (element == "numFmt") custom_.emplace(id, style_of_code(attributes["formatCode"]));
    if (element == "cellXfs") in_cell_formats_ = true;
    if (element == "xf" && in_cell_formats_) {
      styles_.push_back(custom_.contains(id) ? custom_[id] : style_of_built_in(id));
    }
  }

  void close(std::string_view element) override {
    if (element == "cellXfs") in_cell_formats_ = false;
  }

 private:
  std::vector<NumberStyle>& styles_;
  std::map<std::size_t, NumberStyle> custom_;
  bool in_cell_formats_ = false;
};

/// A number as the sheet shows it, but unrounded: a cell that shows 25% holds 0.25.
std::string show_styled(double value, NumberStyle style, bool counts_from_1904) {
  using namespace std::chrono;
  if (style == NumberStyle::percent) return fmt::format("{:.15g}%", 100 * value);
  constexpr double last_day = 2'958'465;
  if (!(value >= 0 && value <= last_day)) return "#####";
  if (style == NumberStyle::time || value < 1) {
    const long total = std::lround(value * 86'400);
    return fmt::format("{:02}:{:02}:{:02}", total / 3600, total / 60 % 60, total % 60);
  }
  const sys_days epoch = counts_from_1904 ? 1904y / 1 / 1 : 1899y / 12 / 30;
  const year_month_day date(epoch + days(static_cast<int>(value)));
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

/// A cell such as "C12".
struct CellReference {
  explicit CellReference(std::string_view text) {
    constexpr std::size_t most_letters = 4;
    std::size_t letters = 0;
    for (; letters < std::min(text.size(), most_letters) && text[letters] >= 'A'; ++letters) {
      column = 26 * column + (text[letters] - 'A' + 1);
    }
    row = parse_whole_text<std::uint32_t>(text.substr(letters)).value_or(0);
  }

  std::size_t column = 0, row = 0;  ///< From 1; 0 if not given.
};

/// By the number of its first row and then by column: the last row of each merged range.
using MergedRanges = std::map<std::size_t, std::map<std::size_t, std::size_t>>;

Table filled_down(const Table& table, const MergedRanges& merged) {
  struct Source {
    std::size_t row, last_number;
  };
  std::map<std::size_t, Source> open;  // By column.
  Table filled(table.name(), table.format());
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::size_t number = table.row_number(row);
    std::erase_if(open, [&](const auto& entry) { return entry.second.last_number < number; });
    if (const auto starting = merged.find(number); starting != merged.end()) {
      for (const auto& [column, last] : starting->second) open[column] = {row, last};
    }
    const std::size_t width =
        std::max(table.width(row), open.empty() ? 0 : open.rbegin()->first + 1);
    for (std::size_t column = 0; column < width; ++column) {
      const auto range = open.find(column);
      const std::size_t from = range == open.end() ? row : range->second.row;
      filled.add_cell(column, table.cell(from, column), table.is_stored_number(from, column));
    }
    filled.end_row(number);
  }
  return filled;
}

class SheetHandler : public CellTextHandler {
 public:
  SheetHandler(const XmlArchive& archive, const WorkbookShared& shared, Table& table,
               std::size_t enough_rows)
      : CellTextHandler(archive), shared_(shared), table_(table), enough_rows_(enough_rows) {}

  void open(std::string_view element, const XmlAttributes& attributes) override {
    follow(element, true);
    if (element == "c") {
      open_cell(attributes);
    } else if (element == "f") {
      has_formula_ = true;
    } else if (element == "row") {
      row_ = parse_whole_text<std::uint32_t>(attributes["r"]).value_or(row_ + 1);
      column_ = 0;
    } else if (element == "mergeCell") {
      note_merged(attributes["ref"]);
    }
  }

  void close(std::string_view element) override {
    follow(element, false);
    if (element == "c") {
      close_cell();
      ++column_;
    } else if (element == "row") {
      table_.end_row(row_);
    }
  }

  bool is_done() const override { return table_.size() >= enough_rows_; }

  const MergedRanges& merged() const { return merged_; }

 private:
  void note_merged(std::string_view range) {
    const CellReference first(range.substr(0, range.find(':')));
    const CellReference last(range.substr(range.find(':') + 1));
    if (last.row > first.row && first.column > 0 && first.column <= table_limits::columns) {
      merged_[first.row][first.column - 1] = last.row;
    }
  }

  void open_cell(const XmlAttributes& attributes) {
    if (const CellReference cell(attributes["r"]); cell.column > 0) column_ = cell.column - 1;
    type_ = attributes["t"];
    const std::size_t style = parse_whole_text<std::size_t>(attributes["s"]).value_or(0);
    style_ = style < shared_.styles.size() ? shared_.styles[style] : NumberStyle::plain;
    has_formula_ = false;
    gathered().clear();
  }

  void close_cell() {
    const std::string_view value = trim(gathered());
    const bool lacks_result = shared_.awaits_calculation ? value.empty() || value == "0"
                                                         : value.empty() && type_ != "str";
    if (has_formula_ && lacks_result) return table_.add_cell(column_, uncalculated_formula);
    if (value.empty()) return;
    if (type_ == "s") {
      table_.add_cell(column_, shared_string(value));
    } else if (type_ == "b") {
      table_.add_cell(column_, value == "0" ? "false" : "true");
    } else if (!type_.empty() && type_ != "n") {
      table_.add_cell(column_, value);
    } else if (style_ == NumberStyle::plain) {
      table_.add_cell(column_, value, true);
    } else {
      const double number = parse_whole_text<double>(value).value_or(NAN);
      table_.add_cell(column_, show_styled(number, style_, shared_.counts_from_1904), true);
    }
  }

  std::string_view shared_string(std::string_view reference) const {
    const std::size_t index = parse_whole_text<std::size_t>(reference).value_or(SIZE_MAX);
    if (index >= shared_.string_ends.size()) {
      archive().fail(fmt::format("the workbook is damaged: row {} refers to lost text", row_));
    }
    const std::size_t start = index == 0 ? 0 : shared_.string_ends[index - 1];
    return std::string_view(shared_.string_text).substr(start, shared_.string_ends[index] - start);
  }

  const WorkbookShared& shared_;
  Table& table_;
  std::size_t enough_rows_;
  std::uint32_t row_ = 0;
  std::size_t column_ = 0;
  std::string type_;
  NumberStyle style_ = NumberStyle::plain;
  bool has_formula_ = false;
  MergedRanges merged_;
};

}  // namespace

void read_shared_strings(XmlArchive& archive, const std::string& part, WorkbookShared& shared) {
  SharedStringHandler handler(archive, shared);
  archive.read(part, handler);
}

void read_styles(XmlArchive& archive, const std::string& part, WorkbookShared& shared) {
  StyleHandler handler(shared.styles);
  archive.read(part, handler);
}

void read_sheet(XmlArchive& archive, const std::string& part, const WorkbookShared& shared,
                Table& table, std::size_t enough_rows) {
  SheetHandler handler(archive, shared, table, enough_rows);
  archive.read(part, handler);
  if (!handler.merged().empty()) table = filled_down(table, handler.merged());
}

}  // namespace pipebound::io
