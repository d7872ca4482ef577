#include "evidence/matching/last_run.hpp"

#include "evidence/matching/densities.hpp"
#include "evidence/small_samples.hpp"

namespace pipebound::evidence::matching {
namespace {

/// A defect that the run before did not list has either been missed, or has grown past the
/// threshold since. If it is deep, the latter takes a high rate. Takes that into the probabilities,
/// and returns the chance that it was missed.
double allow_for_absence(const History& history, const DefectGrowth& growth, const LineRate& line,
                         double miss_share, const Course& course, ByRate& probabilities) {
  const std::size_t before = history.last() - 1;
  const double years = history.years_between(before, history.last());
  double missed = 0;
  for (int cell = 0; cell < tuning::rate_cells; ++cell) {
    const Belief then{
        course.depth[cell].mean - growth.rate_of(cell) * years + line.biases[before].value,
        course.depth[cell].variance};
    const double listed =
        chance_listed(history.readings[before], then, line.changes.scatter_factor);
    missed += probabilities[cell] * listed * miss_share;
    probabilities[cell] *= 1 - listed * (1 - miss_share);
  }
  return missed / normalise(probabilities);
}

/// No more defects can have been missed than the tools' miss share allows; the rest are new.
Fitted split_new_from_missed(const Survey& survey, const std::vector<double>& missed_chances,
                             double years, double confidence, Fates& fates) {
  double matched = 0;
  double seem_missed = 0;
  for (std::size_t j = 0; j < survey.anomalies.size(); ++j) {
    matched += survey.anomalies[j].grows && fates.of_later[j] == Fate::matched ? 1 : 0;
    seem_missed += missed_chances[j];
  }
  const double allowed = std::min(
      matched * fates.miss_share / (1 - fates.miss_share) / std::max(seem_missed, 1e-9), 1.0);
  double count = 0;
  for (std::size_t j = 0; j < survey.anomalies.size(); ++j) {
    if (!survey.anomalies[j].grows || fates.of_later[j] != Fate::is_new) continue;
    count += 1 - allowed * missed_chances[j];
    if (allowed * missed_chances[j] > 0.5) fates.of_later[j] = Fate::missed;
  }
  // Those that were set aside as missed could be new after all, so they widen the upper end.
  const double se = std::sqrt(count + 1);
  const double reach = normal_reach(confidence) * se;
  return {count / years, se / years, std::max(count - reach, 0.0) / years,
          (count + reach + allowed * seem_missed) / years};
}

}  // namespace

LastRun estimate_last_run(const History& history, LineRate line, const RateOptions& options,
                          Fates& fates) {
  const Survey& survey = history.surveys.back();
  LastRun last{std::move(line)};
  const DefectGrowth growth(history, last.line);
  last.joint_spread = growth.joint_spread();
  last.defect_spread = growth.defect_spread();
  last.scatter_factor = growth.scatter_factor();
  last.wild_share = growth.wild_share();
  last.defects.resize(survey.anomalies.size());
  std::vector<double> missed_chances(survey.anomalies.size());
  double count = 0;
  last.joints = growth.for_each_defect([&](const Course& course, ByRate probabilities) {
    if (fates.of_later[course.anomaly] == Fate::is_new)
      missed_chances[course.anomaly] =
          allow_for_absence(history, growth, last.line, fates.miss_share, course, probabilities);
    const Belief depth = over_rates(probabilities, [&](int cell) { return course.depth[cell]; });
    const Belief rate = over_rates(probabilities, [&](int cell) {
      return Belief{growth.rate_of(cell), square(tuning::cell_scatter * growth.rate_of(cell))};
    });
    const Belief product = over_rates(probabilities, [&](int cell) {
      return Belief{course.depth[cell].mean * growth.rate_of(cell)};
    });
    // The fit trusts its model, and a deep reading that it calls noise could be right after all.
    const Readings& readings = history.readings.back();
    const double least = readings.depth(course.anomaly) - last.line.biases.back().value -
                         tuning::most_overruled * readings.sizing_sd(1);
    last.defects[course.anomaly] = {{std::max(depth.mean, least), depth.variance}, rate};
    last.depth_rate_correlation +=
        (product.mean - depth.mean * rate.mean) / std::sqrt(depth.variance * rate.variance + 1e-12);
    count += 1;
  });
  last.depth_rate_correlation /= count;
  last.new_defects = split_new_from_missed(
      survey, missed_chances, history.years_between(history.last() - 1, history.last()),
      options.confidence, fates);
  return last;
}

}  // namespace pipebound::evidence::matching
