// The steps of Dann and Maes as published, but for dividing their equation 28 by the time.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "evidence/growth_fit.hpp"
#include "evidence/reporting.hpp"

namespace pipebound::evidence {
namespace {

/// Indications of nearly one depth, and the true defects that each stands for.
struct IndicationGroup {
  double count = 0, depth_sum = 0, true_share = 0;
  Population detected;
};

std::vector<IndicationGroup> group_indications(const InspectionRun& run) {
  std::map<long, IndicationGroup> by_depth;
  for (const double depth : run.depths) {
    IndicationGroup& group = by_depth[std::lround(depth / Population::step)];
    ++group.count;
    group.depth_sum += depth;
  }
  const InspectionTool& tool = run.tool;
  std::vector<IndicationGroup> groups;
  for (auto& [key, group] : by_depth) {
    const double reported = group.depth_sum / group.count;
    group.true_share = tool.true_call(reported);  // Equation 3.
    // Equations 13 and 14, with the depth spread over one step so that no step is favoured.
    const InspectionTool inverse{
        .intercept = (reported - tool.intercept) / tool.slope - Population::centre(0),
        .sizing_sd = tool.sizing_sd / tool.slope};
    double deeper = 0;
    for (std::size_t i = Population::size; i-- > 0;) {
      const double from_here =
          chance_sized_above(inverse, 0, static_cast<double>(i) * Population::step);
      group.detected[i] = group.true_share * std::max(from_here - deeper, 0.0);
      deeper = from_here;
    }
    groups.push_back(group);
  }
  return groups;
}

/// Equations 15 and 18, for the depths above the threshold.
Population actual_population(const InspectionTool& tool,
                             const std::vector<IndicationGroup>& groups) {
  Population detected;
  double true_calls = 0;
  for (const IndicationGroup& group : groups) {
    true_calls += group.count * group.true_share;
    for (std::size_t i = 0; i < Population::size; ++i)
      detected[i] += group.count * group.detected[i];
  }
  Population actual = detected.above(tool.threshold);
  const double above_threshold = actual.count();
  for (std::size_t i = 0; i < Population::size; ++i) {
    actual[i] *= true_calls / above_threshold / tool.detection(Population::centre(i));
  }
  return actual;
}

/// The populations from the highest threshold up, which is all that the runs share.
std::vector<Population> shared_depths(const std::vector<InspectionRun>& runs,
                                      std::vector<Population> populations) {
  double threshold = 0;
  for (const InspectionRun& run : runs) threshold = std::max(threshold, run.tool.threshold);
  for (Population& population : populations) population = population.above(threshold);
  return populations;
}

/// Equations 25 to 29. With more than two runs, the moments' slopes in time are by least squares.
GammaProcess match_moments(const std::vector<InspectionRun>& runs,
                           const std::vector<Population>& populations) {
  if (runs.size() < 2) return {};
  double mean_time = 0;
  for (const InspectionRun& run : runs) mean_time += run.time / static_cast<double>(runs.size());
  const std::vector<Population> shared = shared_depths(runs, populations);
  double squares = 0;
  double mean_rise = 0;
  double variance_rise = 0;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const double time = runs[run].time - mean_time;
    squares += time * time;
    mean_rise += time * shared[run].mean();
    variance_rise += time * shared[run].variance();
  }
  return {mean_rise / squares, variance_rise / mean_rise};
}

void judge_steps(const std::vector<InspectionRun>& runs, bool same_count, GrowthFit& fit) {
  const std::vector<Population> shared = shared_depths(runs, fit.best.populations);
  for (std::size_t run = 1; run < runs.size(); ++run) {
    const Population& before = shared[run - 1];
    const Population& after = shared[run];
    const double se =
        std::sqrt(before.variance() / static_cast<double>(runs[run - 1].depths.size()) +
                  after.variance() / static_cast<double>(runs[run].depths.size()));
    if (after.mean() < before.mean() - significant_z * se) {
      fit.refuse(GrowthStatus::shrinking, describe_shrinking(runs[run - 1], runs[run]));
    }
    // Growth lifts defects over the threshold, so only a fall in their number is telling.
    const double loss = 1 - after.count() / before.count();
    const double noise = std::sqrt(2 / static_cast<double>(runs[run - 1].depths.size()));
    if (same_count && loss > std::max(0.2, significant_z * noise)) {
      fit.refuse(GrowthStatus::not_comparable,
                 fmt::format("{} holds {:.0f}% fewer defects than {} (same_count = false compares "
                             "the depths alone)",
                             runs[run].name, 100 * loss, runs[run - 1].name));
    }
  }
  if (!fit.reasons.empty()) return;
  if (!(fit.best.process.mean_rate > 1e-9)) {
    fit.refuse(GrowthStatus::no_growth, "the mean true depth does not rise between the runs");
  } else if (fit.best.process.scale <= 0) {
    fit.warnings.emplace_back(
        "the variance of depth does not rise between the runs, so growth is taken to have no "
        "scatter, and the forecast understates the deepest defects");
  }
}

}  // namespace

GrowthFit fit_stepwise(const std::vector<InspectionRun>& runs, bool same_count) {
  GrowthFit fit;
  std::vector<std::vector<IndicationGroup>> groups;
  for (const InspectionRun& run : runs) {
    groups.push_back(group_indications(run));
    fit.best.populations.push_back(actual_population(run.tool, groups.back()));
    fit.histograms.push_back(bin_depths(run));
  }
  fit.best.process = match_moments(runs, fit.best.populations);

  // Each group's count is Poisson, and independent of the others.
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (IndicationGroup& group : groups[run]) {
      const double count = group.count;
      group.count += GrowthFit::nudge * std::sqrt(count);
      GrowthState& moved = fit.nudged.emplace_back(fit.best);
      moved.populations[run] = actual_population(runs[run].tool, groups[run]);
      moved.process = match_moments(runs, moved.populations);
      group.count = count;
    }
  }
  if (runs.size() > 1) {
    judge_steps(runs, same_count, fit);
    fit.warnings.emplace_back(
        "the stepwise method takes no account of defects that grow across the threshold, and can "
        "give half the true rate; plan with the likelihood method");
  }
  return fit;
}

}  // namespace pipebound::evidence
