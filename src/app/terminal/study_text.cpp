#include "app/terminal/study_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/terminal/text_table.hpp"
#include "io/wording/digs.hpp"

namespace pipebound::app {
namespace {

using io::Json;

std::string tolerable_text(const Json& summary) {
  std::string text;
  for (const auto& row : tolerable_level_rows(summary, Naming::key))
    text += fmt::format("  {}: {}\n", row[0], row[1]);
  if (text.empty()) return text;
  return fmt::format("\nGreatest imprecision at which the upper Pf stays within {:g}\n{}",
                     summary["settings"]["max_pf"].get<double>(), text);
}

std::string if_known_text(const Json& study_case) {
  if (!study_case.contains("if_known")) return "";
  std::vector<Json> entries = study_case["if_known"];
  const bool has_cost = entries.front().contains("cost");
  const auto worst = [has_cost](const Json& entry) {
    return entry[has_cost ? "cost" : "pf"]["upper"]["value"].get<double>();
  };
  std::stable_sort(entries.begin(), entries.end(),
                   [&](const Json& a, const Json& b) { return worst(a) < worst(b); });
  std::vector<std::string> headings{"if this were known", "Pf"};
  if (has_cost) headings.emplace_back("cost");
  TextTable table(headings);
  for (const Json& entry : entries) {
    std::vector<std::string> cells{entry["variable"], range_of(entry["pf"])};
    if (has_cost) cells.push_back(range_of(entry["cost"]));
    table.add_row(cells);
  }
  return fmt::format("\nWhat to measure next, for {}, most useful first\n{}",
                     keyed_title(study_case), table.text());
}

std::string spread_text(const Json& summary) {
  if (!summary.contains("spread")) return "";
  TextTable table({"imprecision", "of", "between codes, nominal", "within one code, widest"});
  for (const auto& row : spread_rows(summary)) table.add_row(row);
  return "\nSpread from the choice of code and from the parameters\n" + table.text();
}

}  // namespace

std::string imprecision_text(const Json& summary) {
  std::string text = spread_text(summary) + tolerable_text(summary);
  for (const Json& study_case : summary["cases"]) text += if_known_text(study_case);
  return text;
}

std::string rules_text(const Field& summary) {
  const Field rules = summary["rules"];
  if (!rules) return "";
  Rows rows = condition_rows(rules);
  for (auto& row : rows)
    row.back() = row.back().substr(0, row.back().find(';'));  // The warnings give the rest.
  std::string text =
      "\nRules\n" + wrapped(rules_basis(rules)) + '\n' + (rows.size() > 1 ? table_text(rows) : "");
  for (const std::string& demand : rule_demands(rules)) text += wrapped(demand) + '\n';
  return text;
}

}  // namespace pipebound::app
