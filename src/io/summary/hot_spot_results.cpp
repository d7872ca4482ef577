#include "io/hot_spot_files.hpp"

#include <fmt/format.h>

#include "io/summary/json_values.hpp"

namespace pipebound::io {
namespace {

using evidence::Bounded;
using evidence::SpotGroup;
using nlohmann::ordered_json;

ordered_json spot_bounds(const Bounded<>& bounded) {
  return {{"lower", bounded.lower}, {"nominal", bounded.nominal}, {"upper", bounded.upper}};
}

ordered_json spot_bounds(const Bounded<std::optional<std::int64_t>>& bounded) {
  return {{"lower", or_null(bounded.lower)},
          {"nominal", or_null(bounded.nominal)},
          {"upper", or_null(bounded.upper)}};
}

ordered_json spot_curve_json(const evidence::SpotAnalysis& analysis) {
  ordered_json curve;
  for (const auto& point : analysis.curve) {
    curve["inspected"].push_back(point.inspected);
    curve["lower"].push_back(point.mean.lower);
    curve["nominal"].push_back(point.mean.nominal);
    curve["upper"].push_back(point.mean.upper);
  }
  return curve;
}

ordered_json spot_group_json(const NamedSpotGroup& group, const evidence::SpotAnalysis& analysis) {
  const SpotGroup& spots = group.spots;
  ordered_json json{
      {"name", group.name},
      {"prior", {{"alpha", spot_bounds(spots.alpha)}, {"beta", spot_bounds(spots.beta)}}},
      {"detection", spot_bounds(spots.detection)},
      {"size", or_null(spots.size)},
      {"inspected", spots.inspected},
      {"corroded", spots.corroded},
      {"set_aside", group.set_aside},
      {"target_mean", or_null(spots.target_mean)},
      {"credibility", spots.credibility},
      {"posterior",
       {{"mean", analysis.mean.nominal},
        {"variance", analysis.variance.nominal},
        {"credible_interval", {analysis.credible_lower.nominal, analysis.credible_upper.nominal}}}},
      {"further_needed", or_null(analysis.further_needed.upper)},
      {"bounds",
       {{"mean", spot_bounds(analysis.mean)},
        {"variance", spot_bounds(analysis.variance)},
        {"credible_lower", spot_bounds(analysis.credible_lower)},
        {"credible_upper", spot_bounds(analysis.credible_upper)},
        {"further_needed", spot_bounds(analysis.further_needed)}}},
      {"curve", spot_curve_json(analysis)},
      {"distribution",
       {{"fraction", analysis.fractions},
        {"prior_cdf", analysis.prior_cdf},
        {"posterior_cdf", analysis.posterior_cdf}}},
      {"warnings", spot_warnings(group, analysis)}};
  if (analysis.none_unseen) json["bounds"]["none_unseen"] = spot_bounds(*analysis.none_unseen);
  return json;
}

}  // namespace

std::vector<std::string> spot_warnings(const NamedSpotGroup& group,
                                       const evidence::SpotAnalysis& analysis) {
  std::vector<std::string> warnings;
  if (group.spots.corroded > 0) {
    warnings.push_back(fmt::format(
        "{}: corrosion was found at {} of {} spots. Clean spots elsewhere do not make the group "
        "sound: size and assess what was found",
        group.name, group.spots.corroded, group.spots.inspected));
  }
  if (group.set_aside > 0) {
    warnings.push_back(fmt::format(
        "{}: corrosion was found at {} set aside as unrepresentative, which must be dealt with "
        "apart from the group",
        group.name, group.set_aside == 1 ? "1 spot" : fmt::format("{} spots", group.set_aside)));
  }
  if (group.spots.target_mean && !analysis.further_needed.upper) {
    warnings.push_back(fmt::format("{}: the target is not met even if {} spots are clean",
                                   group.name,
                                   group.spots.size ? "all the other" : "a million more"));
  }
  return warnings;
}

Results hot_spot_results(const std::vector<NamedSpotGroup>& groups,
                         const std::vector<evidence::SpotAnalysis>& analyses) {
  Results results;
  ResultTable overview{"groups",
                       {"group", "inspected", "corroded", "mean_lower", "mean", "mean_upper",
                        "credible_lower", "credible_upper", "further_needed"}};
  ResultTable curves{"curves", {"group", "inspected", "mean_lower", "mean", "mean_upper"}};
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const NamedSpotGroup& group = groups[i];
    const evidence::SpotAnalysis& found = analyses[i];
    results.summary["groups"].push_back(spot_group_json(group, found));
    overview.add_row({group.name, group.spots.inspected, group.spots.corroded, found.mean.lower,
                      found.mean.nominal, found.mean.upper, found.credible_lower.lower,
                      found.credible_upper.upper, found.further_needed.upper});
    for (const auto& [inspected, mean] : found.curve) {
      curves.add_row({group.name, inspected, mean.lower, mean.nominal, mean.upper});
    }
  }
  results.tables = {overview, curves};
  return results;
}

}  // namespace pipebound::io
