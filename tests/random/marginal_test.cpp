#include "pipebound/random/marginal.hpp"

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <numbers>

#include "pipebound/random/normal.hpp"
#include "support/catch.hpp"

namespace pipebound::random {
namespace {

double tail_beyond(double u) { return 0.5 * std::erfc(u / std::numbers::sqrt2); }

double mapped_in_block(const Marginal& marginal, double u) {
  Lanes row;
  row.fill(u);
  marginal.map(row, row);
  return row[lanes - 1];
}

/// Mean and standard deviation, by the trapezoid rule in normal space.
std::pair<double, double> moments_of(const Marginal& marginal) {
  double mean = 0;
  double square = 0;
  for (int i = -1200; i <= 1200; ++i) {
    const double weight = 0.01 * normal_pdf(0.01 * i);
    const double x = mapped_in_block(marginal, 0.01 * i);
    mean += weight * x;
    square += weight * x * x;
  }
  return {mean, std::sqrt(square - mean * mean)};
}

TEST_CASE("the block forms of the normal distribution keep their accuracy in the tails") {
  for (int i = -2500; i <= 800; i += 7) {
    Lanes row;
    row.fill(0.01 * i);
    normal_cdf(row, row);
    CHECK_THAT(row[0], WithinRel(tail_beyond(-0.01 * i), 3e-10));
    if (std::abs(i) > 600 || i == 0) continue;
    row.fill(tail_beyond(-0.01 * i));
    normal_quantile(row, row);
    CHECK_THAT(row[0], WithinRel(0.01 * i, 4e-7));
  }
}

TEST_CASE("every family has the mean and sd that it was given") {
  const Family family = GENERATE(Family::normal, Family::lognormal, Family::weibull, Family::gumbel,
                                 Family::gamma, Family::uniform);
  const double cov = GENERATE(0.02, 0.4, 2.0);
  const auto [mean, sd] = moments_of(Marginal({family, 3, 3 * cov}));
  CHECK_THAT(mean, WithinRel(3, 1e-6));
  CHECK_THAT(sd, WithinRel(3 * cov, 1e-5));
}

TEST_CASE("tail probabilities are right out to 1e-19") {
  const double u = GENERATE(-9.0, -6.3, -2.01, 0.37, 3.3, 7.77, 9.0);
  const auto matches = [u](const Distribution& distribution, const auto& below, const auto& above) {
    const Marginal marginal(distribution);
    const double x = mapped_in_block(marginal, u);
    CHECK_THAT(x, WithinRel(marginal.map(u), 1e-11));
    CHECK_THAT(u < 0 ? below(x) : above(x), WithinRel(tail_beyond(std::abs(u)), 1e-5));
  };
  matches(
      {Family::exponential, 2, 2}, [](double x) { return -std::expm1(-x / 2); },
      [](double x) { return std::exp(-x / 2); });
  // Shape 2 and scale 1.
  const double root_pi = std::sqrt(std::numbers::pi);
  matches(
      {Family::weibull, root_pi / 2, std::sqrt(1 - std::numbers::pi / 4)},
      [](double x) { return -std::expm1(-x * x); }, [](double x) { return std::exp(-x * x); });
  matches(
      {Family::gumbel, std::numbers::egamma, std::numbers::pi / std::sqrt(6.0)},
      [](double x) { return std::exp(-std::exp(-x)); },
      [](double x) { return -std::expm1(-std::exp(-x)); });
  for (const double shape : {0.25, 6.25, 2500.0}) {
    const boost::math::gamma_distribution<> gamma(shape);
    matches(
        {Family::gamma, shape, std::sqrt(shape)}, [&](double x) { return cdf(gamma, x); },
        [&](double x) { return cdf(complement(gamma, x)); });
  }
  const boost::math::beta_distribution<> beta(6, 9);
  matches(
      {Family::beta, 0.4, standard_deviation(beta), 0, 1}, [&](double x) { return cdf(beta, x); },
      [&](double x) { return cdf(complement(beta, x)); });
}

TEST_CASE("single precision follows double to a millionth, in every lane and both tails") {
  const Distribution distribution = GENERATE(values<Distribution>({
      {Family::constant, 7.1},
      {Family::normal, 609.6, 12},
      {Family::normal, 3, 2, 0.5, 4},
      {Family::lognormal, 496, 35},
      {Family::lognormal, 1e-12, 2e-12},
      {Family::weibull, 0.1, 0.06},
      {Family::exponential, 2, 2},
      {Family::gumbel, 7.07, 0.14},
      {Family::gamma, 0.2, 0.1},
      {Family::gamma, 358, 7},
      {Family::uniform, 0, 0, 2, 5},
      {Family::beta, 0.4, 0.1, 0, 1},
      {Family::pbox, 4, 1.5, 0, 10},
  }));
  const Marginal marginal(distribution);
  const double spread = marginal.map(1.0) - marginal.map(-1.0);
  for (const double reach : {1.0, 4.0, 13.0}) {
    Singles u;
    for (int i = 0; i < lanes; ++i) u[i] = static_cast<float>(reach * std::sin(2.4 * i));
    Singles x = u;
    marginal.map(x, x);
    for (int i = 0; i < lanes; ++i) {
      const double exact = marginal.map(double{u[i]});
      CHECK_THAT(x[i], WithinAbs(exact, 2e-6 * std::max(std::abs(exact), spread)));
    }
  }
}

TEST_CASE("a U-shaped beta has its moments too") {
  const auto [mean, sd] = moments_of(Marginal({Family::beta, 12, 3.5, 10, 20}));
  CHECK_THAT(mean, WithinRel(12, 1e-4));
  CHECK_THAT(sd, WithinRel(3.5, 1e-3));
}

TEST_CASE("truncation rescales what is left, even far out") {
  const Marginal half({Family::normal, 0, 1, 0});
  CHECK_THAT(moments_of(half).first, WithinRel(std::sqrt(2 / std::numbers::pi), 1e-6));
  CHECK(mapped_in_block(half, -20) >= 0);
  CHECK_THAT(tail_beyond(half.map(7.0)), WithinRel(tail_beyond(7) / 2, 1e-5));
  // An exponential forgets where it was cut.
  CHECK_THAT(moments_of(Marginal({Family::exponential, 1, 1, 20})).first, WithinRel(21, 1e-6));
  CHECK_THROWS_WITH(Marginal({Family::normal, 0, 1, 40, 41}), mentions("whole distribution"));
}

TEST_CASE(
    "a p-box of moments encloses distributions that have them, and touches Cantelli's bound") {
  Distribution box{Family::pbox, 4, 1.5, 0, 10};
  box.position = 0;
  const Marginal least(box);
  box.position = 1;
  const Marginal greatest(box);
  const Marginal beta({Family::beta, 4, 1.5, 0, 10});
  for (int i = -40; i <= 40; ++i) {
    CHECK(least.map(0.1 * i) <= beta.map(0.1 * i));
    CHECK(greatest.map(0.1 * i) >= beta.map(0.1 * i));
    CHECK(least.map(0.1 * i) <= least.map(0.1 * i + 0.1));
  }
  CHECK_THAT(greatest.map(normal_quantile(0.8)), WithinRel(4 + 2 * 1.5, 1e-9));
  CHECK(greatest.map(3.0) == 10);
  // Mass 0.01 at 10, and the rest at 0 and x, has these moments only if x = 17.25/3.9.
  CHECK_THAT(least.map(normal_quantile(0.99)), WithinRel(17.25 / 3.9, 1e-9));
}

TEST_CASE("impossible distributions are refused") {
  CHECK_THROWS_WITH(Marginal({Family::lognormal, -1, 1}), mentions("positive"));
  CHECK_THROWS_WITH(Marginal({Family::beta, 0.5, 0.6, 0, 1}), mentions("sd must be below 0.5"));
  CHECK_THROWS_WITH(Marginal({Family::uniform, 0, 0, 2, 1}), mentions("lower must be below"));
  Distribution crossed{Family::pbox};
  crossed.cdf_upper = {{1, 0}, {3, 1}};
  crossed.cdf_lower = {{0, 0}, {4, 1}};
  CHECK_THROWS_WITH(Marginal(crossed), mentions("nowhere below"));
}

}  // namespace
}  // namespace pipebound::random
