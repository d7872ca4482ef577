#include "pipebound/evidence/calibration.hpp"

#include <random>

#include "support/catch.hpp"

namespace pipebound::evidence {
namespace {

constexpr int calibration_trials = 400;

/// Counts how often intervals hold the truth.
struct Coverage {
  void add(const Fitted& fitted, double truth) {
    held += fitted.lower <= truth && truth <= fitted.upper ? 1 : 0;
    ++tried;
  }
  /// A true 95% falls outside these limits once in a thousand, and cautious intervals reach the
  /// top.
  void check(double most = 0.985) const {
    CHECK(tried > 0.9 * calibration_trials);
    CHECK(held / tried > 0.91);
    CHECK(held / tried <= most);
  }

  double held = 0, tried = 0;
};

std::vector<Verification> simulated_digs(int count, double bias, double sd,
                                         std::mt19937_64& engine) {
  std::normal_distribution<double> normal;
  std::vector<Verification> digs;
  for (int i = 0; i < count; ++i) {
    const double truth = 40 + 14 * normal(engine);
    const double tool = 40 + bias + 0.85 * (truth - 40) + sd * normal(engine);
    digs.push_back({tool, truth + 4 * normal(engine)});
  }
  return digs;
}

}  // namespace

TEST_CASE("the intervals of a model error hold its true mean, cov and trends") {
  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform;
  const double log_sd = std::sqrt(std::log1p(0.2 * 0.2));
  std::lognormal_distribution<double> error(std::log(1.3) - log_sd * log_sd / 2, log_sd);
  Coverage mean;
  Coverage cov;
  Coverage trend;
  for (int trial = 0; trial < calibration_trials; ++trial) {
    std::vector<BurstTest> tests;
    for (int i = 0; i < 15; ++i) {
      // B31G takes a defect this long to have a strength of 11 MPa × (1 − d/w).
      const double depth = 2 + 6 * uniform(engine);
      tests.push_back({{800, 10, 400}, {depth, 2000}, 11 * (1 - depth / 10) * error(engine)});
    }
    const ModelError found = fit_model_error(pipe::Model::b31g, tests, 0.95);
    mean.add(found.mean, 1.3);
    cov.add(found.cov, 0.2);
    trend.add(found.depth_trend.value(), 0);
    REQUIRE_FALSE(found.length_trend);
  }
  mean.check();
  cov.check();
  trend.check();
}

TEST_CASE("a model error's trends are for a tenth of the wall and for twice the length") {
  std::vector<BurstTest> tests;
  for (const double depth : {2, 4, 6}) {
    for (const double doublings : {0, 1}) {
      tests.push_back({{800, 10, 400},
                       {depth, 1000 * (1 + doublings)},
                       11 * (1 - depth / 10) * (1 + 0.05 * depth - 0.2 * doublings)});
    }
  }
  const ModelError found = fit_model_error(pipe::Model::b31g, tests, 0.95);
  CHECK_THAT(found.depth_trend.value().value, WithinRel(0.05, 1e-9));
  CHECK_THAT(found.length_trend.value().value, WithinRel(-0.2, 1e-9));
}

TEST_CASE("the intervals of a tool's sizing hold the truth, both ways, despite the field's error") {
  std::mt19937_64 engine(2);
  const double lean = 0.85 * 196 / (0.85 * 0.85 * 196 + 25);
  std::array<Coverage, 6> coverages;
  for (int trial = 0; trial < calibration_trials; ++trial) {
    const Sizing found = fit_sizing(simulated_digs(30, 3, 5, engine), 4, 0.95);
    if (!found.true_from_tool) continue;
    coverages[0].add(found.intercept, 43 - 0.85 * 40);
    coverages[1].add(found.tool_from_true.slope, 0.85);
    coverages[2].add(found.tool_from_true.sd, 5);
    const DepthRelation& back = *found.true_from_tool;
    coverages[3].add(back.slope, lean);
    coverages[4].add(back.offset, 40 + lean * (back.pivot - 43) - back.pivot);
    coverages[5].add(back.sd, std::sqrt(196 * (1 - 0.85 * lean)));
  }
  for (const Coverage& coverage : coverages) coverage.check();
}

TEST_CASE("few digs, or digs of one depth, give no slope") {
  std::mt19937_64 engine(3);
  CHECK_FALSE(fit_sizing(simulated_digs(8, 0, 5, engine), 4, 0.95).true_from_tool);
  std::vector<Verification> alike;
  for (int i = 0; i < 40; ++i) alike.push_back({35.0 + i % 11, 30});
  const Sizing found = fit_sizing(alike, 0, 0.95);
  CHECK_FALSE(found.true_from_tool);
  CHECK_THAT(found.tool_from_true.offset.value, WithinAbs(9.65, 1e-9));
  CHECK_THROWS_WITH(fit_sizing(alike, 10, 0.95), mentions("lower field_sd"));
}

TEST_CASE("a vendor's tolerance stands, falls or cannot be judged, by the digs within it") {
  using Verdict = ToleranceCheck::Verdict;
  const auto check = [](std::size_t within, std::size_t count) {
    std::vector<Verification> digs(count, {52, 40});
    std::fill_n(digs.begin(), within, Verification{51, 40});
    return check_tolerance(digs, 4, {10, 0.8}, 0.95);
  };
  CHECK_THAT(check(5, 5).combined_tolerance, WithinRel(std::hypot(10, 1.28155 * 4), 1e-5));
  CHECK_THAT(check(5, 5).share.lower, WithinRel(std::pow(0.025, 0.2), 1e-9));
  CHECK(check(5, 5).verdict == Verdict::too_few);
  CHECK(check(7, 10).verdict == Verdict::too_few);
  CHECK(check(4, 10).verdict == Verdict::rejected);
  CHECK(check(80, 100).verdict == Verdict::stands);
  CHECK(check(70, 100).verdict == Verdict::rejected);
}

}  // namespace pipebound::evidence
