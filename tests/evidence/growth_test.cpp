#include "pipebound/evidence/growth.hpp"

#include "evidence/simulated_runs.hpp"
#include "support/catch.hpp"

using namespace pipebound::evidence;
using namespace simulated_runs;

namespace {

GrowthOptions by_method(GrowthMethod method) { return {.method = method}; }

bool covers(const Fitted& fitted, double truth) {
  return fitted.lower <= truth && truth <= fitted.upper;
}

std::vector<double> normal_depths(double mean, double sd) {
  Engine engine(1);
  std::normal_distribution<double> normal(mean, sd);
  std::vector<double> depths(100000);
  for (double& depth : depths) depth = normal(engine);
  return depths;
}

}  // namespace

TEST_CASE("gamma growth adds its mean and variance to a population") {
  Population start;
  start[40] = 100;
  const double scale = GENERATE(0.0, 0.001, 0.5, 3.0);
  const Population later = start.grown({0.7, scale}, 6);
  CHECK_THAT(later.count(), WithinRel(100, 1e-12));
  CHECK_THAT(later.mean(), WithinAbs(20.25 + 4.2, 1e-8));
  CHECK_THAT(later.variance(), WithinAbs(4.2 * scale, 0.07));  // A step's own is up to 1/16.
}

TEST_CASE("the far tail of growth is accurate") {
  Population start;
  start[20] = 1e6;
  const Population later = start.grown({2, 2}, 1);  // Exponential, from an even 10 to 10.5.
  const double shift = std::log(4 * (std::exp(0.25) - 1));
  CHECK_THAT(later.above(80).count(), WithinRel(1e6 * std::exp(shift - 35), 1e-9));
  CHECK_THAT(later.most_probable_largest(), WithinAbs(10 + 2 * (shift + std::log(1e6)), 0.02));
}

TEST_CASE("the likelihood method recovers simulated truth") {
  Line line;
  SECTION("gamma depths") {}
  SECTION("lognormal depths, not rounded") {
    line.first_depth = std::lognormal_distribution<double>(2.5, 0.5);
    line.rounding = 0;
  }
  SECTION("depths rounded to 0.1 mm of a 7.1 mm wall") { line.rounding = 1.41; }
  SECTION("two families of defects") {
    line.first_depth = [](Engine& engine) {
      return engine() % 5 > 0 ? std::gamma_distribution<double>(4, 2.5)(engine)
                              : std::normal_distribution<double>(35, 5)(engine);
    };
  }
  SECTION("three runs by unlike, biased tools") {
    line.times = {0, 4, 9};
    line.tools = {magnetic_tool, {5, 10, 2, 0.9, 4, 15}, {1, 1, -1, 1.1, 1, 5}};
  }
  const Simulated simulated = simulate(line, 1);
  const GrowthAnalysis analysis = analyse_growth(simulated.runs);
  REQUIRE(analysis.growth);
  const Fitted& rate = analysis.growth->mean_rate;
  CHECK_THAT(rate.value, WithinAbs(line.rate, 3 * rate.se));
  CHECK(rate.se < 0.06);
  for (std::size_t run = 0; run < line.times.size(); ++run) {
    CHECK_THAT(analysis.runs[run].count.value,
               WithinRel(count_above(simulated.true_depths[run], line.tools[run].threshold), 0.05));
  }
}

TEST_CASE("the forecast agrees with growing the simulated defects on") {
  Line line;
  line.times = {0, 5, 20};
  line.tools.push_back(magnetic_tool);
  Simulated simulated = simulate(line, 1);
  simulated.runs.pop_back();
  const auto analysis =
      analyse_growth(simulated.runs, {.forecast_years = {15}, .critical_depth = 60});
  REQUIRE(analysis.growth);
  const Fitted& past = analysis.growth->forecasts[0].count_past_critical;
  CHECK_THAT(past.value, WithinAbs(count_above(simulated.true_depths[2], 60), 3 * past.se));
  CHECK(past.se < 0.25 * past.value);
}

TEST_CASE("the interval of the rate covers the truth for small runs") {
  Line line;
  line.defects = 500;
  int covered = 0;
  for (unsigned seed = 1; seed <= 10; ++seed) {
    const GrowthAnalysis analysis = analyse_growth(simulate(line, seed).runs);
    covered += analysis.growth && covers(analysis.growth->mean_rate, line.rate) ? 1 : 0;
  }
  CHECK(covered >= 8);  // At 95%, fewer has a chance of 1%.
}

