#include "pipebound/pipe/failure_pressure.hpp"

#include "pipebound/pipe/growth.hpp"
#include "support/catch.hpp"

namespace pipebound::pipe {
namespace {

constexpr Pipe<> x52{609.6, 9.52, 358, 496};

TEST_CASE("every model weakens with depth and length, and its inverse and reserve agree with it") {
  const Model model = GENERATE(Model::b31g, Model::modified_b31g, Model::dnv_rp_f101,
                               Model::shell92, Model::pcorrc, Model::pandey);
  for (const double length : {5.0, 200.0, 335.0, 345.0, 535.0, 3000.0}) {
    for (const double depth : {0.5, 4.0, 9.0}) {
      const double pressure = failure_pressure(model, x52, {depth, length});
      CHECK(failure_pressure(model, x52, {depth + 0.1, length}) < pressure);
      CHECK(failure_pressure(model, x52, {depth, length + 10}) <= pressure);
      CHECK(failure_pressure(model, Pipe<>{609.6, 9.7, 358, 496}, {depth, length}) > pressure);
      if (model != Model::b31g)
        CHECK(failure_pressure(model, Pipe<>{620, 9.52, 358, 496}, {depth, length}) < pressure);
      if (!has_strength_curve(model)) continue;
      const auto curve = strength_curve(model, x52, length);
      CHECK_THAT(curve.relative_depth_at(pressure) * x52.wall, WithinRel(depth, 1e-9));
      CHECK_THAT(curve.reserve(depth / x52.wall, pressure), WithinAbs(0, 1e-12));
    }
  }
}

TEST_CASE("B31G jumps at z = 20") {
  const double length = std::sqrt(20 * 609.6 * 9.52);
  const double intact = 2.2 * 358 * 9.52 / 609.6;
  CHECK_THAT(failure_pressure(Model::b31g, x52, {4.76, length - 1e-6}),
             WithinRel(intact * (2.0 / 3) / (1 - 1 / (3 * std::sqrt(17.0))), 1e-7));
  CHECK_THAT(failure_pressure(Model::b31g, x52, {4.76, length + 1e-6}),
             WithinRel(intact / 2, 1e-12));
}

TEST_CASE("the CO2 corrosion rate follows de Waard and Milliams") {
  const double fugacity = 0.01 * 109 * std::pow(10, 109 * (0.0031 - 1.4 / 307));
  CHECK_THAT(co2_corrosion_rate(10.9, 307.0, 0.01),
             WithinRel(std::pow(10, 5.8 - 1710.0 / 307 + 0.67 * std::log10(fugacity)), 1e-12));
}

}  // namespace
}  // namespace pipebound::pipe

TEST_CASE("above 250 bar, CO2 corrosion follows the partial pressure alone") {
  CHECK_THAT(co2_corrosion_rate(45.0, 293.15, 0.01) / co2_corrosion_rate(25.0, 293.15, 0.01),
             WithinRel(std::pow(45.0 / 25, 0.67), 1e-12));
}
