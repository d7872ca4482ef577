#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/growth_files.hpp"
#include "io/summary/json_values.hpp"

namespace pipebound::io {
namespace {

using evidence::Population;
using nlohmann::ordered_json;

/// The depths at which distributions are given: 0, 1, … 100% of wall.
std::vector<double> whole_percents() {
  std::vector<double> depths(101);
  std::iota(depths.begin(), depths.end(), 0);
  return depths;
}

std::vector<double> counts_deeper(const Population& population) {
  std::vector<double> counts = whole_percents();
  for (double& depth : counts) depth = population.above(depth).count();
  return counts;
}

void put_distribution(ordered_json& json, const Population& population) {
  json["sd"] = std::sqrt(population.variance());
  for (const int percent : {90, 95, 99}) {
    json[fmt::format("percentile_{}", percent)] = population.quantile(percent / 100.0);
  }
  json["count_deeper"] = counts_deeper(population);
}

ordered_json reported_json(const std::vector<double>& depths, const evidence::TruePopulation& run) {
  const auto count = static_cast<double>(depths.size());
  const double mean = std::accumulate(depths.begin(), depths.end(), 0.0) / count;
  double squares = 0;
  for (const double depth : depths) squares += (depth - mean) * (depth - mean);
  return {{"count", depths.size()},
          {"false_calls", run.false_calls},
          {"mean", mean},
          {"sd", std::sqrt(squares / (count - 1))},
          {"largest", *std::max_element(depths.begin(), depths.end())},
          {"histogram",
           {{"lower_edges", run.reported.lower_edges},
            {"observed", run.reported.observed},
            {"expected", run.reported.expected}}}};
}

/// The number of features in each of 100 equal lengths, the same for all runs.
void put_along_line(ordered_json& summary, const std::vector<evidence::InspectionRun>& runs) {
  constexpr std::size_t lengths = 100;
  double from = HUGE_VAL;
  double to = -HUGE_VAL;
  for (const evidence::InspectionRun& run : runs) {
    for (const double distance : run.distances) {
      from = std::min(from, distance);
      to = std::max(to, distance);
    }
  }
  if (from >= to) return;
  summary["along_line"] = {{"from", from}, {"to", to}};
  for (std::size_t i = 0; i < runs.size(); ++i) {
    std::vector<int> counts(lengths);
    for (const double distance : runs[i].distances) {
      ++counts[std::min(static_cast<std::size_t>((distance - from) / (to - from) * lengths),
                        lengths - 1)];
    }
    summary["runs"][i]["reported"]["count_along_line"] = counts;
  }
}

ordered_json run_json(const evidence::InspectionRun& run, const Tally& tally,
                      const evidence::TruePopulation& found) {
  ordered_json actual;
  put_fitted(actual, "count_above_threshold", found.count);
  put_fitted(actual, "mean", found.mean);
  put_fitted(actual, "most_probable_largest", found.most_probable_largest);
  put_distribution(actual, found.population);
  return {{"name", run.name},
          {"year", run.time},
          {"threshold", run.tool.threshold},
          {"tally", tally},
          {"reported", reported_json(run.depths, found)},
          {"actual", actual}};
}

ordered_json forecast_json(const evidence::GrowthForecast& forecast) {
  ordered_json json{{"years", forecast.years}, {"mean", forecast.population.mean()}};
  put_fitted(json, "exceedance", forecast.exceedance);
  put_fitted(json, "count_past_critical", forecast.count_past_critical);
  put_fitted(json, "most_probable_largest", forecast.most_probable_largest);
  put_distribution(json, forecast.population);
  return json;
}

ordered_json growth_json(const GrowthDeck& deck, const evidence::GrowthAnalysis& analysis) {
  ordered_json json{
      {"status", evidence::growth_status_names[static_cast<int>(analysis.status)]},
      {"method", evidence::growth_method_names[static_cast<int>(deck.options.method)]},
      {"confidence", deck.options.confidence},
      {"critical_depth", deck.options.critical_depth},
      {"tools_are_exact", std::all_of(deck.tools.begin(), deck.tools.end(),
                                      [](const auto& tool) { return tool.is_exact(); })},
      {"reasons", analysis.reasons},
      {"mean_rate", nullptr}};
  if (!analysis.growth) return json;
  const evidence::GrowthEstimate& growth = *analysis.growth;
  put_fitted(json, "mean_rate", growth.mean_rate);
  put_fitted(json, "scale", growth.scale);
  json["shape_rate"] = growth.mean_rate.value / growth.scale.value;
  if (deck.wall) {
    json["wall"] = *deck.wall;
    put_fitted(json, "depth_rate", growth.mean_rate, *deck.wall / 100);
    json["fragment"] = growth_fragment_name;
  }
  return json;
}

/// The average rate of a gamma process over t years is gamma, with cov² = scale/(mean rate·t).
std::string rate_fragment(const GrowthDeck& deck, const evidence::GrowthEstimate& growth) {
  const double to_mm = *deck.wall / 100;
  const evidence::Fitted& rate = growth.mean_rate;
  const auto cov = [&](double scale) {
    return std::max(std::sqrt(scale / ((rate.lower + rate.upper) / 2 * deck.rate_years)), 0.01);
  };
  constexpr double least_mean = 1e-6;  // A gamma distribution cannot have a mean of 0.
  return fmt::format(
      "# Written by pipebound growth: {:g}% confidence intervals by the {} method, in mm a year\n"
      "# for a wall of {:.4g} mm. The cov is that of one defect's average rate over {:.3g} years.\n"
      "[variables]\n"
      "depth_rate = {{ dist = \"gamma\", mean = [{:.5g}, {:.5g}], cov = [{:.4g}, {:.4g}] }}\n",
      100 * deck.options.confidence,
      evidence::growth_method_names[static_cast<int>(deck.options.method)], *deck.wall,
      deck.rate_years, std::max(rate.lower * to_mm, least_mean),
      std::max(rate.upper * to_mm, least_mean), cov(growth.scale.lower), cov(growth.scale.upper));
}

ResultTable distributions_table(const evidence::GrowthAnalysis& analysis) {
  ResultTable table{"depth_distributions", {"depth"}};
  std::vector<std::vector<double>> columns{whole_percents()};
  for (const evidence::TruePopulation& run : analysis.runs) {
    table.columns.push_back(fmt::format("count_deeper_run_{}", columns.size()));
    columns.push_back(counts_deeper(run.population));
  }
  if (analysis.growth) {
    for (const evidence::GrowthForecast& forecast : analysis.growth->forecasts) {
      table.columns.push_back(fmt::format("count_deeper_after_{:g}_years", forecast.years));
      columns.push_back(counts_deeper(forecast.population));
    }
  }
  for (std::size_t row = 0; row < columns.front().size(); ++row) {
    std::vector<ResultCell> cells;
    for (const std::vector<double>& column : columns) cells.emplace_back(column[row]);
    table.add_row(cells);
  }
  return table;
}

}  // namespace

Results growth_results(const GrowthDeck& deck, const evidence::GrowthAnalysis& analysis) {
  Results results;
  ordered_json& summary = results.summary;
  summary["growth"] = growth_json(deck, analysis);
  summary["depths"] = whole_percents();
  for (std::size_t i = 0; i < deck.runs.size(); ++i) {
    summary["runs"].push_back(run_json(deck.runs[i], deck.tallies[i], analysis.runs[i]));
    add_fates(deck.tallies[i], deck.runs[i].name, results.tables);
  }
  put_along_line(summary, deck.runs);
  summary["forecasts"] = ordered_json::array();
  if (analysis.growth) {
    for (const evidence::GrowthForecast& forecast : analysis.growth->forecasts) {
      summary["forecasts"].push_back(forecast_json(forecast));
    }
    if (deck.wall) {
      results.files.push_back({growth_fragment_name, rate_fragment(deck, *analysis.growth)});
    }
  }
  results.tables.insert(results.tables.begin(), distributions_table(analysis));
  return results;
}

}  // namespace pipebound::io
