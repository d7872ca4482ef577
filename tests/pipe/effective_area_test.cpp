#include "pipebound/pipe/effective_area.hpp"

#include "support/catch.hpp"

namespace pipebound::pipe {
namespace {

constexpr Pipe<> profiled_pipe{600, 10, 400};
constexpr double profiled_intact = 2 * 468.95 * 10 / 600;

TEST_CASE("the weakest stretch of a profile is its deep part, without the shallow tails") {
  const WeakestStretch weakest = weakest_stretch(
      profiled_pipe, {{0, 0}, {990, 0.1}, {1000, 6}, {1300, 6}, {1310, 0.1}, {3000, 0}});
  CHECK(weakest.from == 1000);
  CHECK(weakest.to == 1300);
  const double share = 0.6;
  const double z = 300.0 * 300 / 6000;
  const double bulging = std::sqrt(1 + 0.6275 * z - 0.003375 * z * z);
  CHECK_THAT(weakest.failure_pressure,
             WithinRel(profiled_intact * (1 - share) / (1 - share / bulging), 1e-12));
}

TEST_CASE("an equivalent defect has the vendor's pressure, by its length or else by its depth") {
  for (const double share : {0.999, 0.9, 0.7, 0.6, 0.3}) {
    const Defect<> defect = equivalent_defect(profiled_pipe, 4, share * profiled_intact).value();
    CHECK_THAT(failure_pressure(Model::modified_b31g, profiled_pipe, defect),
               WithinRel(share * profiled_intact, 1e-6));
    CHECK((defect.depth > 4) == (share < 1 - 0.85 * 0.4));
  }
  CHECK_FALSE(equivalent_defect(profiled_pipe, 4, 1.01 * profiled_intact));
  CHECK_FALSE(equivalent_defect(profiled_pipe, 4, 0));
}

}  // namespace
}  // namespace pipebound::pipe
