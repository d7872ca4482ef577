#include "app/commands/assumptions.hpp"

#include "app/terminal/text_table.hpp"

namespace pipebound::app {

void add_assumptions(const std::vector<evidence::Assumption>& assumptions, io::Results& results) {
  if (assumptions.empty()) return;
  io::ResultTable table{"assumptions", {"name", "uncertainty", "sensitivity", "importance"}};
  TextTable shown({"assumption", "uncertainty", "sensitivity", "importance"});
  for (const evidence::Assumption& assumption : assumptions) {
    const std::vector<std::string> cells{
        assumption.name,
        std::string(evidence::degree_names[static_cast<int>(assumption.uncertainty)]),
        std::string(evidence::degree_names[static_cast<int>(assumption.sensitivity)]),
        std::string(assumption.importance())};
    shown.add_row(cells);
    table.add_row({cells.begin(), cells.end()});
    auto& entry = results.summary["assumptions"].emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) entry[table.columns[i]] = cells[i];
  }
  results.text += '\n' + shown.text();
  results.tables.push_back(table);
}

}  // namespace pipebound::app
