// Growth from runs whose tools are not known exactly.
#include <algorithm>

#include "pipebound/evidence/growth.hpp"

namespace pipebound::evidence {
namespace {

using ToolPlaces = std::vector<ToolRange::Place>;

/// Figures that do not fit the listings are drawn in towards the centre by these steps.
constexpr std::array tool_range_reaches{1.0, 0.75, 0.5, 0.25};

void take_in(Fitted& fitted, const Fitted& other) {
  fitted.lower = std::min(fitted.lower, other.lower);
  fitted.upper = std::max(fitted.upper, other.upper);
}

void take_in(GrowthAnalysis& analysis, const GrowthAnalysis& other) {
  for (std::size_t i = 0; i < analysis.runs.size(); ++i) {
    for (const auto field :
         {&TruePopulation::count, &TruePopulation::mean, &TruePopulation::most_probable_largest})
      take_in(analysis.runs[i].*field, other.runs[i].*field);
  }
  if (!analysis.growth || !other.growth) return;
  take_in(analysis.growth->mean_rate, other.growth->mean_rate);
  take_in(analysis.growth->scale, other.growth->scale);
  for (std::size_t i = 0; i < analysis.growth->forecasts.size(); ++i) {
    for (const auto field : {&GrowthForecast::exceedance, &GrowthForecast::count_past_critical,
                             &GrowthForecast::most_probable_largest}) {
      take_in(analysis.growth->forecasts[i].*field, other.growth->forecasts[i].*field);
    }
  }
}

class ToolRangeAnalyser {
 public:
  ToolRangeAnalyser(std::vector<InspectionRun> runs, const std::vector<ToolRange>& tools,
                    const GrowthOptions& options)
      : runs_(std::move(runs)),
        tools_(tools),
        options_(options),
        whole_(at(ToolPlaces(tools.size()), 0)) {}

  /// Tries each figure alone at both its ends, and then all together where they raise the rate and
  /// where they lower it.
  GrowthAnalysis analyse() && {
    ToolPlaces fastest(tools_.size());
    int intervals = 0;
    for (std::size_t run = 0; run < tools_.size(); ++run) {
      for (std::size_t k = 0; k < ToolRange::figures.size(); ++k) {
        const auto figure = ToolRange::figures[k];
        if (tools_[run].low.*figure == tools_[run].high.*figure) continue;
        ToolPlaces alone(tools_.size());
        alone[run][k] = 1;
        const double at_high_end = rate_towards(alone, 1);
        fastest[run][k] = at_high_end >= rate_towards(alone, -1) ? 1 : -1;
        ++intervals;
      }
    }
    if (intervals > 1 && whole_.growth) {
      rate_towards(fastest, 1);
      rate_towards(fastest, -1);
    }
    if (was_drawn_in_) {
      whole_.warnings.emplace_back(
          "the listings do not fit some ends of the tools' intervals, so the results cover only "
          "the figures that do fit");
    }
    return std::move(whole_);
  }

 private:
  GrowthAnalysis at(const ToolPlaces& places, double reach) {
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      ToolRange::Place place = places[run];
      for (double& coordinate : place) coordinate *= reach;
      runs_[run].tool = tools_.at(run).at(place);
    }
    return analyse_growth(runs_, options_);
  }

  /// Widens the whole analysis to hold the one at some places or, for a `side` of −1, opposite
  /// them.
  double rate_towards(const ToolPlaces& places, double side) {
    for (const double reach : tool_range_reaches) {
      const GrowthAnalysis other = at(places, side * reach);
      const bool stands_still =
          other.status == GrowthStatus::no_growth || other.status == GrowthStatus::shrinking;
      if (whole_.growth && !other.growth && !stands_still) {
        was_drawn_in_ = true;
        continue;
      }
      take_in(whole_, other);
      if (whole_.growth && stands_still) whole_.growth->mean_rate.lower = 0;
      return other.growth ? other.growth->mean_rate.value : 0;
    }
    return whole_.growth.value().mean_rate.value;
  }

  std::vector<InspectionRun> runs_;
  const std::vector<ToolRange>& tools_;
  const GrowthOptions& options_;
  GrowthAnalysis whole_;
  bool was_drawn_in_ = false;
};

}  // namespace

InspectionTool ToolRange::at(const Place& place) const {
  InspectionTool tool = low;
  for (std::size_t k = 0; k < figures.size(); ++k)
    tool.*figures[k] = std::lerp(low.*figures[k], high.*figures[k], 0.5 * (1 + place[k]));
  tool.intercept += pivot * (1 - tool.slope);
  return tool;
}

bool ToolRange::is_exact() const {
  return std::all_of(figures.begin(), figures.end(),
                     [&](auto figure) { return low.*figure == high.*figure; });
}

GrowthAnalysis analyse_growth(const std::vector<InspectionRun>& runs,
                              const std::vector<ToolRange>& tools, const GrowthOptions& options) {
  return ToolRangeAnalyser(runs, tools, options).analyse();
}

}  // namespace pipebound::evidence
