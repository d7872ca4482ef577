// Parts of a Pf that no design point stands for, against closed forms and quadrature. A run that
// misses one is too low with a small error bar, but only on some seeds, so many are tried.
#include <fmt/core.h>

#include <boost/math/distributions/gamma.hpp>

#include "planning/studies.hpp"
#include "support/estimates.hpp"

namespace pipebound::testing {
namespace {

const char* const patched_deck = R"(
failure = { models = ["dnv_rp_f101"] }
mission = { years = 20 }
inspection = { counts = [0], pod = { kind = "table", depths = [0.01], probabilities = [1] } }
repair = { maop = 10, safety_factor = 1, max_depth = 1 }
cost = { inspection = 1, repair = 5, failure = 2000 }
analysis = { history = false }
[variables]
diameter = 500
wall = 10
yield_strength = 400
tensile_strength = 500
pressure = 10
depth = 2
length = 200
depth_rate = 0.1
)";

/// Every seed must be within three target errors, and the stated errors must be the real ones.
void check_many_seeds(const Changes& changes, double truth) {
  constexpr int seeds = 32;
  planning::Study study = study_with(changes, io::Purpose::plan, patched_deck);
  planning::Estimate mean;
  double squares = 0;
  for (study.seed = 1; study.seed <= seeds; ++study.seed) {
    const auto pf = planning::plan({study})[0].cases[0].schedules[0].pf.nominal;
    INFO("seed " << study.seed);
    CHECK(pf.status == reliability::Status::met);
    CHECK_THAT(pf.value, WithinRel(truth, 3 * study.solver.target_cov));
    mean = {mean.value + pf.value / seeds, std::hypot(mean.se, pf.se / seeds)};
    squares += std::pow((pf.value - truth) / pf.se, 2);
  }
  check_agrees(mean, truth);
  // With honest errors, chance alone exceeds this less than once in 1,000 times.
  CHECK(std::sqrt(squares / seeds) < 1.55);
}

/// The mean of a function of one standard normal variable.
template <class Function>
double normal_mean(const Function& f, int steps = 400) {
  const double step = 16.0 / steps;
  double sum = 0;
  for (int i = 0; i < steps; ++i) {
    const double u = -8 + (i + 0.5) * step;
    sum += std::exp(-0.5 * u * u) * f(u);
  }
  return sum * step / std::sqrt(2 * std::numbers::pi);
}

struct LognormalLaw {
  double median, log_sd;

  [[nodiscard]] double at(double u) const { return median * std::exp(log_sd * u); }
  [[nodiscard]] double above(double x) const {
    return x > 0 ? normal_tail(std::log(x / median) / log_sd) : 1;
  }
  [[nodiscard]] std::string toml() const {
    return fmt::format("{{dist = 'lognormal', mean = {}, cov = {}}}", at(0.5 * log_sd),
                       std::sqrt(std::expm1(log_sd * log_sd)));
  }
};

struct GumbelLaw {
  double mean, cov;
  double scale = mean * cov * std::sqrt(6) / std::numbers::pi;
  double mode = mean - std::numbers::egamma * scale;

  [[nodiscard]] double at(double u) const {
    const double log_below = u > 0 ? std::log1p(-normal_tail(u)) : std::log(normal_tail(-u));
    return mode - scale * std::log(-log_below);
  }
  [[nodiscard]] double above(double x) const { return -std::expm1(-std::exp((mode - x) / scale)); }
  [[nodiscard]] std::string toml() const {
    return fmt::format("{{dist = 'gumbel', mean = {}, cov = {}}}", mean, cov);
  }
};

struct WeibullLaw {
  double scale, shape;

