#include "evidence/matching/readings.hpp"

#include <numeric>

#include "evidence/matching/densities.hpp"
#include "evidence/matching/tuning.hpp"

namespace pipebound::evidence::matching {
namespace {

constexpr auto reading_steps =
    static_cast<std::size_t>(tuning::deepest_reading / tuning::depth_step) + 1;

double depth_at_step(std::size_t step) { return static_cast<double>(step) * tuning::depth_step; }

std::size_t nearest_step(double reading) {
  return std::lround(std::clamp(reading, 0.0, tuning::deepest_reading) / tuning::depth_step);
}

/// The deck's, unless the listing shows that it goes lower. Whole numbers stand for half a unit
/// less.
double listed_threshold(const Survey& survey) {
  const double stated = survey.tool.low.threshold;
  double least = HUGE_VAL;
  double below = 0;
  bool is_rounded = true;
  for (const Anomaly& anomaly : survey.anomalies) {
    least = std::min(least, anomaly.depth);
    below += anomaly.depth < stated - tuning::depth_step ? 1 : 0;
    is_rounded = is_rounded && std::abs(anomaly.depth - std::round(anomaly.depth)) < 1e-6;
  }
  const bool goes_lower =
      below > tuning::stray_share * static_cast<double>(survey.anomalies.size());
  return (goes_lower ? least : stated) - (is_rounded ? 0.5 : 0);
}

}  // namespace

Readings::Readings(const Survey& survey)
    : survey_(&survey),
      tool_(survey.tool.centre()),
      threshold_((listed_threshold(survey) - tool_.intercept) / tool_.slope) {}

std::vector<double> Readings::depths(bool growing) const {
  std::vector<double> all;
  for (int i = 0; i < std::ssize(survey_->anomalies); ++i) {
    if (survey_->anomalies[i].grows == growing) all.push_back(depth(i));
  }
  return all;
}

double Readings::sizing_sd(double factor) const {
  return std::max(factor * tool_.sizing_sd / tool_.slope, tuning::least_sizing_sd);
}

// Expectation and maximisation, for the shares of the true depths among the defects that are
// listed.
DepthPrior::DepthPrior(const std::vector<double>& readings, double sizing_sd, double threshold)
    : beliefs_(reading_steps), densities_(reading_steps) {
  std::vector<double> counts(reading_steps);
  for (const double reading : readings) counts[nearest_step(reading)] += 1;
  std::vector<double> errors(reading_steps);
  std::vector<double> listed(reading_steps);
  for (std::size_t step = 0; step < reading_steps; ++step) {
    errors[step] = std::max(normal_density(depth_at_step(step), sizing_sd), 1e-100);
    listed[step] = std::max(chance_above(threshold, depth_at_step(step), sizing_sd),
                            tuning::least_listed_share);
  }
  std::vector<double> shares = listed;
  const auto joint = [&](std::size_t reading, std::size_t depth) {
    return shares[depth] * errors[std::max(reading, depth) - std::min(reading, depth)] /
           listed[depth];
  };
  const auto density_at = [&](std::size_t reading) {
    double sum = 0;
    for (std::size_t depth = 0; depth < reading_steps; ++depth) sum += joint(reading, depth);
    return sum;
  };
  for (int pass = 0; pass < tuning::deconvolution_passes; ++pass) {
    // One defect spread over all depths keeps an unseen depth possible.
    std::vector<double> next(reading_steps, 1.0 / reading_steps);
    for (std::size_t reading = 0; reading < reading_steps; ++reading) {
      const double weight = counts[reading] > 0 ? counts[reading] / density_at(reading) : 0;
      for (std::size_t depth = 0; weight > 0 && depth < reading_steps; ++depth)
        next[depth] += weight * joint(reading, depth);
    }
    for (std::size_t depth = 0; depth < reading_steps; ++depth) {
      const double around = next[depth - std::min<std::size_t>(depth, 1)] +
                            next[std::min(depth + 1, reading_steps - 1)];
      shares[depth] =
          (0.5 * next[depth] + 0.25 * around) / static_cast<double>(readings.size() + 1);
    }
  }
  for (std::size_t reading = 0; reading < reading_steps; ++reading) {
    const double density = densities_[reading] = density_at(reading);
    auto& [mean, variance] = beliefs_[reading];
    for (std::size_t depth = 0; depth < reading_steps; ++depth)
      mean += depth_at_step(depth) * joint(reading, depth) / density;
    for (std::size_t depth = 0; depth < reading_steps; ++depth)
      variance += square(depth_at_step(depth) - mean) * joint(reading, depth) / density;
  }
}

Belief DepthPrior::given(double reading) const {
  const double place = std::clamp(reading / tuning::depth_step, 0.0, reading_steps - 1.001);
  const auto step = static_cast<std::size_t>(place);
  const double part = place - static_cast<double>(step);
  return {std::lerp(beliefs_[step].mean, beliefs_[step + 1].mean, part),
          std::lerp(beliefs_[step].variance, beliefs_[step + 1].variance, part)};
}

double DepthPrior::density(double reading) const { return densities_[nearest_step(reading)]; }

}  // namespace pipebound::evidence::matching
