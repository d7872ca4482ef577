#include "pipebound/reliability/box_search.hpp"

#include "support/catch.hpp"

namespace pipebound::reliability {
namespace {

Point extreme_of(const std::function<double(const Point&)>& f, bool greatest,
                 const std::vector<Trend>& trends) {
  const auto response = [&](const Point& point, bool /*careful*/) { return std::vector{f(point)}; };
  return search(response, {{0, greatest, trends}}, slice(static_cast<int>(trends.size()), 0, 0, 1),
                1e-3)[0]
      .point;
}

TEST_CASE("an extreme inside the box is found, with other axes at their ends") {
  const auto f = [](const Point& p) {
    return std::exp(8 * std::pow(p[0] - 0.37 - 0.2 * p[1], 2) + 5 * std::pow(p[1] - 0.8, 2) + p[2] -
                    p[3]);
  };
  const Point least = extreme_of(f, false, std::vector(4, Trend::unknown));
  CHECK_THAT(f(least), WithinRel(std::exp(-1.0), 0.005));
  CHECK(extreme_of(f, true, std::vector(4, Trend::unknown)) == Point{1, 0, 1, 0});
}

TEST_CASE("the higher of two peaks is found") {
  const auto f = [](const Point& p) {
    return std::exp(-30 * p[0] * p[0]) + 1.2 * std::exp(-60 * std::pow(p[0] - 0.8, 2));
  };
  CHECK_THAT(f(extreme_of(f, true, {Trend::unknown})), WithinRel(1.2, 0.005));
}

TEST_CASE("a narrow valley next to an end is found") {
  const auto f = [](const Point& p) {
    return (std::exp(8 * (0.92 - p[1])) + std::exp(8 * (p[1] - 0.92))) *
           std::exp(9 * (p[0] + p[2]));
  };
  CHECK_THAT(f(extreme_of(f, false, std::vector(3, Trend::unknown))), WithinRel(2.0, 0.01));
}

TEST_CASE("an established trend is trusted, and a usual one is checked") {
  const auto falls = [](const Point& p) { return 3 - p[0] - p[1]; };
  CHECK(extreme_of(falls, true, {Trend::rises, Trend::usually_rises}) == Point{1, 0});
}

TEST_CASE("noise does not draw a search inside, and careful calls settle what it could explain") {
  // Quick calls have a false dip in the middle of axis 0, and the wrong slope along axis 1.
  const auto response = [](const Point& p, bool careful) {
    const double noise = careful ? 0 : -0.12 * p[0] * (1 - p[0]) - 0.05 * p[1];
    const double value = std::exp(0.01 * p[0] + 0.03 * p[1] + noise);
    return std::vector<Estimate>{{value, (careful ? 0.005 : 0.04) * value}};
  };
  const Goal least{0, false, {Trend::unknown, Trend::unknown}};
  CHECK(search_noisy(response, {least}, slice(2, 0, 0, 1), 0.003)[0].point == Point{0, 0});
}

TEST_CASE("an error in the response comes out through NLopt") {
  const auto throws = [](const Point& /*point*/) -> double { throw std::domain_error("inner"); };
  CHECK_THROWS_WITH(minimise(throws, slice(2, 0, 0, 1), {0.5, 0.5}, 0.1, 0.01, 20), "inner");
}

}  // namespace
}  // namespace pipebound::reliability
