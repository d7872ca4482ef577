#include "pipebound/pipe/dnv_partial_factors.hpp"

#include <random>

#include "support/catch.hpp"

using namespace pipebound::pipe;

namespace {

constexpr Pipe<> riser{812.8, 19.1, 0, 495.26};  // 2√(Dt) is 249.2 mm and 360√(t/D) is 55.2°.

/// The partial-factor pressure written out, for the medium safety class.
double written_out(double depth, double length, double sd) {
  const double q = std::sqrt(1 + 0.31 * length * length / (812.8 * 19.1));
  const double epsilon = sd > 0.04 ? -1.33 + 37.5 * sd - 104.2 * sd * sd : 0;
  const double lost = (1 + 4.6 * sd - 13.9 * sd * sd) * (depth / 19.1 + epsilon * sd);
  return 0.85 * 2 * 19.1 * 495.26 * (1 - lost) / ((812.8 - 19.1) * (1 - lost / q));
}

PlacedDefect placed_at(double start, double length, double depth, double clock = 180) {
  return {riser, {depth, length}, 0.08, start, clock, 20};
}

}  // namespace

TEST_CASE("the partial-factor pressure of the worked example") {
  const Defect<> defect{0.25 * 19.1, 200};
  CHECK_THAT(partial_factor_pressure(riser, defect, 0.08, {0.85, 1.28, 1}),
             WithinAbs(17.08, 0.005));
  CHECK(partial_factor_pressure(riser, {0.71 * 19.1, 200}, 0.08, {0.85, 1.28, 1}) == 0);
}

TEST_CASE("the partial factors meet their tabulated points") {
  const auto [safety_class, gamma_m, gamma_d] =
      GENERATE(table<SafetyClass, double, double>({{SafetyClass::low, 0.90, 1.20},
                                                   {SafetyClass::medium, 0.85, 1.28},
                                                   {SafetyClass::high, 0.80, 1.32},
                                                   {SafetyClass::very_high, 0.76, 1.43}}));
  const PartialFactorRule rule{safety_class};
  CHECK(rule.factors(0.08).gamma_m == gamma_m);
  CHECK_THAT(rule.factors(0.08).gamma_d, WithinAbs(gamma_d, 0.005));
  CHECK_THAT(rule.factors(0.08).epsilon_d, WithinAbs(1, 0.005));
  CHECK_THAT(rule.factors(0.16).epsilon_d, WithinAbs(2, 0.005));
  CHECK(rule.factors(0).gamma_d == 1);
}

TEST_CASE("two defects combine only when close in both directions") {
  const auto of_first = [](const PlacedDefect& other, double clock = 180) {
    return combine_neighbours({placed_at(0, 200, 6, clock), other}, {}).front();
  };
  const Combination close = of_first(placed_at(220, 150, 8));
  CHECK(close.defects == 2);
  CHECK(close.size.length == 370);
  CHECK_THAT(close.pressure,
             WithinRel(written_out((6 * 200 + 8 * 150) / 370.0, 370, 0.08 * 350 / 370), 1e-12));
  CHECK(of_first(placed_at(220, 150, 8, 10), 350).defects == 2);
  CHECK(of_first(placed_at(220, 150, 8, 245)).defects == 1);
  CHECK(of_first(placed_at(450, 150, 8)).defects == 1);
  CHECK_THAT(of_first(placed_at(100, 150, 8, 200)).pressure,
             WithinRel(written_out(8, 250, 0.08), 1e-12));
}

TEST_CASE("each defect of a colony gets the weakest run that holds it") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<PlacedDefect> colony;
  for (double start = 0; colony.size() < 40;) {
    colony.push_back(placed_at(start, 20 + 200 * uniform(random), 2 + 8 * uniform(random)));
    start += colony.back().defect.length + 1 + 300 * std::pow(uniform(random), 3);
  }
  std::vector<double> expected(colony.size(), HUGE_VAL);
  for (std::size_t n = 0; n < colony.size(); ++n) {
    double area = 0;
    double metal_loss = 0;
    for (std::size_t m = n; m < colony.size(); ++m) {
      if (m > n && colony[m].start - colony[m - 1].start - colony[m - 1].defect.length > 249.2)
        break;
      area += colony[m].defect.depth * colony[m].defect.length;
      metal_loss += colony[m].defect.length;
      const double span = colony[m].start + colony[m].defect.length - colony[n].start;
      for (std::size_t i = n; i <= m; ++i) {
        expected[i] =
            std::min(expected[i], written_out(area / span, span, 0.08 * metal_loss / span));
      }
    }
  }
  std::reverse(colony.begin(), colony.end());
  const std::vector<Combination> found = combine_neighbours(colony, {});
  for (std::size_t i = 0; i < found.size(); ++i) {
    CHECK_THAT(found[i].pressure, WithinRel(expected[found.size() - 1 - i], 1e-10));
  }
}
