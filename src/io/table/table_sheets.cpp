// Chooses the sheet of a workbook.
#include <fmt/format.h>

#include "io/table/table_formats.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

class SheetChooser {
 public:
  SheetChooser(const std::vector<Sheet>& sheets, const std::string& name, const std::string& format)
      : sheets_(sheets), name_(name), format_(format) {}

  Table read(const Sheet& sheet, std::size_t enough_rows) const {
    Table table(fmt::format("{}, sheet {}", name_, in_quotes(sheet.name)), format_);
    sheet.read(table, enough_rows);
    return table;
  }

  const Sheet& named(const std::string& wanted) const {
    std::vector<std::string_view> names;
    for (const Sheet& sheet : sheets_) {
      if (folded(trim(sheet.name)) == folded(trim(wanted))) return sheet;
      names.push_back(sheet.name);
    }
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (wanted == std::to_string(i + 1)) return sheets_[i];
    }
    fail(fmt::format("has no sheet {}; its sheets are \"{}\"", in_quotes(wanted),
                     fmt::join(names, "\", \"")));
  }

  const Sheet& only_wanted(const TableOptions& options) const {
    constexpr std::size_t preview_rows = 300;
    if (sheets_.empty()) fail("the workbook has no sheet");
    if (sheets_.size() == 1) return sheets_.front();
    std::vector<std::string> filled;
    std::vector<std::string> wanted;
    for (const Sheet& sheet : sheets_) {
      if (sheet.is_hidden) continue;
      const Table preview = read(sheet, preview_rows);
      if (preview.size() == 0) continue;
      filled.push_back(sheet.name);
      if (!options.is_wanted || options.is_wanted(preview)) wanted.push_back(sheet.name);
    }
    if (filled.empty()) fail("the workbook's visible sheets are empty");
    const std::vector<std::string>& candidates = wanted.empty() ? filled : wanted;
    if (candidates.size() == 1) return named(candidates.front());
    fail(fmt::format("has several sheets; choose with sheet = \"{}\"",
                     fmt::join(candidates, "\" or \"")));
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", name_, cause));
  }

  const std::vector<Sheet>& sheets_;
  const std::string& name_;
  const std::string& format_;
};

}  // namespace

Table read_chosen_sheet(const std::vector<Sheet>& sheets, const std::string& name,
                        const std::string& format, const TableOptions& options) {
  const SheetChooser chooser(sheets, name, format);
  return chooser.read(
      options.sheet.empty() ? chooser.only_wanted(options) : chooser.named(options.sheet),
      SIZE_MAX);
}

}  // namespace pipebound::io
