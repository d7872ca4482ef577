// The parts of an outer bound, each against a closed form.
#include "pipebound/reliability/mixture.hpp"
#include "reliability/enclosure/cell_bounds.hpp"
#include "reliability/enclosure/kept_nodes.hpp"
#include "support/estimates.hpp"

namespace pipebound::testing {
namespace {

using random::Distribution;
using random::Family;
using random::LogDensity;

/// Pairs of distributions about half a standard deviation apart.
const std::vector<std::pair<Distribution, Distribution>> neighbours{
    {{Family::normal, 10, 1}, {Family::normal, 10.5, 1.05}},
    {{Family::normal, 10, 1, 9, 13}, {Family::normal, 10.5, 1, 9, 13}},
    {{Family::lognormal, 10, 3}, {Family::lognormal, 11, 3}},
    {{Family::weibull, 10, 4}, {Family::weibull, 11, 4}},
    {{Family::weibull, 10, 0.3, 9.5}, {Family::weibull, 10.1, 0.303, 9.5}},
    {{Family::gumbel, 10, 1}, {Family::gumbel, 10.4, 1.04}},
    {{Family::gumbel, 10, 1, -HUGE_VAL, 12}, {Family::gumbel, 10.4, 1, -HUGE_VAL, 12}},
    {{Family::gamma, 10, 3}, {Family::gamma, 11, 3}},
    {{Family::gamma, 10, 0.01}, {Family::gamma, 10.005, 0.01}},
    {{Family::gamma, 10, 0.1, -HUGE_VAL, 10.2}, {Family::gamma, 10.05, 0.1, -HUGE_VAL, 10.2}},
    {{Family::exponential, 10, 10}, {Family::exponential, 12, 12}},
    {{Family::beta, 10, 2, 4, 20}, {Family::beta, 11, 2, 4, 20}}};

Distribution between(const std::pair<Distribution, Distribution>& ends, double place) {
  Distribution there = ends.first;
  there.mean = std::lerp(there.mean, ends.second.mean, place);
  there.sd = std::lerp(there.sd, ends.second.sd, place);
  return there;
}

/// By the midpoint rule on the density's own scale.
double probability_of(const Distribution& distribution, double from, double to) {
  constexpr int steps = 2000;
  const LogDensity density = LogDensity::of(distribution).value();
  const double first = density.y_of(from);
  const double step = (density.y_of(to) - first) / steps;
  double sum = 0;
  for (int i = 0; i < steps; ++i) sum += step * std::exp(density(first + (i + 0.5) * step));
  return sum;
}

/// 1 where the one variable is above a value.
class IsAbove : public reliability::Integrand {
 public:
  IsAbove(const Distribution& distribution, double value)
      : marginal_(distribution), value_(value) {}

  [[nodiscard]] int dimension() const override { return 1; }
  [[nodiscard]] int outputs() const override { return 1; }
  [[nodiscard]] bool is_probability(int /*output*/) const override { return true; }
  void evaluate(const random::Block& u, random::Block& /*work*/,
                random::Block& values) const override {
    for (int i = 0; i < random::lanes; ++i) values[0][i] = marginal_.map(u[0][i]) > value_ ? 1 : 0;
  }

 private:
  random::Marginal marginal_;
  double value_;
};

/// Two normal scores that each move by 8 standard deviations, and h as a sum of spikes. Then Q is a
/// sum of bumps, the narrowest that any h can make.
class Bumps : public reliability::Landscape {
 public:
  static constexpr double span = 8;

  static double value_at(const random::Point& point) {
    return std::log(bump(point, 0.1, 0.9) + 1.2 * bump(point, 0.63, 0.31));
  }

  std::vector<reliability::AxisInCell> axes_in(const reliability::SubBox& cell) override {
    std::vector<reliability::AxisInCell> axes(2);
    for (int i = 0; i < 2; ++i)
      axes[i].curvature.rise = 0.5 * std::pow(span * (cell.high[i] - cell.low[i]), 2);
    return axes;
  }

  std::optional<reliability::Reading> read(const reliability::SubBox& site,
                                           double /*allowance*/) override {
    return --budget < 0 ? std::nullopt : std::optional(reliability::Reading{value_at(site.low)});
  }

  std::optional<reliability::Tangent> tangent(const reliability::SubBox& site,
                                              const reliability::SubBox& cell,
                                              double /*allowance*/) override {
    constexpr double step = 1e-6;
    reliability::Tangent found{value_at(site.low)};
    for (int i = 0; i < 2; ++i) {
      random::Point beside = site.low;
      beside[i] += step;
      const double slope = (value_at(beside) - found.value) / step;
      const auto gain = [&](double end) {
        return slope * (end - site.low[i]) - 0.5 * std::pow(span * (end - site.low[i]), 2);
      };
      found.falls.push_back(-std::min({gain(cell.low[i]), gain(cell.high[i]), 0.0}));
      found.slopes.push_back(gain(cell.high[i]) - gain(cell.low[i]));
    }
    return found;
  }

  int budget = 100'000;

