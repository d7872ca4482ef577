#include "pipebound/reliability/expression.hpp"

#include "support/catch.hpp"

namespace pipebound::reliability {
namespace {

double value_at(const std::string& text, double x) {
  return Expression(text, {"x"})(std::array{x});
}

/// With x in [1, 2], y positive and z anywhere.
std::optional<int> slope_in_x(const std::string& text) {
  return Expression(text, {"x", "y", "z"}).slope(0, {{1, 2}, {0, HUGE_VAL}, {-HUGE_VAL, HUGE_VAL}});
}

TEST_CASE("formulas follow the usual rules") {
  CHECK(value_at("-x^2", 3) == -9);
  CHECK(value_at("2^x^2", 3) == 512);
  CHECK(value_at("x > 1 ? max(x, 5, 4) : 0", 3) == 5);
  CHECK_THAT(value_at("log(exp(x)) * cos(pi)", 3), WithinRel(-3.0, 1e-14));
}

TEST_CASE("min and max do not hide a NaN") {
  for (const char* text :
       {"min(1, sqrt(x))", "min(sqrt(x), 1)", "max(1, sqrt(x))", "max(sqrt(x), 1)"}) {
    CHECK(std::isnan(value_at(text, -1)));
  }
}

TEST_CASE("faulty formulas are refused") {
  CHECK_THROWS_WITH(value_at("x + depht", 0), mentions("unknown variable \"depht\""));
  CHECK_THROWS_WITH(value_at("3,5 - x", 0), mentions("comma"));
  CHECK_THROWS_WITH(value_at("x = 3", 0), mentions("assign"));
  CHECK_THROWS_AS(value_at("(x + 1", 0), std::domain_error);
}

TEST_CASE("monotonicity is claimed only where it is proved") {
  CHECK(slope_in_x("3 - x + z^2") == -1);
  CHECK(slope_in_x("-x * y") == -1);
  CHECK(slope_in_x("sqrt(y) / x - sin(z)") == -1);
  CHECK(slope_in_x("min(exp(x), x^3 + z) + 2^x") == 1);
  CHECK(slope_in_x("(x - 3)^2") == -1);
  CHECK(slope_in_x("y + z") == 0);
  for (const char* text : {"x * z", "(x - 1.5)^2", "abs(x - 1.5)", "1 / (x - 1.5)", "sin(9 * x)",
                           "x - x^2 / 3", "y^x", "x > 1.5 ? 0 : x"}) {
    INFO(text);
    CHECK_FALSE(slope_in_x(text).has_value());
  }
}

}  // namespace
}  // namespace pipebound::reliability
