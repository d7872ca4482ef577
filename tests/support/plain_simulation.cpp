#include "support/plain_simulation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pipebound::testing {

const char* const plain_deck = R"(
[variables]
diameter = { dist = "normal", mean = 609.6, cov = 0.02 }
wall = { dist = "normal", mean = 9.52, cov = 0.03 }
yield_strength = { dist = "normal", mean = 358, cov = 0.07 }
tensile_strength = { dist = "lognormal", mean = 496, cov = 0.07 }
pressure = { dist = "lognormal", mean = 5, cov = 0.1 }
depth = { dist = "normal", mean = 3, sd = 1.2 }
length = { dist = "normal", mean = 200, sd = 30 }
depth_rate = { dist = "lognormal", mean = 0.3, cov = 0.5 }
length_rate = { dist = "exponential", mean = 2 }
[failure]
models = ["dnv_rp_f101"]
[mission]
years = 20
report_times = [12, 20]
[inspection]
times = [5, 10, 15]
pod = { kind = "exponential", q = 0.4 }
depth_sd = 0.6
[repair]
maop = 5
safety_factor = 1.6
max_depth = 0.7
[cost]
inspection = 0.5
repair = 2
failure = 30
discount_rate = 0.08
)";

namespace {

constexpr double mission = 20;

struct Steel {
  double diameter, wall, yield, tensile;
};

double burst_pressure(const std::string& model, const Steel& s, double d, double l) {
  const double r = std::clamp(d / s.wall, 0.0, 1.0);
  const double z = l * l / (s.diameter * s.wall);
  const double hoop = s.wall / s.diameter;
  const auto loss = [r](double a, double m) { return (1 - a * r) / (1 - a * r / m); };
  const double folias = z <= 50 ? std::sqrt(1 + 0.6275 * z - 0.003375 * z * z) : 0.032 * z + 3.3;
  switch (model[0] == 'p' ? model[1] : model[0]) {
    case 'b':
      return 2.2 * s.yield * hoop * (z <= 20 ? loss(2.0 / 3, std::sqrt(1 + 0.8 * z)) : 1 - r);
    case 'm':
      return 2 * (s.yield + 68.95) * hoop * loss(0.85, folias);
    case 'd':
      return 2 * s.tensile * s.wall / (s.diameter - s.wall) * loss(1, std::sqrt(1 + 0.31 * z));
    case 's':
      return 1.8 * s.tensile * hoop * loss(1, std::sqrt(1 + 0.805 * z));
    case 'a':
      return 2.3 * s.yield * hoop * loss(1, folias);
    case 'c':
      return 2 * s.tensile * hoop *
             (1 - r * (1 - std::exp(-0.157 * l / std::sqrt(s.diameter / 2 * s.wall * (1 - r)))));
    default:
      return HUGE_VAL;
  }
}

class PlainLife {
 public:
  PlainLife(const PlainProblem& problem, std::mt19937_64& engine) : p_(problem), engine_(engine) {
    steel_ = {609.6 * (1 + 0.02 * normal()), 9.52 * (1 + 0.03 * normal()),
              358 * (1 + 0.07 * normal()), lognormal(496, 0.07, normal())};
    load_ = lognormal(5, 0.1, normal()) / lognormal(1, p_.model_error_cov, normal());
    const double score = normal();
    const double rho = p_.depth_with_rate;
    depth_ = p_.is_new ? 0 : std::max(p_.depth + 1.2 * score, 0.0);
    rate_ = lognormal(0.3, 0.5, rho * score + std::sqrt(1 - rho * rho) * normal());
    length_ = std::max(p_.length + 30 * normal(), 0.0);
    length_rate_ = -p_.length_rate * std::log(uniform());
    birth_ = p_.is_new ? mission * uniform() : 0;
    for (int k = 1; p_.shape_rate > 0 && k <= steps; ++k) {
      const double lived = std::clamp(k * step - birth_, 0.0, step);
      const double gain =
          lived > 0 ? std::gamma_distribution<>(p_.shape_rate * lived, 1 / p_.shape_rate)(engine_)
                    : 0;
      jumps_[k] = jumps_[k - 1] + gain;
    }
  }

  [[nodiscard]] double weight() const { return p_.likelihood(depth_at(5)); }