 private:
  static double bump(const random::Point& point, double x, double y) {
    return std::exp(-0.5 * span * span * (std::pow(point[0] - x, 2) + std::pow(point[1] - y, 2)));
  }
};

reliability::Enclosed enclose_bumps(Bumps& bumps, bool greatest, double attained) {
  constexpr double gap = 0.02;
  const auto bounder = [&](const reliability::SubBox& cell, double target) {
    return greatest ? bound_from_above(bumps, cell, target, gap)
                    : bound_from_below(bumps, cell, target, gap);
  };
  return reliability::branch_and_bound(bounder, {{0, 0}, {1, 1}}, {attained, attained + gap, gap});
}

TEST_CASE("each density integrates to the probability between two of its quantiles") {
  for (const auto& [distribution, other] : neighbours) {
    CAPTURE(distribution.family, distribution.sd, distribution.lower);
    const random::Marginal marginal(distribution);
    CHECK_THAT(probability_of(distribution, marginal.map(-1.0), marginal.map(2.0)),
               WithinRel(normal_tail(-2) - normal_tail(1), 1e-5));
  }
}

TEST_CASE("a normal score that moves by s has a curvature of s²/2 and a divergence of s²") {
  const auto path = [](double place) {
    return LogDensity::of({Family::normal, 10 + 3 * place, 2}).value();
  };
  const auto [rise, dip] = reliability::curvature_along({path});
  CHECK(rise >= 0.5 * 1.5 * 1.5);
  CHECK(rise <= 1.05 * 0.5 * 1.5 * 1.5);
  CHECK(dip <= 1e-9);
  CHECK_THAT(reliability::divergence(path(0), path(0.5)), WithinRel(0.75 * 0.75, 0.01));
}

TEST_CASE("no event is likelier inside an interval than its ends and the curvature allow") {
  for (const auto& ends : neighbours) {
    CAPTURE(ends.first.family, ends.first.sd, ends.first.lower);
    const double rise = reliability::curvature_along({[&](double place) {
                          return LogDensity::of(between(ends, place)).value();
                        }}).rise;
    double greatest_excess = 0;
    const random::Marginal middle(between(ends, 0.5));
    for (int tenths = -40; tenths <= 40; ++tenths) {
      const auto log_probability = [&](double place) {
        return std::log(probability_of(between(ends, place), middle.map(0.1 * tenths),
                                       middle.map(0.1 * tenths + 0.02)));
      };
      const double excess = log_probability(0.5) - std::max(log_probability(0), log_probability(1));
      CHECK(excess <= rise / 4);
      greatest_excess = std::max(greatest_excess, excess);
    }
    // So the bound is not idle. For a Gumbel without limits no one narrow event comes that near,
    // and this shows only that the ends alone would not do.
    const bool is_whole_gumbel =
        ends.first.family == Family::gumbel && std::isinf(ends.first.upper);
    CHECK(greatest_excess > (is_whole_gumbel ? 0 : 0.4 * rise / 4));
  }
}

TEST_CASE("a kept sample gives another distribution's probability, also when it is thinned") {
  const double least_kept = GENERATE(1e-12, 1e-4);
  for (const auto& [drawn, other] : neighbours) {
    CAPTURE(drawn.family, drawn.sd, drawn.lower, least_kept);
    const std::vector<reliability::KeptColumn> columns{{{{0, 1}}, 0, least_kept}};
    reliability::KeptNodes nodes(columns,
                                 {{0, random::Marginal(drawn), LogDensity::of(drawn).value()}});
    reliability::LineIntegrator integrator(
        std::make_shared<IsAbove>(drawn, random::Marginal(other).map(0.5)),
        reliability::Mixture(Eigen::VectorXd::Ones(1)));
    integrator.watch(nodes);
    integrator.run(8192, random::Key(1));
    nodes.finish();

    const LogDensity wanted = LogDensity::of(other).value();
    random::Block sums;
    nodes.reweigh(std::array{&wanted}, 0, {}, sums);
    const reliability::Estimate found = reliability::from_replicates(sums[0], 1);
    check_agrees(found, normal_tail(0.5));
    CHECK(found.se < 0.02 * found.value);
  }
}

TEST_CASE("branch and bound finds the peak that a search missed, and encloses it") {
  Bumps bumps;
  const reliability::Enclosed found = enclose_bumps(bumps, true, Bumps::value_at({0.1, 0.9}));
  const double peak = Bumps::value_at({0.63, 0.31});
  CHECK(found.is_closed);
  CHECK(found.outer >= peak);
  CHECK(found.outer <= peak + 0.02);
  REQUIRE(found.better);
  CHECK(found.better->value >= peak - 0.02);
}

TEST_CASE("tangents enclose the least value") {
  Bumps bumps;
  double least = HUGE_VAL;
  for (int i = 0; i <= 200; ++i) {
    for (int j = 0; j <= 200; ++j) least = std::min(least, Bumps::value_at({i / 200.0, j / 200.0}));
  }
  const reliability::Enclosed found = enclose_bumps(bumps, false, -Bumps::value_at({0.5, 0.5}));
  CHECK(found.is_closed);
  CHECK(-found.outer <= least + 1e-5);
  CHECK(-found.outer >= least - 0.02);
}

TEST_CASE("a bound whose budget ran out still holds, and says that it is open") {
  Bumps bumps;
  bumps.budget = GENERATE(0, 3, 4, 30, 60);
  const reliability::Enclosed found = enclose_bumps(bumps, true, 0);
  CHECK(!found.is_closed);
  CHECK(found.outer >= Bumps::value_at({0.63, 0.31}));
}

}  // namespace
}  // namespace pipebound::testing
