#include <set>

#include "pipebound/random/draws.hpp"
#include "pipebound/random/joint.hpp"
#include "pipebound/random/normal.hpp"
#include "pipebound/random/variable.hpp"
#include "random/kernels.hpp"
#include "support/catch.hpp"

namespace pipebound::random {
namespace {

TEST_CASE("each replicate's Sobol points fill the strata, and no two replicates agree") {
  constexpr int dimension = 12;
  constexpr int points = 64;
  Draws draws(dimension, Key(3), Sequence::replicated_sobol);
  Block block(dimension);
  std::set<std::tuple<int, int, int>> strata;
  std::set<std::tuple<int, int, int>> squares;
  std::set<double> values;
  for (int done = 0; done < points * replicates; done += lanes) {
    draws.next_uniform(block);
    for (int lane = 0; lane < lanes; ++lane) {
      for (int j = 0; j < dimension; ++j)
        strata.emplace(lane % replicates, j, block[j][lane] * points);
      squares.emplace(lane % replicates, block[0][lane] * 8, block[1][lane] * 8);
      values.insert(block[5][lane]);
    }
  }
  CHECK(strata.size() == std::size_t{replicates} * dimension * points);
  CHECK(squares.size() == std::size_t{replicates} * points);
  CHECK(values.size() == std::size_t{replicates} * points);
}

TEST_CASE("normals drawn in single precision keep both tails") {
  Lanes p{};
  for (int i = 0; i < lanes / 2; ++i) {
    p[i] = std::exp2(-1.0625 * (i + 1));
    p[i + lanes / 2] = 1 - p[i];
  }
  Singles u{};
  kernel().draw_normal(0, 1, p, u);
  for (int i = 0; i < lanes; ++i) CHECK_THAT(u[i], WithinAbs(normal_quantile(p[i]), 1e-5));
}

TEST_CASE("Nataf's map gives the Pearson coefficient asked for") {
  const std::vector<Marginal> marginals{Marginal({Family::lognormal, 1, 0.8}),
                                        Marginal({Family::constant, 7}),
                                        Marginal({Family::weibull, 2, 1.5})};
  const Joint joint(marginals, {{2, 0, -0.4}});
  REQUIRE(joint.dimension() == 2);
  Draws draws(2, Key(1), Sequence::single_sobol);
  Block u(2);
  Block x;
  joint.prepare(x);
  constexpr int samples = 1 << 17;
  double covariance = 0;
  for (int done = 0; done < samples; done += lanes) {
    draws.next_normal(u);
    joint.map(u, x);
    for (int i = 0; i < lanes; ++i) covariance += (x[0][i] - 1) * (x[2][i] - 2) / samples;
  }
  CHECK_THAT(covariance / (0.8 * 1.5), WithinAbs(-0.4, 0.002));
  CHECK(x[1][0] == 7);
}

TEST_CASE("correlated variables are the same in single precision") {
  const Joint joint({Marginal({Family::lognormal, 2, 1}), Marginal({Family::constant, 5}),
                     Marginal({Family::gumbel, 7, 0.5}), Marginal({Family::normal, 9, 1})},
                    {{0, 2, 0.6}, {2, 3, -0.4}});
  Block u(3);
  Draws(3, Key(1), Sequence::independent).next_normal(u);
  SingleBlock single_u(3);
  for (int j = 0; j < 3; ++j) convert(u[j], single_u[j]);
  Block x;
  SingleBlock single_x;
  joint.prepare(x);
  joint.prepare(single_x);
  joint.map(u, x);
  joint.map(single_u, single_x);
  for (int row = 0; row < joint.variables(); ++row) {
    for (int i = 0; i < lanes; ++i) CHECK_THAT(single_x[row][i], WithinRel(x[row][i], 2e-6));
  }
}

TEST_CASE("impossible correlations are refused") {
  // Two lognormals of cov 1 can be no more opposed than −0.5.
  const Marginal skewed({Family::lognormal, 1, 1});
  CHECK_THROWS_WITH(Joint({skewed, skewed}, {{0, 1, -0.6}}), mentions("-0.500 to 1.000"));
  const Marginal normal({Family::normal, 0, 1});
  CHECK_THROWS_WITH(Joint({normal, normal, normal}, {{0, 1, 0.9}, {1, 2, 0.9}, {0, 2, -0.9}}),
                    mentions("impossible together"));
}

TEST_CASE("an imprecision level moves the mean and keeps the stated spread") {
  const auto at_top = [](const Variable& variable) {
    const Box box({widened(variable, 0.1)});
    return box.at(Point(box.dimension(), 1))[0].distribution();
  };
  CHECK_THAT(at_top({"x", Family::normal, 10, 0.2, true}).sd, WithinRel(2.2, 1e-12));
  CHECK(at_top({"x", Family::normal, 10, 2, false}).sd == 2);
  CHECK(at_top({"x", Family::normal, {9, 12}, 2}).mean == 12);
  CHECK_THAT(at_top({"x", Family::normal, -10, 2}).mean, WithinRel(-9.0, 1e-12));
  const Marginal uniform(at_top({"x", Family::uniform, 0, 0, false, 8, 12}));
  CHECK_THAT(uniform.map(-10.0), WithinRel(9.0, 1e-12));
  CHECK_THAT(uniform.map(10.0), WithinRel(13.0, 1e-12));
}

TEST_CASE("an axis said to raise its variable raises every quantile") {
  const Family family =
      GENERATE(Family::normal, Family::lognormal, Family::weibull, Family::gumbel, Family::gamma);
  const bool by_cov = GENERATE(false, true);
  const Box box({{"x", family, {1, 1.3}, 0.6, by_cov}});
  const Marginal low(box.at({0})[0].distribution());
  const Marginal high(box.at({1})[0].distribution());
  bool raised = true;
  for (int u = -8; u <= 8; ++u) raised = raised && high.map(u) >= low.map(u);
  CHECK(box.raises_variable(0, false) == raised);
}

}  // namespace
}  // namespace pipebound::random
