#include "pipebound/random/normal.hpp"
#include "pipebound/reliability/analysis.hpp"
#include "reliability/line_sampling/fitted_lines.hpp"
#include "reliability/line_sampling/ridges.hpp"
#include "support/estimates.hpp"

namespace pipebound::reliability {
namespace {

using Height = std::function<double(double)>;

random::Joint standard_normals(int dimension) {
  return random::Joint(std::vector(dimension, random::Marginal({random::Family::normal, 0, 1})));
}

/// Fails where the first coordinate is above a function of the second. The others do nothing.
class Terrain : public FunctionLimitState {
 public:
  Terrain(const Height& height, int dimension)
      : FunctionLimitState([height](std::span<const double> x) { return height(x[1]) - x[0]; },
                           standard_normals(dimension)),
        height_(height) {}

  [[nodiscard]] std::vector<int> worsening() const override {
    std::vector<int> signs(dimension());
    signs[0] = 1;
    return signs;
  }

  [[nodiscard]] Seed seed_at(double second) const {
    Eigen::VectorXd centre = Eigen::VectorXd::Zero(dimension());
    centre.head(2) << height_(second), second;
    return {centre, centre.normalized()};
  }

 private:
  Height height_;
};

double probability_above(const Height& height) {
  double sum = 0;
  for (int i = -10'000; i <= 10'000; ++i)
    sum += 1e-3 * random::normal_pdf(1e-3 * i) * testing::normal_tail(height(1e-3 * i));
  return sum;
}

/// Checks that the errors of many seeds are no greater than their standard errors say, and have no
/// bias. Returns their root mean square, as a share of the truth.
double check_error_bars(const std::function<Estimate(int)>& estimate, double truth, int seeds) {
  double sum = 0;
  double squares = 0;
  double scores = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Estimate found = estimate(seed);
    const double error = found.value - truth;
    sum += error;
    squares += error * error;
    scores += std::pow(error / found.se, 2);
  }
  CHECK(std::sqrt(scores / seeds) < 1.4);
  CHECK(std::abs(sum) < 4 * std::sqrt(squares));
  return std::sqrt(squares / seeds) / truth;
}

double ridged(double x) { return 3.5 - 0.03 * std::pow(std::max(x, 0.0), 3); }

/// The error of 128 fitted lines, for regions whose design points have these second coordinates.
double error_of_fitted_lines(const Height& height, int dimension,
                             const std::vector<double>& seconds) {
  Terrain terrain(height, dimension);
  std::vector<Seed> regions;
  regions.reserve(seconds.size());
  for (const double second : seconds) regions.push_back(terrain.seed_at(second));
  std::int64_t evaluations = 0;
  const auto lines = fitted_lines(terrain, regions, evaluations);
  REQUIRE(lines);
  CHECK(evaluations > 0);
  return check_error_bars([&](int seed) { return lines->run(128, Key(seed))[0]; },
                          probability_above(height), 200);
}

TEST_CASE("on a curved surface, fitted lines have under half the error of as many plain ones") {
  const int dimension = GENERATE(2, 8, 13);
  const auto curved = [](double x) { return 4 - 0.03 * x * x + 0.01 * x * std::sin(x); };
  Terrain terrain(curved, dimension);
  const auto by_family = [&](int seed) {
    return line_families(terrain, {terrain.seed_at(0)})[0]->run(128, Key(seed))[0];
  };
  const double truth = probability_above(curved);
  double squares = 0;
  for (int seed = 1; seed <= 50; ++seed) squares += std::pow(by_family(seed).value / truth - 1, 2);
  CHECK(error_of_fitted_lines(curved, dimension, {0}) < std::sqrt(squares / 50) / 2);
}

TEST_CASE("fitted lines count a second region that the fit does not see") {
  const auto kinked = [](double x) { return std::min(4.0, 6.2 - x); };
  CHECK(error_of_fitted_lines(kinked, 3, {0, 3.1}) < 0.03);
}

TEST_CASE("the error of fitted lines allows for a kink that few of them meet") {
  const auto kinked = [](double x) { return 3 - 0.05 * std::max(x - 3.2, 0.0); };
  CHECK(error_of_fitted_lines(kinked, 3, {0}) < 0.001);
}

TEST_CASE("lines are not fitted to a ridge, a cliff, or a surface that may have several roots") {
  std::int64_t evaluations = 0;
  Terrain ridge([](double x) { return 4 - 0.11 * x * x; }, 3);
  CHECK_FALSE(fitted_lines(ridge, {ridge.seed_at(0)}, evaluations));
  Terrain cliff([](double x) { return x < 1 ? 4.0 : 100.0; }, 3);
  CHECK_FALSE(fitted_lines(cliff, {cliff.seed_at(0)}, evaluations));
  FunctionLimitState unknown([](std::span<const double> x) { return 4 - x[0]; },
                             standard_normals(3));
  CHECK_FALSE(fitted_lines(unknown, {ridge.seed_at(0)}, evaluations));
}

TEST_CASE("a ridge that has no design point is sampled, whichever way it runs") {
  const auto turned = [](std::span<const double> x) {
    const double even = (x[0] + x[2]) / 2;
    const double odd = (x[1] + x[3]) / 2;
    return ridged(even - odd) - (even + odd);
  };
  const auto estimate = [&](int seed) {
    FunctionLimitState limit_state(turned, standard_normals(4));
    return analyse(limit_state, Method::automatic, {}, Key(seed)).pf;
  };
  CHECK(check_error_bars(estimate, probability_above(ridged), 100) < 0.01);
}

TEST_CASE("outlying lines find a ridge along a variable, and none on a plane") {
  const auto seeds_of = [](const Height& height) {
    Terrain terrain(height, 12);
    std::vector<Seed> seeds{terrain.seed_at(0)};
    std::int64_t evaluations = 0;
    add_ridge_seeds(outlying_roots(terrain, seeds[0], evaluations), seeds);
    return seeds;
  };
  CHECK(seeds_of([](double) { return 3.5; }).size() == 1);
  const std::vector<Seed> seeds = seeds_of(ridged);
  REQUIRE(seeds.size() > 1);
  CHECK(seeds[1].centre[1] >= 3);
}

}  // namespace
}  // namespace pipebound::reliability
