#include "pipebound/io/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/report/sections.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::io::report {
namespace {

/// Returns the page's title.
std::string write_command(const Results& results, Page& page) {
  const Field summary(results.summary);
  if (results.command == "assess") {
    write_assessment(summary, results.tables, page);
    return "Defect assessment";
  }
  if (results.command == "match") {
    write_match(summary, results.tables, page);
    return "Runs compared defect by defect";
  }
  struct Kind {
    std::string_view command, title;
    void (*write)(const Field&, Page&);
  };
  for (const Kind& kind : {Kind{"reliability", "Probability of failure", write_reliability},
                           Kind{"plan", "Inspection plan", write_plan},
                           Kind{"growth", "Corrosion growth", write_growth},
                           Kind{"calibrate", "Calibration", write_calibration},
                           Kind{"hotspots", "Hot-spot sampling", write_hot_spots},
                           Kind{"fleet", "Fleet calendar", write_fleet}}) {
    if (kind.command != results.command) continue;
    kind.write(summary, page);
    return std::string(kind.title);
  }
  page.show_file("Output", results.text);
  return results.command;
}

void state_doubts(const Field& summary, Page& page) {
  constexpr std::size_t most_shown = 50;  // A fleet can have one for each of its lines.
  const Field warnings = summary["warnings"];
  for (std::size_t i = 0; i < std::min(warnings.size(), most_shown); ++i)
    page.warn(warnings.item(i).text());
  if (warnings.size() > most_shown) {
    page.warn(
        fmt::format("there are {} more warnings in summary.json", warnings.size() - most_shown));
  }
  for (const std::string& doubt : doubts_about(summary)) page.warn(doubt);
  Grid grid{"Stated assumptions, the most important first",
            {"Assumption", "Uncertainty", "Sensitivity", "Importance"}};
  for (const Field& entry : summary["assumptions"].items()) {
    grid.add({entry["name"].text(), entry["uncertainty"].text(), entry["sensitivity"].text(),
              entry["importance"].text()});
  }
  page.rests_on(grid);
}

void show_sources(const std::vector<TextFile>& sources, Page& page) {
  constexpr std::size_t most_files = 8;
  constexpr std::size_t most_bytes = 8000;
  page.section(sources.size() <= most_files
                   ? "Input"
                   : fmt::format("Input: the first {} of {} files", most_files, sources.size()));
  for (std::size_t i = 0; i < std::min(sources.size(), most_files); ++i) {
    const auto& [name, text] = sources[i];
    page.show_file(name, text.size() <= most_bytes
                             ? text
                             : text.substr(0, text.rfind('\n', most_bytes) + 1) +
                                   "… The whole file is in results.h5.");
  }
}

}  // namespace

void state_failure_models(const std::vector<std::string>& models, Page& page) {
  std::vector<std::string> titles(models.size());
  std::transform(models.begin(), models.end(), titles.begin(), model_title);
  const bool has_pandey = std::count(models.begin(), models.end(), "pandey") > 0;
  page.rests_on(
      "Failure models",
      fmt::format("{}The built-in formulas were compared with public transcriptions, not with the "
                  "standards.{}",
                  models.empty() ? "" : "Used here: " + listed(titles) + ". ",
                  has_pandey ? " The Pandey form is unchecked." : ""));
}

Grid grid_with_headings(const std::string& title, const Rows& rows) {
  Grid grid{title, rows.front()};
  for (std::size_t i = 1; i < rows.size(); ++i) grid.add(rows[i]);
  return grid;
}

std::vector<double> column_of(const ResultTable& table, const std::string& name) {
  std::vector<double> values(table.rows.size(), NAN);
  const auto column = std::find(table.columns.begin(), table.columns.end(), name);
  for (std::size_t i = 0; column != table.columns.end() && i < values.size(); ++i) {
    const auto& cell = table.rows[i][column - table.columns.begin()].value;
    if (const auto* real = std::get_if<double>(&cell)) values[i] = *real;
    if (const auto* whole = std::get_if<std::int64_t>(&cell))
      values[i] = static_cast<double>(*whole);
  }
  return values;
}

void state_listing(const Field& tally, Page& page) {
  if (!tally) return;
  std::string text = fmt::format("{}: {} of {} used.", tally["source"].text(),
                                 figure(tally["features"]), counted(tally["rows"].number(), "row"));
  const auto reasons = each(tally["left_out"].items(), [](const Field& left_out) {
    return fmt::format("{} ({})", left_out["reason"].text(), figure(left_out["rows"]));
  });
  if (!reasons.empty()) text += " Left out: " + listed(reasons) + ".";
  const auto unused = each(tally["unused_columns"].items(), [](const Field& column) {
    return column["header"].text().empty() ? column["column"].text() : column["header"].text();
  });
  if (!unused.empty()) text += " Columns not used: " + listed(unused) + ".";
  for (const Field& note : tally["notes"].items()) text += " Note: " + note.text() + ".";
  page.rests_on("Listing", text);
}

}  // namespace pipebound::io::report

std::string pipebound::io::report_html(const Results& results) {
  report::Page page;
  const std::string title = report::write_command(results, page);
  report::state_doubts(report::Field(results.summary), page);
  report::show_sources(results.sources, page);
  return page.html(title,
                   fmt::format("{}pipebound {} ({}) · seed {}",
                               results.sources.empty() ? "" : results.sources[0].name + " · ",
                               results.program_version, results.commit, results.seed));
}
