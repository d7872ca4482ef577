// Are the error bars true? Runs five hard problems over many seeds and compares with quadrature.
//   pipebound_coverage SEEDS TARGET_COV
#include <fmt/core.h>

#include <numbers>

#include "pipebound/io/study_deck.hpp"
#include "pipebound/planning/bounds.hpp"
#include "pipebound/reliability/line_sampling.hpp"
#include "truths.hpp"

namespace pipebound::verification {
namespace {

struct Trial {
  planning::Estimate estimate;
  std::int64_t evaluations;
};

using Problem = std::function<Trial(std::uint64_t seed)>;

Problem curved_problem(double target_cov) {
  return [target_cov](std::uint64_t seed) {
    const auto g = [](std::span<const double> x) {
      return 4 - x[0] + 0.1 * (x[1] * x[1] + x[2] * x[2]) - 0.04 * x[3] * x[3];
    };
    const random::Marginal standard({random::Family::normal, 0, 1});
    reliability::FunctionLimitState limit_state(g, random::Joint(std::vector(5, standard)));
    const Eigen::VectorXd askew =
        (Eigen::VectorXd(5) << 2 * std::numbers::sqrt3, 1, 1, 1, 1).finished() / 4;
    const auto round = refine(line_families(limit_state, {{4 * askew, askew}}), {target_cov}, 256,
                              random::Key(seed));
    return Trial{round.totals[0], round.evaluations};
  };
}

/// The upper Pf of a deck's only schedule; without intervals, that is its Pf.
Problem deck_problem(const std::string& text, io::Purpose purpose, double target_cov) {
  planning::Study study = io::read_study(io::Deck::parse(text), purpose).study;
  study.solver.target_cov = target_cov;
  const planning::Question question{
      {study.timings.empty() ? std::vector<double>{} : study.timings[0]},
      {{planning::Quantity::Kind::pf, study.years}}};
  return [study, question](std::uint64_t seed) mutable {
    study.seed = seed;
    const auto found =
        planning::bound({{&study, 0, {0}, question, true}}, planning::perform_here, "")[0];
    const planning::Value& upper = found.bounds[0][0].upper;
    return Trial{{upper.value, upper.se}, found.evaluations[0]};
  };
}

std::string leak_and_burst_deck(double pressure) {
  return fmt::format(R"(
failure = {{ models = ["modified_b31g"], leak_depth = 0.8 }}
mission = {{ years = 1 }}
[variables]
diameter = 609.6
wall = {{ dist = "normal", mean = 9.52, sd = 0.38 }}
yield_strength = 358
pressure = {{ dist = "lognormal", mean = {}, cov = 0.1 }}
depth = {{ dist = "normal", mean = 4, sd = 0.6 }}
length = 50
depth_rate = 0
)",
                     pressure);
}

std::string inspected_deck(int inspections, const std::string& mean_rate, double rate_cov) {
  return fmt::format(R"(
failure = {{ models = ["dnv_rp_f101"] }}
mission = {{ years = 25 }}
inspection = {{ counts = [{}], pod = {{ kind = "exponential", q = 2.42 }}, depth_sd = 0.74 }}
repair = {{ maop = 4.96, safety_factor = 1.1, max_depth = 0.6 }}
cost = {{ inspection = 0, repair = 0, failure = 1 }}
[variables]
diameter = 609.6
wall = 9.52
tensile_strength = {{ dist = "lognormal", mean = 496, cov = 0.07 }}
pressure = {{ dist = "lognormal", mean = 4.96, cov = 0.1 }}
depth = {{ dist = "normal", mean = 3, sd = 0.3 }}
length = 200
depth_rate = {{ dist = "lognormal", mean = {}, cov = {} }}
)",
                     inspections, mean_rate, rate_cov);
}

/// Prints a row of the table. True if the bias is under 1% and the coverage 90 to 99%.
bool verify(const char* name, const Problem& problem, double truth, int seeds) {
  double bias = 0;
  double square = 0;
  double stated = 0;
  double evaluations = 0;
  int covered = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Trial trial = problem(seed);
    const double error = trial.estimate.value / truth - 1;
    bias += error / seeds;
    square += error * error / seeds;
    stated += std::pow(trial.estimate.se / truth, 2) / seeds;
    evaluations += static_cast<double>(trial.evaluations) / seeds;
    covered += std::abs(error) <= 1.96 * trial.estimate.se / truth ? 1 : 0;
  }
  const double coverage = 100.0 * covered / seeds;
  fmt::print("| {} | {:.4g} | {:+.3f}% | {:.2f}% | {:.2f}% | {:.1f}% | {:.0f} |\n", name, truth,
             100 * bias, 100 * std::sqrt(stated), 100 * std::sqrt(square), coverage, evaluations);
  return std::abs(bias) < 0.01 && coverage >= 90 && coverage <= 99;
}

bool verify_all(int seeds, double target_cov) {
  using io::Purpose;
  fmt::print(
      "| problem | true Pf | bias | stated error | actual error | coverage | evaluations |\n"
      "|---|---|---|---|---|---|---|\n");
  const LeakAndBurst even = leak_and_burst_truth();
  const std::array holds{
      verify("curved, started 30° off", curved_problem(target_cov), curved_truth(), seeds),
      verify("leak against burst at equal odds",
             deck_problem(leak_and_burst_deck(even.pressure), Purpose::reliability, target_cov),
             even.pf, seeds),
      verify("rare failure under 12 inspections",
             deck_problem(inspected_deck(12, "0.1", 0.5), Purpose::plan, target_cov),
             inspected_truth(12, 0.1, 0.5), seeds),
      verify("spared by the sizing of 22 inspections",
             deck_problem(inspected_deck(22, "0.15", 0.5), Purpose::plan, target_cov),
             inspected_truth(22, 0.15, 0.5), seeds),
      verify("upper bound inside the box",
             deck_problem(inspected_deck(2, "[0.17, 0.42]", 0.1), Purpose::plan, target_cov),
             greatest_inspected_truth(2, 0.17, 0.42, 0.1), seeds)};
  return std::all_of(holds.begin(), holds.end(), [](bool each) { return each; });
}

}  // namespace
}  // namespace pipebound::verification

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: pipebound_coverage SEEDS TARGET_COV");
  return pipebound::verification::verify_all(std::stoi(argv[1]), std::stod(argv[2])) ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
