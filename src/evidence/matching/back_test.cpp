#include "evidence/matching/back_test.hpp"

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

/// The reading that the next run will give one defect, if it lists it.
class Forecast {
 public:
  /// `variance` is what the next tool and the line's rate add, alike for every cell.
  Forecast(const Course& course, const ByRate& probabilities, const DefectGrowth& growth,
           double years, double variance, double threshold)
      : probabilities_(probabilities), threshold_(threshold) {
    for (int cell = 0; cell < tuning::rate_cells; ++cell) {
      const double gain = growth.rate_of(cell) * years;
      means_[cell] = course.depth[cell].mean + gain;
      sds_[cell] =
          std::sqrt(course.depth[cell].variance + square(tuning::cell_scatter * gain) + variance);
    }
    listed_ = all_above(threshold);
  }

  [[nodiscard]] double mean() const {
    double sum = 0;
    for (int cell = 0; cell < tuning::rate_cells; ++cell) {
      sum += probabilities_[cell] *
             (std::min(means_[cell], 100.0) * chance_above(threshold_, means_[cell], sds_[cell]) +
              square(sds_[cell]) * normal_density(threshold_ - means_[cell], sds_[cell]));
    }
    return sum / listed_;
  }

  [[nodiscard]] double chance_deeper(double reading) const {
    return std::min(all_above(reading) / listed_, 1.0);
  }

 private:
  [[nodiscard]] double all_above(double reading) const {
    double sum = 0;
    for (int cell = 0; cell < tuning::rate_cells; ++cell)
      sum += probabilities_[cell] * chance_above(reading, means_[cell], sds_[cell]);
    return sum;
  }

  ByRate probabilities_, means_{}, sds_{};
  double threshold_, listed_ = 1;
};

/// Turns sums over the defects into means.
void average(ForecastErrors& errors) {
  const double count = std::max(static_cast<double>(errors.defects), 1.0);
  for (double* squares : {&errors.model, &errors.no_growth, &errors.own_rate})
    *squares = std::sqrt(*squares / count);
  errors.model_mean /= count;
  errors.coverage /= count;
}

/// From the first reading of a defect to the one in the history's last run, if it has an earlier
/// one.
std::optional<double> own_rate(const History& history, int anomaly) {
  const std::size_t last = history.last();
  const std::size_t track = history.tracks.track_of(last, anomaly);
  for (std::size_t run = 0; run < last; ++run) {
    if (const int first = history.tracks.item(track, run); first != none)
      return (history.readings[last].depth(anomaly) - history.readings[run].depth(first)) /
             history.years_between(run, last);
  }
  return std::nullopt;
}

}  // namespace

std::optional<BackTest> back_test(const History& earlier, const History& whole,
                                  const RateOptions& options, double deep) {
  const std::optional<LineRate> line = fit_line_rate(earlier, options);
  if (!line) return std::nullopt;
  const DefectGrowth growth(earlier, *line);
  const Survey& survey = whole.surveys.back();
  const Readings& next = whole.readings.back();
  const double years = whole.years_between(earlier.last(), whole.last());
  const double variance = square(next.sizing_sd(growth.scatter_factor())) +
                          square(prior_bias_sd(survey, options)) + square(line->biases.back().se) +
                          square(line->rate.se * years);
  const double deep_reading =
      (deep - next.tool().intercept) / next.tool().slope - tuning::depth_step;

  BackTest test{line->rate, {}, {}};
  std::vector<std::optional<double>> deep_chances(survey.anomalies.size());
  growth.for_each_defect([&](const Course& course, const ByRate& probabilities) {
    const int later =
        whole.tracks.item(whole.tracks.track_of(earlier.last(), course.anomaly), whole.last());
    if (later == none) return;
    const Forecast forecast(course, probabilities, growth, years, variance, next.threshold());
    const double observed = next.depth(later);
    const double before = earlier.readings.back().depth(course.anomaly);
    const double error = forecast.mean() - observed;
    const double deeper = forecast.chance_deeper(observed);
    const std::optional<double> rate = own_rate(earlier, course.anomaly);
    for (ForecastErrors* errors : {&test.all, rate ? &test.seen_twice : nullptr}) {
      if (errors == nullptr) continue;
      errors->defects += 1;
      errors->model += square(error);
      errors->model_mean += error;
      errors->no_growth += square(before - observed);
      errors->own_rate += square(before + rate.value_or(0) * years - observed);
      errors->coverage += std::abs(deeper - 0.5) <= 0.4 ? 1 : 0;
    }
    test.deep_forecast += deep_chances[later].emplace(forecast.chance_deeper(deep_reading));
    test.deep_observed += survey.anomalies[later].depth >= deep ? 1 : 0;
  });
  if (test.all.defects == 0) return std::nullopt;
  average(test.all);
  average(test.seen_twice);

  for (int j = 0; j < std::ssize(survey.anomalies); ++j) {
    if (!survey.anomalies[j].grows || survey.anomalies[j].depth < deep) continue;
    ++test.deep_listed;
    const bool was_seen =
        whole.tracks.run_before(whole.tracks.track_of(whole.last(), j), whole.last()) != none;
    if (deep_chances[j] ? *deep_chances[j] < tuning::surprise : !was_seen)
      test.unforetold.push_back({j, deep_chances[j]});
  }
  std::stable_sort(test.unforetold.begin(), test.unforetold.end(),
                   [&](const Unforetold& a, const Unforetold& b) {
                     return survey.anomalies[a.anomaly].depth > survey.anomalies[b.anomaly].depth;
                   });
  return test;
}

}  // namespace pipebound::evidence::matching
