// Finds the parts of an .xlsx workbook.
#include <algorithm>
#include <utility>

#include "io/table/table_formats.hpp"
#include "io/table/xlsx_sheet.hpp"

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
  Workbook(const std::string& bytes, const std::string& name) : archive_(bytes, name) {
    const std::string main_part = find_main_part();
    const std::vector<Relationship> parts = read_relationships(archive_, main_part);
    list_sheets(main_part, parts);
    for (const Relationship& related : parts) {
      if (related.type == "sharedStrings") read_shared_strings(archive_, related.part, shared_);
      if (related.type == "styles") read_styles(archive_, related.part, shared_);
    }
  }

  const std::vector<Sheet>& sheets() const { return sheets_; }

 private:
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
      const auto is_set = [&](std::string_view name) {
        return attributes[name] == "1" || attributes[name] == "true";
      };
      if (element == "workbookPr") shared_.counts_from_1904 = is_set("date1904");
      if (element == "calcPr") shared_.awaits_calculation = is_set("fullCalcOnLoad");
      if (element != "sheet") return;
      if (sheets_.size() >= most_workbook_parts) archive_.fail("the workbook has too many sheets");
      const auto related = std::find_if(parts.begin(), parts.end(), [&](const Relationship& part) {
        return part.id == attributes["id"] && part.type == "worksheet";
      });
      if (related == parts.end()) return;
      sheets_.push_back({std::string(attributes["name"]), attributes["state"].ends_with("idden"),
                         [this, part = related->part](Table& table, std::size_t enough_rows) {
                           read_sheet(archive_, part, shared_, table, enough_rows);
                         }});
    });
    archive_.read(main_part, handler);
  }

  XmlArchive archive_;
  std::vector<Sheet> sheets_;
  WorkbookShared shared_;
};

}  // namespace

Table parse_xlsx(const std::string& bytes, const std::string& name, const TableOptions& options) {
  Workbook workbook(bytes, name);
  return read_chosen_sheet(workbook.sheets(), name, "xlsx workbook", options);
}

}  // namespace pipebound::io
