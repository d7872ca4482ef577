// Finds the parts of a workbook and chooses its sheet.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/table_formats.hpp"
#include "io/xlsx_sheet.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

constexpr std::size_t most_workbook_parts = 2000;

struct Relationship {
  std::string id, type, part;
};

/// Calls a function at each opening tag.
class OpeningHandler : public XmlHandler {
 public:
  using Call = std::function<void(std::string_view, const XmlAttributes&)>;
  explicit OpeningHandler(Call call) : call_(std::move(call)) {}
  void open(std::string_view element, const XmlAttributes& attributes) override {
    call_(element, attributes);
  }

 private:
  Call call_;
};

/// The parts that `owner` refers to; the package's own if it is empty.
std::vector<Relationship> read_relationships(XmlArchive& archive,
                                             const std::filesystem::path& owner) {
  const std::filesystem::path folder = owner.parent_path();
  const std::string part = (folder / "_rels" / owner.filename()).string() + ".rels";
  std::vector<Relationship> found;
  OpeningHandler handler([&](std::string_view element, const XmlAttributes& attributes) {
    if (element != "Relationship") return;
    if (found.size() >= most_workbook_parts) archive.fail("the workbook has too many parts");
    const std::string_view type = attributes["Type"];
    found.push_back({std::string(attributes["Id"]), std::string(type.substr(type.rfind('/') + 1)),
                     (folder / attributes["Target"]).lexically_normal().relative_path().string()});
  });
  if (archive.has(part)) archive.read(part, handler);
  return found;
}

class Workbook {
 public:
  Workbook(const std::string& bytes, const std::string& name) : archive_(bytes, name), name_(name) {
    const std::string main_part = find_main_part();
    const std::vector<Relationship> parts = read_relationships(archive_, main_part);
    list_sheets(main_part, parts);
    for (const Relationship& related : parts) {
      if (related.type == "sharedStrings") read_shared_strings(archive_, related.part, shared_);
      if (related.type == "styles") read_styles(archive_, related.part, shared_);
    }
  }

  Table read(const TableOptions& options) {
    return read_rows(options.sheet.empty() ? only_sheet(options) : named_sheet(options.sheet),
                     SIZE_MAX);
  }

 private:
  struct Sheet {
    std::string name, part;
    bool is_hidden = false;
  };

  std::string find_main_part() {
    std::string part = "xl/workbook.xml";
    for (const Relationship& related : read_relationships(archive_, "")) {
      if (related.type == "officeDocument") part = related.part;
    }
    if (!part.ends_with(".xml") || !archive_.has(part)) {
      archive_.fail("is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV");
    }
    return part;
  }

  void list_sheets(const std::string& main_part, const std::vector<Relationship>& parts) {
    OpeningHandler handler([&](std::string_view element, const XmlAttributes& attributes) {
      if (element == "workbookPr") {
        shared_.counts_from_1904 =
            attributes["date1904"] == "1" || attributes["date1904"] == "true";
      }
      if (element != "sheet") return;
      if (sheets_.size() >= most_workbook_parts) archive_.fail("the workbook has too many sheets");
      const auto related = std::find_if(parts.begin(), parts.end(), [&](const Relationship& part) {
        return part.id == attributes["id"] && part.type == "worksheet";
      });
      if (related == parts.end()) return;
      sheets_.push_back(
          {std::string(attributes["name"]), related->part, attributes["state"].ends_with("idden")});
    });
    archive_.read(main_part, handler);
    if (sheets_.empty()) archive_.fail("the workbook has no sheet");
  }

  const Sheet& named_sheet(const std::string& wanted) const {
    std::vector<std::string_view> names;
    for (const Sheet& sheet : sheets_) {
      if (lower_case(trim(sheet.name)) == lower_case(trim(wanted))) return sheet;
      names.push_back(sheet.name);
    }
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (wanted == std::to_string(i + 1)) return sheets_[i];
    }
    archive_.fail(fmt::format("has no sheet {}; its sheets are \"{}\"", in_quotes(wanted),
                              fmt::join(names, "\", \"")));
  }

  const Sheet& only_sheet(const TableOptions& options) {
    constexpr std::size_t preview_rows = 300;
    if (sheets_.size() == 1) return sheets_.front();
    std::vector<std::string> filled;
    std::vector<std::string> wanted;
    for (const Sheet& sheet : sheets_) {
      if (sheet.is_hidden) continue;
      const Table preview = read_rows(sheet, preview_rows);
      if (preview.size() == 0) continue;
      filled.push_back(sheet.name);
      if (!options.is_wanted || options.is_wanted(preview)) wanted.push_back(sheet.name);
    }
    if (filled.empty()) archive_.fail("the workbook's visible sheets are empty");
    const std::vector<std::string>& candidates = wanted.empty() ? filled : wanted;
    if (candidates.size() == 1) return named_sheet(candidates.front());
    archive_.fail(fmt::format("has several sheets; choose with sheet = \"{}\"",
                              fmt::join(candidates, "\" or \"")));
  }

  Table read_rows(const Sheet& sheet, std::size_t enough_rows) {
    Table table(fmt::format("{}, sheet {}", name_, in_quotes(sheet.name)), "xlsx workbook");
    read_sheet(archive_, sheet.part, shared_, table, enough_rows);
    return table;
  }

  XmlArchive archive_;
  std::string name_;
  std::vector<Sheet> sheets_;
  WorkbookShared shared_;
};

}  // namespace

Table parse_xlsx(const std::string& bytes, const std::string& name, const TableOptions& options) {
  return Workbook(bytes, name).read(options);
}

}  // namespace pipebound::io
