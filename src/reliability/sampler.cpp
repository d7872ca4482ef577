#include "pipebound/reliability/sampler.hpp"

#include <Eigen/Core>
#include <bit>
#include <utility>

#include "pipebound/random/draws.hpp"
#include "reliability/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// Sobol points are most even in powers of two, and nearly so in three times one.
std::int64_t rounded_size(double wanted) {
  const auto blocks = static_cast<std::uint64_t>(std::ceil(std::max(wanted / lanes, 1.0)));
  const std::uint64_t power = std::bit_ceil(blocks);
  return lanes *
         static_cast<std::int64_t>(power >= 4 && blocks <= power / 4 * 3 ? power / 4 * 3 : power);
}

Round run_round(const Strata& strata, const std::vector<std::int64_t>& sizes,
                const std::map<std::size_t, StandIn>& stand_ins, Key key) {
  std::vector<std::vector<Estimate>> found(strata.size());
  for (std::size_t i = 0; i < strata.size(); ++i) {
    const auto other = stand_ins.find(i);
    found[i] = other == stand_ins.end()
                   ? strata[i]->run(sizes[i], key.with(i))
                   : scaled(found.at(other->second.stratum), other->second.factor);
  }
  Round round = summed(std::move(found));
  for (const auto& stratum : strata) round.evaluations += stratum->evaluations();
  return round;
}

/// The greatest ratio of a stratum's errors to the limits on any one stratum.
double stratum_excess(const std::vector<Estimate>& sums, const Tolerances& tolerances) {
  double excess = 0;
  for (std::size_t j = 0; j < tolerances.each_stratum.size(); ++j) {
    if (!tolerances.leading.empty() &&
        sums[j].value + tuning::rival_sigmas * sums[j].se < tolerances.leading[j])
      continue;
    const bool is_rough =
        !tolerances.rough_above.empty() &&
        sums[j].value - tuning::rival_sigmas * sums[j].se > tolerances.rough_above[j];
    const double allowed =
        std::max(tolerances.each_stratum[j], is_rough ? tolerances.rough_share * sums[j].value : 0);
    excess = std::max(excess, sums[j].se / allowed);
  }
  return excess;
}

bool is_within(const Round& round, const Tolerances& tolerances) {
  for (std::size_t j = 0; j < round.totals.size(); ++j) {
    if (round.totals[j].se > tolerances.totals[j]) return false;
  }
  return std::all_of(round.strata.begin(), round.strata.end(),
                     [&](const auto& sums) { return stratum_excess(sums, tolerances) <= 1; });
}

/// How many times larger each stratum must be for the round to be within its margin.
std::vector<double> needed_growth(const Round& round, const std::vector<std::int64_t>& sizes,
                                  const Tolerances& tolerances) {
  const auto spread = [&](std::size_t i, std::size_t j) {
    return round.strata[i][j].se * std::sqrt(static_cast<double>(sizes[i]));
  };
  std::vector<double> growth(sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    growth[i] = std::pow(stratum_excess(round.strata[i], tolerances) / tuning::sizing_margin, 2);
  }
  for (std::size_t j = 0; j < round.totals.size(); ++j) {
    double all = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) all += spread(i, j);
    const double allowed = tuning::sizing_margin * tolerances.totals[j];
    for (std::size_t i = 0; all > 0 && i < sizes.size(); ++i) {
      const double size = spread(i, j) / allowed * (all / allowed);
      growth[i] = std::max(growth[i], size / static_cast<double>(sizes[i]));
    }
  }
  for (double& factor : growth) {
    factor = std::clamp(std::pow(factor, 1 / tuning::convergence_order), 1.0, 1e12);
  }
  return growth;
}

}  // namespace

Round summed(std::vector<std::vector<Estimate>> strata) {
  Round round{std::vector<Estimate>(strata.empty() ? 0 : strata[0].size()), std::move(strata)};
  for (const auto& sums : round.strata) {
    for (std::size_t j = 0; j < round.totals.size(); ++j) {
      round.totals[j].value += sums[j].value;
      round.totals[j].se += sums[j].se * sums[j].se;
    }
  }
  for (Estimate& total : round.totals) total.se = std::sqrt(total.se);
  return round;
}

std::vector<Estimate> scaled(std::vector<Estimate> estimates, double factor) {
  for (Estimate& estimate : estimates)
    estimate = {factor * estimate.value, factor * estimate.se, estimate.status};
  return estimates;
}

Round refine(const Strata& strata, const std::function<Tolerances(const Round&)>& tolerances,
             const Effort& effort, Key key) {
  std::vector<std::int64_t> sizes(strata.size(),
                                  rounded_size(static_cast<double>(effort.first_size)));
  std::int64_t spent = 0;
  bool sized_for_target = false;
  auto stand_ins = effort.stand_ins;
  for (int number = 0;; ++number) {
    Round round = run_round(strata, sizes, stand_ins, key.with(number));
    const std::size_t absent = std::exchange(stand_ins, {}).size();
    const Tolerances limits = tolerances(round);
    if (sized_for_target && is_within(round, limits)) return round;

    const std::vector<double> growth = needed_growth(round, sizes, limits);
    double before = 0;
    double wanted = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      before += static_cast<double>(sizes[i]);
      wanted += static_cast<double>(sizes[i]) * growth[i];
    }
    // A long way off, it pays to learn from a middling round first. That one may meet the target
    // by luck, so it is only a pilot run.
    sized_for_target = wanted <= effort.longest_leap * before;
    const double next =
        sized_for_target ? wanted
                         : std::min(wanted / tuning::pilot_divisor, tuning::pilot_growth * before);

    const auto cost =
        static_cast<double>(round.evaluations - std::exchange(spent, round.evaluations));
    const double sampled = before - static_cast<double>(absent) * static_cast<double>(sizes[0]);
    const double affordable = static_cast<double>(effort.max_evaluations - spent) / cost * sampled;
    if (absent == 0 && !(affordable >= std::min(next, tuning::least_worthwhile_growth * before)))
      return round;
    const double cut = std::min(next, affordable) / wanted;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      sizes[i] = rounded_size(static_cast<double>(sizes[i]) * std::max(growth[i] * cut, 1.0));
      strata[i]->focus(round.strata[i], limits.totals);
    }
  }
}

Round refine(const Strata& strata, const Accuracy& accuracy, std::int64_t first_size, Key key,
             double longest_leap) {
  const auto tolerances = [&](const Round& round) {
    return Tolerances{{accuracy.tolerance(round.totals[0].value)}};
  };
  Round round =
      refine(strata, tolerances, {first_size, accuracy.max_evaluations, longest_leap}, key);
  round.totals[0] = accuracy.judged(round.totals[0]);
  return round;
}

Estimate from_replicates(const Lanes& sums, std::int64_t size) {
  constexpr int count = random::replicates;
  static_assert(lanes == 2 * count);
  using Half = Eigen::Map<const Eigen::Array<double, count, 1>>;
  const Eigen::Array<double, count, 1> by_replicate = Half(sums.data()) + Half(&sums[count]);
  const double total = by_replicate.sum();
  const double scatter = (by_replicate - total / count).square().sum();
  const auto samples = static_cast<double>(size);
  return {total / samples, std::sqrt(scatter * count / (count - 1)) / samples};
}

}  // namespace pipebound::reliability