  [[nodiscard]] double at(double u) const {
    const double log_above = u < 0 ? std::log1p(-normal_tail(-u)) : std::log(normal_tail(u));
    return scale * std::pow(-log_above, 1 / shape);
  }
  [[nodiscard]] double below(double x) const { return -std::expm1(-std::pow(x / scale, shape)); }
  [[nodiscard]] std::string toml() const {
    const double mean = scale * std::tgamma(1 + 1 / shape);
    return fmt::format("{{dist = 'weibull', mean = {}, sd = {}}}", mean,
                       std::sqrt(scale * scale * std::tgamma(1 + 2 / shape) - mean * mean));
  }
};

/// DNV's failure pressure of that pipe, over its tensile strength.
double strength_ratio(double depth, double length) {
  const double r = depth / 10;
  return 20.0 / 490 * (1 - r) / (1 - r / std::sqrt(1 + 0.31 * length * length / 5000));
}

/// The share of the wall whose loss leaves `load` of the intact strength, by DNV and Shell-92.
double share_holding(double load, double squared_bulging) {
  return (1 - load) / (1 - load / std::sqrt(squared_bulging));
}

TEST_CASE("a long tail of depth counts beside a gamma process, with no design point of its own") {
  const GumbelLaw depth{2.3, 0.22};
  const GumbelLaw rate{0.12, 0.33};
  const boost::math::gamma_distribution growth(1.32 * 9, 1 / 1.32);
  const double truth = normal_mean([&](double u) {
    const double years =
        u > 0 ? quantile(complement(growth, normal_tail(u))) : quantile(growth, normal_tail(-u));
    return normal_mean([&](double v) { return depth.above(10 - rate.at(v) * years); });
  });
  check_many_seeds({{"failure.models", "['leak_only']"},
                    {"mission.years", "9"},
                    {"growth", "{law = 'gamma_process', shape_rate = 1.32}"},
                    {"variables.depth", depth.toml()},
                    {"variables.depth_rate", rate.toml()}},
                   truth);
}

TEST_CASE("a long tail of model error counts beside one of strength") {
  const WeibullLaw strength{510, 21};
  const WeibullLaw error{1.12, 27};
  const LognormalLaw pressure{7.5, 0.1};
  const double truth = normal_mean([&](double u) {
    const double needed = pressure.at(u) / strength_ratio(4, 200);
    return normal_mean([&](double v) { return strength.below(needed / error.at(v)); });
  });
  // The inspection never calls for a repair.
  check_many_seeds({{"inspection.counts", "[1]"},
                    {"variables.pressure", pressure.toml()},
                    {"variables.tensile_strength", strength.toml()},
                    {"variables.model_error", error.toml()}},
                   truth);
}

TEST_CASE("a sliver of defects that just escape repair and then leak is found") {
  // In standard deviations of the rate. With a random depth the sliver is a thin wedge.
  const double thickness = GENERATE(3e-3, 3e-4);
  const double depth_sd = GENERATE(0.0, 1e-3);
  INFO("thickness " << thickness << ", depth sd " << depth_sd);
  const LognormalLaw rate{0.4 * std::exp(-4 * 0.4), 0.4};
  const double repair_depth = 2 + 10 * rate.at(4 + thickness);
  const auto leaks = [&](double u) {
    const double depth = 2 + depth_sd * u;
    const double in_sliver =
        rate.above((10 - depth) / 20) - rate.above((repair_depth - depth) / 10);
    return rate.above((10 - depth) / 10) + std::max(in_sliver, 0.0);
  };
  Changes changes{{"failure.models", "['leak_only']"},
                  {"inspection.counts", "[1]"},
                  {"repair.max_depth", fmt::format("{}", repair_depth / 10)},
                  {"variables.depth_rate", rate.toml()}};
  if (depth_sd > 0) {
    changes.emplace_back("variables.depth",
                         fmt::format("{{dist = 'normal', mean = 2, sd = {}}}", depth_sd));
  }
  check_many_seeds(changes, normal_mean(leaks, 4000));
}

TEST_CASE("a run of misses counts by its real chance, not by that of a typical defect") {
  const LognormalLaw length{361, 0.376};
  const double intact = 2 * 497 * 13.27 / (958 - 13.27);
  const auto bursts = [&](double u) {
    double left = 1;
    for (int k = 1; k <= 6; ++k) {
      const double time = k * 14.0 / 6;
      const double depth = 3.468 + 0.5458 * time;
      const double bulging = 1 + 0.31 * std::pow(length.at(u) + 4.3 * time, 2) / (958 * 13.27);
      if (depth / 13.27 >= share_holding(5.445 / intact, bulging)) return left;
      if (depth / 13.27 >= std::min(0.42, share_holding(1.5 * 5.924 / intact, bulging)))
        left *= std::exp(-0.718 * depth);
    }
    return 0.0;
  };
  check_many_seeds(
      {{"mission.years", "14"},
       {"inspection", "{counts = [5], pod = {kind = 'exponential', q = 0.718}}"},
       {"repair", "{maop = 5.924, safety_factor = 1.5, max_depth = 0.42}"},
       {"variables",
        "{diameter = 958, wall = 13.27, yield_strength = 360, tensile_strength = 497, "
        "pressure = 5.445, depth = 3.468, depth_rate = 0.5458, length_rate = 4.3, length = " +
            length.toml() + "}"}},
      normal_mean(bursts, 400'000));
}

TEST_CASE("design points of event sequences that cannot happen do not hide one that can") {
  // A defect that passes an inspection holds until the next, though only just.
  const GumbelLaw length{85.22, 0.29};
  const auto fails_before_the_first = [&](double u) {
    const double bulging = 1 + 0.805 * std::pow(length.at(u), 2) / (989.1 * 16.21);
    const double depth = 16.21 * share_holding(10.36 / (1.8 * 634.6 * 16.21 / 989.1), bulging);
    return normal_tail(((std::min(depth, 0.8 * 16.21) - 4.95) / 5 - 0.3135) / (0.3135 * 0.54));
  };
  check_many_seeds(
      {{"failure", "{models = ['shell92'], leak_depth = 0.8}"},
       {"mission.years", "30"},
       {"inspection.counts", "[5]"},
       {"repair", "{maop = 10.36, safety_factor = 1.45, max_depth = 0.51}"},
       {"variables",
        "{diameter = 989.1, wall = 16.21, yield_strength = 453.5, tensile_strength = 634.6, "
        "pressure = 10.36, depth = 4.95, depth_rate = {dist = 'normal', mean = 0.3135, "
        "cov = 0.54}, length = " +
            length.toml() + "}"}},
      normal_mean(fails_before_the_first));
}

}  // namespace
}  // namespace pipebound::testing