  /// Failed, repaired, cost, leaked, failed by year 12, and failed in year 12.
  std::array<double, 6> outcome() {
    const double failure = failure_time();
    double cost = 0;
    bool repaired = false;
    const bool in_area = uniform() < p_.coverage;
    for (const double t : p_.times) {
      if (repaired || failure > t || p_.is_line) cost += 0.5 * discount(t);
      if (repaired || failure <= t || t < birth_) continue;
      repaired = (p_.same_area ? in_area : uniform() < p_.coverage) && calls_for_repair(t);
      if (repaired) cost += 2 * discount(t);
    }
    const bool failed = !repaired && failure <= mission;
    const bool leaked = failed && !has_burst(failure);
    const auto next = std::lower_bound(p_.times.begin(), p_.times.end(), failure);
    const double paid_at = !p_.interval_end ? failure : (next == p_.times.end() ? mission : *next);
    if (failed) cost += (leaked ? p_.leak_cost : p_.burst_cost) * discount(paid_at);
    const auto count = [](bool event) { return event ? 1.0 : 0.0; };
    return {count(failed),
            count(repaired),
            cost,
            count(leaked),
            count(failed && failure <= 12),
            count(failed && failure > 11 && failure <= 12)};
  }

 private:
  static constexpr int steps = 80;
  static constexpr double step = mission / steps;

  double normal() { return normal_(engine_); }
  double uniform() { return 1 - std::uniform_real_distribution<>()(engine_); }
  static double discount(double t) { return std::pow(1.08, -t); }

  static double lognormal(double mean, double cov, double score) {
    const double sigma = std::sqrt(std::log(1 + cov * cov));
    return mean * std::exp(sigma * score - sigma * sigma / 2);
  }

  [[nodiscard]] double depth_at(double t) const {
    const double age = std::max(t - birth_, 0.0);
    if (p_.shape_rate == 0)
      return depth_ + rate_ * (p_.exponent == 1 ? age : std::pow(age, p_.exponent));
    const int k = std::min(static_cast<int>(t / step), steps - 1);
    return depth_ + rate_ * std::lerp(jumps_[k], jumps_[k + 1], t / step - k);
  }

  [[nodiscard]] double length_at(double t) const { return length_ + length_rate_ * (t - birth_); }

  [[nodiscard]] bool has_burst(double t) const {
    return burst_pressure(p_.model, steel_, depth_at(t), length_at(t)) <= load_;
  }

  [[nodiscard]] double failure_time() const {
    const auto has_failed = [this](double t) {
      return depth_at(t) >= p_.leak_depth * steel_.wall || has_burst(t);
    };
    if (!has_failed(mission)) return HUGE_VAL;
    if (has_failed(birth_)) return birth_;
    double low = birth_;
    double high = mission;
    while (high - low > 1e-4) (has_failed((low + high) / 2) ? high : low) = (low + high) / 2;
    return high;
  }

  bool calls_for_repair(double t) {
    if (uniform() > p_.pod(depth_at(t))) return false;
    const double depth = depth_at(t) + p_.depth_sd * normal();
    const double length = std::max(length_at(t) + p_.length_sd * normal(), 0.0);
    return depth >= 0.7 * p_.known_wall ||
           burst_pressure(p_.model, {609.6, p_.known_wall, 358, 496}, depth, length) <= 1.6 * 5;
  }

  const PlainProblem& p_;
  std::mt19937_64& engine_;
  std::normal_distribution<> normal_;
  Steel steel_{};
  double load_, depth_, rate_, length_, length_rate_, birth_;
  std::array<double, steps + 1> jumps_{};
};

}  // namespace

PlainResult simulate_plainly(const PlainProblem& problem, int lives) {
  std::mt19937_64 engine(1);
  std::vector<std::pair<double, std::array<double, 6>>> all;
  double total = 0;
  for (int i = 0; i < lives; ++i) {
    PlainLife life(problem, engine);
    total += all.emplace_back(life.weight(), life.outcome()).first;
  }
  const auto mean = [&](int which) {
    PlainMean result;
    for (const auto& [weight, outcome] : all) result.value += weight / total * outcome[which];
    for (const auto& [weight, outcome] : all)
      result.se += std::pow(weight / total * (outcome[which] - result.value), 2);
    result.se = std::sqrt(result.se) + 1.0 / lives;
    return result;
  };
  return {mean(0), mean(1), mean(2), mean(3), mean(4), mean(5)};
}

}  // namespace pipebound::testing
