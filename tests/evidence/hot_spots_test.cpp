#include "pipebound/evidence/hot_spots.hpp"

#include <random>

#include "pipebound/evidence/assumptions.hpp"
#include "support/catch.hpp"

using namespace pipebound::evidence;

namespace {

SpotGroup spot_group(double alpha, double beta, int inspected, int corroded, double detection = 1) {
  SpotGroup group;
  group.alpha = {alpha, alpha, alpha};
  group.beta = {beta, beta, beta};
  group.detection = {detection, detection, detection};
  group.inspected = inspected;
  group.corroded = corroded;
  return group;
}

/// The corroded fractions of simulated groups whose inspection came out as in `group`.
std::vector<double> fractions_by_rejection(const SpotGroup& group) {
  std::mt19937_64 engine(1);
  std::gamma_distribution<double> of_alpha(group.alpha.nominal);
  std::gamma_distribution<double> of_beta(group.beta.nominal);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> fractions;
  while (fractions.size() < 40000) {
    const double a = of_alpha(engine);
    const double chance = a / (a + of_beta(engine));
    double corroded = 0;
    int seen = 0;
    for (int spot = 0; spot < group.size.value_or(group.inspected); ++spot) {
      if (uniform(engine) >= chance) continue;
      ++corroded;
      if (spot < group.inspected && uniform(engine) < group.detection.nominal) ++seen;
    }
    if (seen != group.corroded) continue;
    fractions.push_back(group.size ? corroded / static_cast<double>(*group.size) : chance);
  }
  std::sort(fractions.begin(), fractions.end());
  return fractions;
}

}  // namespace

TEST_CASE("a uniform prior and clean spots give the closed form") {
  SpotGroup group = spot_group(1, 1, 8, 0);
  group.target_mean = 0.05;
  const SpotAnalysis analysis = analyse_spots(group);
  CHECK_THAT(analysis.mean.nominal, WithinRel(0.1, 1e-14));
  CHECK_THAT(analysis.credible_upper.nominal, WithinRel(1 - std::pow(0.05, 1.0 / 9), 1e-11));
  CHECK(analysis.further_needed.nominal == 10);  // 1/20 meets the target exactly.
  for (const auto& [inspected, mean] : analysis.curve) {
    CHECK_THAT(mean.nominal, WithinRel(1 / (2 + static_cast<double>(inspected)), 1e-14));
  }
}

TEST_CASE("imperfect detection and finite groups agree with simulation") {
  SpotGroup group = spot_group(2, 3, 6, 1, GENERATE(1.0, 0.6));
  if (GENERATE(false, true)) group.size = 10;
  const SpotAnalysis analysis = analyse_spots(group);
  const std::vector<double> fractions = fractions_by_rejection(group);
  const auto count = static_cast<double>(fractions.size());
  double mean = 0;
  double square = 0;
  double only_the_one_seen = 0;
  for (const double fraction : fractions) {
    mean += fraction / count;
    square += fraction * fraction / count;
    only_the_one_seen += fraction < 0.15 ? 1 / count : 0;
  }
  CHECK_THAT(analysis.mean.nominal,
             WithinAbs(mean, 4 * std::sqrt(analysis.variance.nominal / count)));
  CHECK_THAT(analysis.variance.nominal, WithinRel(square - mean * mean, 0.03));
  CHECK_THAT(analysis.credible_upper.nominal,
             WithinAbs(fractions[fractions.size() * 19 / 20], 0.01));
  if (group.size) CHECK_THAT(analysis.none_unseen->nominal, WithinAbs(only_the_one_seen, 0.01));
}

TEST_CASE("a finite group, fully inspected, is known") {
  SpotGroup group = spot_group(2, 3, 10, 2);
  group.size = 10;
  group.target_mean = 0.1;
  const SpotAnalysis analysis = analyse_spots(group);
  CHECK(analysis.mean.nominal == 0.2);
  CHECK(analysis.variance.nominal == 0);
  CHECK_FALSE(analysis.further_needed.nominal);
}

TEST_CASE("the bounds over interval priors are the extremes over a fine grid") {
  SpotGroup group = spot_group(1, 1, 2, 0);
  group.alpha = {0.5, 3.25, 6};
  group.beta = {0.5, 1.25, 2};
  group.detection = {0.7, 0.85, 1};
  group.size = GENERATE(std::optional<std::int64_t>(), std::optional<std::int64_t>(15));
  const SpotAnalysis box = analyse_spots(group);
  std::vector<double> means;
  std::vector<double> variances;
  for (int i = 0; i <= 176; ++i) {
    for (int j = 0; j < 9; ++j) {
      const int row = j / 3;
      SpotGroup point = spot_group(0.5 + i / 32.0, 0.5 + 0.75 * row, 2, 0, 1 - 0.15 * (j % 3));
      point.size = group.size;
      const SpotAnalysis analysis = analyse_spots(point);
      means.push_back(analysis.mean.nominal);
      variances.push_back(analysis.variance.nominal);
    }
  }
  std::sort(means.begin(), means.end());
  std::sort(variances.begin(), variances.end());
  CHECK_THAT(box.mean.lower, WithinRel(means.front(), 1e-12));
  CHECK_THAT(box.mean.upper, WithinRel(means.back(), 1e-12));
  CHECK_THAT(box.variance.lower, WithinRel(variances.front(), 1e-6));
  CHECK_THAT(box.variance.upper, WithinRel(variances.back(), 1e-3));
  CHECK(box.variance.upper >= variances.back());
}

TEST_CASE("assumptions rank by uncertainty and sensitivity together") {
  const auto order = ranked({{"conditions", Degree::low, Degree::medium},
                             {"water", Degree::low, Degree::high},
                             {"CO2", Degree::medium, Degree::high},
                             {"microbes", Degree::high, Degree::high}});
  std::string shown;
  for (const Assumption& one : order)
    shown += one.name + " " + std::string(one.importance()) + ", ";
  CHECK(shown == "microbes high, CO2 medium-high, water medium, conditions low-medium, ");
}