TEST_CASE("the stepwise method follows its closed form for a flawless tool") {
  const InspectionTool flawless{0, 0, 0, 1, 3, 0};
  const auto analysis = analyse_growth(
      {{"a", 0, flawless, normal_depths(30, 3), {}}, {"b", 4, flawless, normal_depths(36, 5), {}}},
      by_method(GrowthMethod::stepwise));
  REQUIRE(analysis.growth);
  CHECK_THAT(analysis.growth->mean_rate.value, WithinAbs(1.5, 0.01));
  CHECK_THAT(analysis.growth->mean_rate.se, WithinRel(std::sqrt(34 / 1e5) / 4, 0.02));
  CHECK_THAT(analysis.growth->scale.value, WithinRel(16.0 / 6, 0.02));
  CHECK_THAT(analysis.runs[0].population.variance(), WithinRel(9 + 9, 0.02));  // Scatter twice.
  CHECK_THAT(analysis.runs[0].count.value, WithinRel(1e5, 1e-9));
}

TEST_CASE("the stepwise method gives the known mean from the paper's second run") {
  const auto analysis =
      analyse_growth({{"2", 0, {8, 18, 0, 1, 7.8, 10}, normal_depths(22.2, 2.6), {}}},
                     by_method(GrowthMethod::stepwise));
  CHECK(analysis.status == GrowthStatus::one_run);
  CHECK_THAT(analysis.runs[0].mean.value, WithinAbs(23.0, 0.1));
}

TEST_CASE("runs that shrink or are not comparable give no rate") {
  const GrowthOptions options =
      by_method(GENERATE(GrowthMethod::likelihood, GrowthMethod::stepwise));
  Line line;
  line.defects = 4000;
  std::vector<InspectionRun> runs = simulate(line, 1).runs;
  GrowthStatus expected = GrowthStatus::not_comparable;
  SECTION("dates swapped") {
    std::swap(runs[0].time, runs[1].time);
    expected = GrowthStatus::shrinking;
  }
  SECTION("half of the later run lost") { runs[1].depths.resize(runs[1].depths.size() / 2); }
  SECTION("a stretch that one run missed") {
    for (int metre = 0; metre < 1000; ++metre) {
      runs[0].distances.push_back(200 + 0.8 * metre);
      runs[1].distances.push_back(metre);
    }
  }
  const GrowthAnalysis analysis = analyse_growth(runs, options);
  CHECK(analysis.status == expected);
  CHECK_FALSE(analysis.growth);
  CHECK_FALSE(analysis.reasons.empty());
  CHECK(analysis.runs[1].count.value > 0);
}

TEST_CASE("runs of different lengths of line can be compared by their depths alone") {
  std::vector<InspectionRun> runs = simulate({}, 1).runs;
  runs[1].depths.resize(runs[1].depths.size() / 2);
  const GrowthAnalysis analysis = analyse_growth(runs, {.same_count = false});
  REQUIRE(analysis.growth);
  CHECK_THAT(analysis.growth->mean_rate.value, WithinAbs(0.9, 3 * analysis.growth->mean_rate.se));
}

TEST_CASE("an interval on a tool's bias widens the rate's interval to hold the truth") {
  using namespace pipebound::evidence;
  simulated_runs::Line line;
  line.defects = 4000;
  line.tools[1].intercept = 2;
  std::vector<InspectionRun> runs = simulated_runs::simulate(line, 5).runs;
  runs[1].tool.intercept = 0;
  std::vector<ToolRange> tools{{runs[0].tool, runs[0].tool}, {runs[1].tool, runs[1].tool}};
  const Fitted exact = analyse_growth(runs, tools, {}).growth.value().mean_rate;
  CHECK(exact.lower > line.rate);

  tools[1].low.intercept = -2.5;
  tools[1].high.intercept = 2.5;
  const Fitted doubted = analyse_growth(runs, tools, {}).growth.value().mean_rate;
  CHECK(doubted.value == exact.value);
  CHECK(doubted.lower < line.rate);
  CHECK(doubted.upper > exact.upper);
}
