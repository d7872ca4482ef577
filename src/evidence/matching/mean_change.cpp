#include "evidence/matching/mean_change.hpp"

#include "evidence/matching/densities.hpp"
#include "pipebound/reliability/box_search.hpp"

namespace pipebound::evidence::matching {
namespace {

struct DepthPair {
  double earlier, later, probability;
};

/// A change of mean 0 and variance 1, as two normal parts.
struct ChangePart {
  double share, mean, sd;
};
using ChangeShape = std::array<ChangePart, 2>;
/// Most defects grow slowly and a few fast. This has a skewness of 1.2.
constexpr ChangeShape growing_shape{{{0.75, -0.37, 0.58}, {0.25, 1.11, 1.16}}};
constexpr ChangeShape steady_shape{{{0.5, 0, 1}, {0.5, 0, 1}}};

/// The pairs of one kind between a run and the next.
class ChangeFit {
 public:
  ChangeFit(const History& history, std::size_t later, bool growing)
      : before_(history.readings[later - 1]),
        after_(history.readings[later]),
        all_before_(before_.depths(growing)),
        shape_(growing ? growing_shape : steady_shape) {
    const std::vector<Anomaly>& anomalies = history.surveys[later].anomalies;
    for (int j = 0; j < std::ssize(anomalies); ++j) {
      const int i = history.tracks.item(history.tracks.track_of(later, j), later - 1);
      if (i != none && anomalies[j].grows == growing)
        pairs_.push_back({before_.depth(i), after_.depth(j), history.tracks.probability(later, j)});
    }
    has_enough_ = pairs_.size() >= (growing ? tuning::fewest_pairs : tuning::fewest_steady_pairs);
  }

  /// −ln of the likelihood at the best change, for a factor on the tools' scatter.
  double misfit(double factor) {
    return has_enough_ ? solve(factor, tuning::pairs_for_scatter) : 0;
  }

  std::optional<MeanChange> change(double factor) {
    if (!has_enough_) return std::nullopt;
    const double least = solve(factor, tuning::pairs_for_change);
    const double curvature = (loss(change_ + 1, spread_) + loss(change_ - 1, spread_) - 2 * least);
    double weight = 0;
    double plain = 0;
    double corrections = 0;
    for (const auto& [pair, belief] : sample_) {
      weight += pair.probability;
      plain += pair.probability * (pair.later - pair.earlier);
      corrections += pair.probability * square(pair.earlier - belief.mean);
    }
    const double variance = 1 / std::max(curvature, 1e-4) + corrections / square(weight) +
                            square(tuning::selection_doubt * (change_ - plain / weight));
    return MeanChange{change_, std::sqrt(variance), pairs_.size()};
  }

 private:
  double solve(double factor, std::size_t most) {
    const DepthPrior prior(all_before_, before_.sizing_sd(factor), before_.threshold());
    sizing_variance_ = square(after_.sizing_sd(factor));
    sample_.clear();
    for (std::size_t k = 0; k < pairs_.size(); k += (pairs_.size() + most - 1) / most)
      sample_.emplace_back(pairs_[k], prior.given(pairs_[k].earlier));
    constexpr double widest = 60;
    const auto best = reliability::minimise(
        [&](const reliability::Point& x) { return loss(x[0], x[1]); },
        {{-widest, 0}, {widest, widest}}, {change_, std::max(spread_, 2.0)}, 0.02, 2e-4, 100);
    change_ = best[0];
    spread_ = best[1];
    return loss(change_, spread_);
  }

  [[nodiscard]] double loss(double change, double spread) const {
    double sum = 0;
    for (const auto& [pair, belief] : sample_) {
      double density = 1e-200;
      double listed = 0;
      for (const ChangePart& part : shape_) {
        const double mean = belief.mean + change + spread * part.mean;
        const double sd = std::sqrt(belief.variance + sizing_variance_ + square(spread * part.sd));
        density += part.share * normal_density(pair.later - mean, sd);
        listed += part.share * chance_above(std::min(after_.threshold(), pair.later), mean, sd);
      }
      // Far below the threshold, the ratio alone could rise without end.
      sum -= pair.probability * std::log(density / std::max(listed, tuning::least_listed_share));
    }
    return sum;
  }

  const Readings& before_;
  const Readings& after_;
  std::vector<double> all_before_;
  ChangeShape shape_;
  std::vector<DepthPair> pairs_;
  bool has_enough_ = false;
  std::vector<std::pair<DepthPair, Belief>> sample_;
  double sizing_variance_ = 0, change_ = 0, spread_ = 0;
};

}  // namespace

MeanChanges fit_mean_changes(const History& history) {
  std::vector<ChangeFit> fits;
  for (std::size_t later = 1; later < history.surveys.size(); ++later) {
    for (const bool growing : {true, false}) fits.emplace_back(history, later, growing);
  }
  const auto misfit = [&](const reliability::Point& log_factor) {
    double sum = 0.5 * square(log_factor[0] / tuning::scatter_factor_sd);
    for (ChangeFit& fit : fits) sum += fit.misfit(std::exp(log_factor[0]));
    return sum;
  };
  const reliability::SubBox range{{std::log(tuning::least_scatter_factor)},
                                  {std::log(tuning::greatest_scatter_factor)}};
  MeanChanges changes{{}, std::exp(reliability::minimise(misfit, range, {0}, 0.1, 0.005, 16)[0])};
  for (std::size_t k = 0; k < fits.size(); k += 2)
    changes.by_step.push_back(
        {fits[k].change(changes.scatter_factor), fits[k + 1].change(changes.scatter_factor)});
  return changes;
}

}  // namespace pipebound::evidence::matching
