#include "evidence/matching/line_rate.hpp"

#include <Eigen/Cholesky>

#include "evidence/matching/densities.hpp"
#include "evidence/small_samples.hpp"

namespace pipebound::evidence::matching {
namespace {

/// Weighted least squares for each run's bias and, last, the rate.
class BiasEquations {
 public:
  explicit BiasEquations(Eigen::Index runs)
      : normal_(Eigen::MatrixXd::Zero(runs + 1, runs + 1)),
        right_(Eigen::VectorXd::Zero(runs + 1)) {}

  void add_prior(Eigen::Index run, double sd) {
    add(Eigen::VectorXd::Unit(right_.size(), run), 0, sd);
  }

  /// The change to a run from the one before, of which `years` of growth are a part.
  void add_change(Eigen::Index run, double years, const MeanChange& change) {
    Eigen::VectorXd terms = Eigen::VectorXd::Zero(right_.size());
    terms[run - 1] = -1;
    terms[run] = 1;
    terms[right_.size() - 1] = years;
    add(terms, change.value, change.se);
  }

  /// The solution and its covariance, which is widened if the equations disagree by more than they
  /// should.
  [[nodiscard]] std::pair<Eigen::VectorXd, Eigen::MatrixXd> solve() const {
    const Eigen::Index size = right_.size();
    const Eigen::LLT<Eigen::MatrixXd> factor(normal_);
    Eigen::MatrixXd covariance(size, size);
    for (Eigen::Index k = 0; k < size; ++k)
      covariance.col(k) = factor.solve(Eigen::VectorXd(Eigen::VectorXd::Unit(size, k)));
    const Eigen::VectorXd solution = covariance.lazyProduct(right_);
    const double freedom = count_ - static_cast<double>(size);
    const double excess = freedom > 0 ? (squares_ - solution.dot(right_)) / freedom : 1;
    return {solution, std::max(excess, 1.0) * covariance};
  }

 private:
  void add(const Eigen::VectorXd& terms, double value, double sd) {
    normal_ += terms.lazyProduct(terms.transpose()) / square(sd);
    right_ += terms * (value / square(sd));
    squares_ += square(value / sd);
    count_ += 1;
  }

  Eigen::MatrixXd normal_;
  Eigen::VectorXd right_;
  double squares_ = 0, count_ = 0;
};

}  // namespace

double prior_bias_sd(const Survey& survey, const RateOptions& options) {
  const double reach = normal_reach(options.confidence);
  if (!survey.states_bias) return std::max(options.unknown_bias / reach, tuning::least_bias_sd);
  double depth = 0;
  for (const Anomaly& anomaly : survey.anomalies)
    depth += anomaly.depth / static_cast<double>(survey.anomalies.size());
  const auto& [low, high, pivot] = survey.tool;
  const double width =
      std::hypot(high.intercept - low.intercept, (high.slope - low.slope) * (depth - pivot));
  return std::max(0.5 * width / reach, tuning::least_bias_sd);
}

std::optional<LineRate> fit_line_rate(const History& history, const RateOptions& options) {
  LineRate line{fit_mean_changes(history), {}, {}, {}};
  const Eigen::Index runs = std::ssize(history.surveys);
  BiasEquations equations(runs);
  bool sees_growth = false;
  for (Eigen::Index run = 0; run < runs; ++run) {
    equations.add_prior(run, prior_bias_sd(history.surveys[run], options));
    if (run == 0) continue;
    const auto& [corrosion, steady] = line.changes.by_step[run - 1];
    if (corrosion) equations.add_change(run, history.years_between(run - 1, run), *corrosion);
    if (steady) equations.add_change(run, 0, *steady);
    sees_growth = sees_growth || corrosion;
  }
  if (!sees_growth) return std::nullopt;
  const auto [solution, covariance] = equations.solve();

  // Defects do not shrink, so the rate is the mean of what the data allow above 0. An apparent
  // shrinking is bias, and is no reason to rule out growth.
  const double reach = normal_reach(options.confidence);
  const double sd = std::sqrt(covariance(runs, runs));
  const double apparent = std::max(solution[runs], 0.0);
  const double rate =
      apparent + square(sd) * normal_density(apparent, sd) / chance_above(0, apparent, sd);
  line.rate = {rate, sd, std::max(apparent - reach * sd, 0.0),
               std::max(apparent + reach * sd, rate)};

  const Eigen::VectorXd biases =
      solution + covariance.col(runs) * ((rate - solution[runs]) / square(sd));
  const auto fitted = [&](double value, double variance) {
    const double se = std::sqrt(variance);
    return Fitted{value, se, value - reach * se, value + reach * se};
  };
  for (Eigen::Index run = 0; run < runs; ++run) {
    line.biases.push_back(fitted(biases[run], covariance(run, run)));
    if (run == 0) continue;
    line.bias_steps.push_back(
        fitted(biases[run] - biases[run - 1],
               covariance(run, run) + covariance(run - 1, run - 1) - 2 * covariance(run, run - 1)));
  }
  return line;
}

}  // namespace pipebound::evidence::matching
