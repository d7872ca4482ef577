#include "pipebound/reliability/analysis.hpp"

#include "support/estimates.hpp"

namespace pipebound::reliability {
namespace {

using testing::check_agrees;
using testing::normal_tail;
using X = std::span<const double>;

Analysis in_normal_space(const Function& g, int dimension, Method method = Method::automatic,
                         const Accuracy& accuracy = {}) {
  const random::Distribution standard{random::Family::normal, 0, 1};
  return analyse(g, std::vector(dimension, standard), {}, method, accuracy);
}

void check_met(const Analysis& analysis, double truth) {
  CHECK(analysis.pf.status == Status::met);
  CHECK(analysis.pf.se <= 0.01 * analysis.pf.value);
  check_agrees(analysis.pf, truth);
}

TEST_CASE("every sampling method finds a plane's probability") {
  const Method method = GENERATE(Method::line_sampling, Method::importance_sampling,
                                 Method::subset_simulation, Method::monte_carlo);
  const Analysis analysis =
      in_normal_space([](X x) { return 5 - x[0] - x[1] + x[2] + x[3]; }, 4, method);
  check_met(analysis, normal_tail(2.5));
  CHECK(analysis.method == method);
}

TEST_CASE("FORM is exact for a plane, on either side of it, and is marked as an approximation") {
  const double beta = GENERATE(-1.5, 6.0);
  const Analysis form =
      in_normal_space([beta](X x) { return beta - 0.6 * x[0] + 0.8 * x[1]; }, 2, Method::form);
  CHECK_THAT(form.pf.value, WithinRel(normal_tail(beta), 1e-6));
  CHECK(form.pf.status == Status::approximate);
  CHECK_THROWS_WITH(in_normal_space([](X x) { return x[0] > 3 ? -1.0 : 1.0; }, 1, Method::form),
                    mentions("no design point"));
}

TEST_CASE("a line that never fails counts nothing, and one that always does counts wholly") {
  const auto half_plane = [](X x) { return std::max(3 - x[0], x[1] - 0.5); };
  check_met(in_normal_space(half_plane, 2, Method::line_sampling),
            normal_tail(3) * normal_tail(-0.5));
  CHECK(in_normal_space([](X x) { return 1 + x[0] * x[0]; }, 2).pf.value == 0);
  CHECK_THAT(in_normal_space([](X x) { return -1 - x[0] * x[0]; }, 2).pf.value,
             WithinAbs(1, 1e-12));
}

TEST_CASE("every root of a line counts") {
  // Failed on [2, 2.5], [3, 4] and below −2.8.
  const auto bands = [](X x) {
    return (x[0] + 2.8) * (x[0] - 2) * (x[0] - 2.5) * (x[0] - 3) * (x[0] - 4);
  };
  check_met(in_normal_space(bands, 3, Method::line_sampling),
            normal_tail(2) - normal_tail(2.5) + normal_tail(3) - normal_tail(4) + normal_tail(2.8));
}

TEST_CASE("a band narrower than the scan is not lost") {
  const double half_width = GENERATE(0.05, 1e-4);
  const auto band = [half_width](X x) { return std::abs(x[0] - 3) - half_width; };
  check_met(in_normal_space(band, 2), normal_tail(3 - half_width) - normal_tail(3 + half_width));
}

TEST_CASE("a limit state without a gradient is sampled all the same") {
  const double failed = GENERATE(-1.0, 0.0);
  const auto step = [failed](X x) {
    return x[0] + x[1] + x[2] > 4.5 * std::sqrt(3.0) ? failed : 1.0;
  };
  check_met(in_normal_space(step, 3), normal_tail(4.5));
}

TEST_CASE("a region that the gradient points away from is found") {
  // The second has no slope anywhere near the origin, and holds nearly all the probability.
  const auto hidden = [](X x) { return std::min(5 - x[0], 40 * (3.8 + x[1])); };
  const Analysis analysis = in_normal_space(hidden, 4);
  check_met(analysis, 1 - (1 - normal_tail(5)) * (1 - normal_tail(3.8)));
  CHECK(analysis.directions == 2);
}

TEST_CASE("many regions, and a region that surrounds the origin") {
  const auto cube = [](X x) {
    double greatest = 0;
    for (const double value : x) greatest = std::max(greatest, std::abs(value));
    return 4.5 - greatest;
  };
  check_met(in_normal_space(cube, 5), 1 - std::pow(1 - 2 * normal_tail(4.5), 5));
  const auto ball = [](X x) { return 30 - x[0] * x[0] - x[1] * x[1] - x[2] * x[2] - x[3] * x[3]; };
  check_met(in_normal_space(ball, 4), 16 * std::exp(-15.0));
}

TEST_CASE("the default leaves lines when they cannot reach the target, and says what it used") {
  // A small cube: nearly every line misses it.
  const auto cube = [](X x) {
    double greatest = 0;
    for (const double value : x) greatest = std::max(greatest, std::abs(value - 1));
    return greatest - 0.02;
  };
  const Analysis analysis = in_normal_space(cube, 4, Method::automatic, {0.05, 1e-15, 4'000'000});
  CHECK(analysis.method == Method::subset_simulation);
  check_agrees(analysis.pf, std::pow(normal_tail(0.98) - normal_tail(1.02), 4));
}

TEST_CASE("an estimate that runs out of budget says so, even if it saw nothing") {
  const Accuracy little{0.01, 1e-15, 20'000};
  CHECK(in_normal_space([](X x) { return 3 - x[0]; }, 1, Method::monte_carlo, little).pf.status ==
        Status::missed);
  CHECK(in_normal_space([](X x) { return 6 - x[0]; }, 1, Method::monte_carlo, little).pf.status ==
        Status::missed);
}

TEST_CASE("a NaN is reported with its point, unless it is too far out to matter") {
  CHECK_THROWS_WITH(in_normal_space([](X x) { return std::sqrt(x[0] + 4) - 1; }, 1),
                    mentions("not a number at x[0] = -"));
  check_met(in_normal_space([](X x) { return std::sqrt(x[0] + 11) - std::sqrt(8.0); }, 1),
            normal_tail(3));
}

}  // namespace
}  // namespace pipebound::reliability
