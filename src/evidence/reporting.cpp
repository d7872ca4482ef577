#include "evidence/reporting.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace pipebound::evidence {
namespace {

/// E[max(x + ε, 0)] for normal scatter ε.
double smoothed_ramp(double x, double sd) {
  if (sd <= 0) return std::max(x, 0.0);
  const double z = x / (sd * std::numbers::sqrt2);
  return 0.5 * x * std::erfc(-z) +
         sd * std::exp(-z * z) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

/// The step to which depths were rounded; 0 if they seem not to be.
double rounding_step(const std::vector<double>& distinct, std::size_t depths) {
  if (distinct.size() < 2) return 1;
  std::vector<double> gaps;
  for (std::size_t i = 1; i < distinct.size(); ++i) gaps.push_back(distinct[i] - distinct[i - 1]);
  std::sort(gaps.begin(), gaps.end());
  return 10 * distinct.size() > 9 * depths ? 0 : gaps[gaps.size() / 4];
}

/// Edges lie midway between rounded values, where rounding put them. A value that the threshold
/// cuts through is left below the first edge, since vendors differ on which comes first.
std::vector<double> bin_edges(const InspectionRun& run) {
  std::vector<double> distinct = run.depths;
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end(),
                             [](double a, double b) { return b - a < 1e-6; }),
                 distinct.end());
  const double step = rounding_step(distinct, run.depths.size());
  const double width = std::max(step, 1.0);

  std::vector<double> edges;
  double edge = std::max(run.tool.threshold + step / 2, Population::step);
  while (edges.empty() || edge < 100) {
    const auto above = std::upper_bound(distinct.begin(), distinct.end(), edge);
    if (above != distinct.begin() && above != distinct.end() && *above - above[-1] < 1.5 * step) {
      edge = (*above + above[-1]) / 2;
    } else if (edges.empty() && above == distinct.begin() && *above - edge < step) {
      edge = std::max(*above - step / 2, Population::step);
    }
    edges.push_back(edge);
    edge += width;
  }
  return edges;
}

}  // namespace

double chance_sized_above(const InspectionTool& tool, std::size_t i, double reported) {
  const double margin = tool.intercept + tool.slope * Population::centre(i) - reported;
  const double half = tool.slope * Population::step / 2;
  const double tail = (smoothed_ramp(half - std::abs(margin), tool.sizing_sd) -
                       smoothed_ramp(-half - std::abs(margin), tool.sizing_sd)) /
                      (2 * half);
  return margin > 0 ? 1 - tail : tail;
}

ReportedHistogram bin_depths(const InspectionRun& run) {
  ReportedHistogram histogram{bin_edges(run), {}, {}};
  const std::vector<double>& edges = histogram.lower_edges;
  histogram.observed.resize(edges.size());
  for (const double depth : run.depths) {
    const auto bin = std::upper_bound(edges.begin(), edges.end(), depth) - edges.begin();
    if (bin > 0) ++histogram.observed[bin - 1];
  }
  return histogram;
}

ReportingChain::ReportingChain(const InspectionRun& run) : histogram_(bin_depths(run)) {
  const std::vector<double>& edges = histogram_.lower_edges;
  const InspectionTool& tool = run.tool;
  yields_.resize(edges.size());
  for (std::size_t bin = 0; bin < edges.size(); ++bin) {
    const bool is_last = bin + 1 == edges.size();
    const double true_share =
        tool.true_call(is_last ? edges[bin] : (edges[bin] + edges[bin + 1]) / 2);
    for (std::size_t i = 0; i < Population::size; ++i) {
      const double sized_here = chance_sized_above(tool, i, edges[bin]) -
                                (is_last ? 0 : chance_sized_above(tool, i, edges[bin + 1]));
      yields_[bin][i] =
          tool.detection(Population::centre(i)) * std::max(sized_here, 0.0) / true_share;
    }
  }
}

std::vector<double> ReportingChain::expected(const Population& population) const {
  std::vector<double> counts(yields_.size());
  for (std::size_t i = 0; i < Population::size; ++i) {
    for (std::size_t bin = 0; bin < counts.size(); ++bin) {
      counts[bin] += yields_[bin][i] * population[i];
    }
  }
  return counts;
}

Misfit measure_misfit(const ReportedHistogram& histogram) {
  constexpr double enough_expected = 5;
  Misfit misfit;
  misfit.count = std::accumulate(histogram.observed.begin(), histogram.observed.end(), 0.0);
  const double total = std::accumulate(histogram.expected.begin(), histogram.expected.end(), 0.0);
  double deeper_seen = 0;
  double deeper_expected = 0;
  double pooled_seen = 0;
  double pooled_expected = 0;
  for (std::size_t bin = histogram.observed.size(); bin-- > 0;) {
    deeper_expected += histogram.expected[bin];
    if (deeper_seen == 0) misfit.expected_as_deep_as_deepest = deeper_expected;
    deeper_seen += histogram.observed[bin];
    misfit.largest_gap = std::max(misfit.largest_gap,
                                  std::abs(deeper_seen / misfit.count - deeper_expected / total));
    pooled_seen += histogram.observed[bin];
    pooled_expected += histogram.expected[bin];
    if (pooled_expected < enough_expected) continue;
    misfit.chi_square += std::pow(pooled_seen - pooled_expected, 2) / pooled_expected;
    ++misfit.bins;
    pooled_seen = pooled_expected = 0;
  }
  return misfit;
}

}  // namespace pipebound::evidence
