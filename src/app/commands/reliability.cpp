#include <fmt/core.h>

#include "app/commands.hpp"
#include "app/commands/study_run.hpp"
#include "app/run/study_farm.hpp"
#include "app/terminal/study_text.hpp"
#include "app/terminal/text_table.hpp"
#include "io/wording/digs.hpp"
#include "io/wording/proofs.hpp"

namespace pipebound::app {
namespace {

using io::Json;

/// A limit state's case is its own one point.
Json points_of(const Json& study_case) {
  return study_case.contains("history") ? study_case["history"] : Json::array({study_case});
}

std::string forecast_table(const Json& study_case, const Json* prior) {
  const Json points = points_of(study_case);
  const bool imprecise = !points[0]["pf"]["nominal"]["at"].empty();
  std::vector<std::string> headings;
  std::vector<std::vector<std::string>> rows(points.size());
  const auto column = [&](const std::string& heading, const Json& from, const char* key,
                          const auto& show) {
    if (!from[0].contains(key)) return;
    headings.push_back(heading);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(show(from[i][key]));
  };
  const auto side = [](const char* which) {
    return [which](const Json& bounds) { return with_error(bounds[which]); };
  };

  const auto plain = [](const Field& estimate) { return figure(estimate); };
  column("year", points, "time",
         [](const Json& time) { return fmt::format("{:g}", time.get<double>()); });
  if (prior != nullptr) column("prior Pf", points_of(*prior), "pf", range_of);
  if (imprecise) column("lower Pf", points, "pf", side("lower"));
  column(imprecise ? "nominal Pf" : "Pf", points, "pf", side("nominal"));
  if (imprecise) column("upper Pf", points, "pf", side("upper"));
  column("reliability index", points, "reliability_index",
         [](const Field& index) { return index["nominal"] ? figure(index["nominal"]) : ""; });
  column("failures", points, "failures", range_of);
  column("worst defect's Pf", points, "max_pf", range_of);
  column("rate a year", points, "rate", plain);
  column("a year and km", points, "rate_per_km", plain);
  TextTable table(headings);
  for (const auto& row : rows) table.add_row(row);
  return table.text();
}

std::string forecast_text(const Json& summary) {
  std::string text;
  for (std::size_t c = 0; c < summary["cases"].size(); ++c) {
    const Json& study_case = summary["cases"][c];
    text += fmt::format("{}{} ({}, {} evaluations)\n", c > 0 ? "\n" : "", keyed_title(study_case),
                        study_case["method"].get<std::string>(),
                        study_case["evaluations"].get<std::int64_t>());
    text += forecast_table(study_case,
                           summary.contains("prior") ? &summary["prior"]["cases"][c] : nullptr);
    if (study_case.contains("target_share"))
      text += worst_share_text(study_case["target_share"]) + '\n';
    if (study_case.contains("peak_rate")) {
      text += fmt::format("Greatest yearly rate: {}, against a limit of {:g}\n",
                          range_of(study_case["peak_rate"]),
                          summary["settings"]["max_rate"].get<double>());
    }
    if (const std::string proof = forecast_proof_text(study_case, summary["settings"]);
        !proof.empty())
      text += wrapped(proof) + '\n';
  }
  if (summary.contains("sweep")) {
    TextTable table({summary["sweep"]["key"], "case", "last Pf", "nominal"});
    for (const Json& point : summary["sweep"]["points"]) {
      for (const Json& study_case : point["cases"]) {
        const Json pf = points_of(study_case).back()["pf"];
        table.add_row({point["value"].dump(), keyed_title(study_case), range_of(pf),
                       with_error(pf["nominal"])});
      }
    }
    text += "\nSweep\n" + table.text();
  }
  return text + imprecision_text(summary);
}

}  // namespace

io::Results reliability_command(Run& run) {
  const StudyRun study_run(run, io::Purpose::reliability);
  const auto& studies = study_run.studies();
  const auto forecasts = planning::forecast(studies, executor_on(run.farm));
  std::vector<Json> answers;
  for (std::size_t s = 0; s < studies.size(); ++s)
    answers.push_back(io::forecast_json(studies[s], forecasts[s]));
  io::Results results = study_run.results(std::move(answers));
  study_run.finish(forecast_text(results.summary), results);
  return results;
}

}  // namespace pipebound::app
