#include "pipebound/reliability/sampler.hpp"

#include <cmath>

#include "support/catch.hpp"

namespace pipebound::reliability {
namespace {

/// Knows its sum, and has the error of plain sampling. It notes the size of each of its rounds.
class KnownStratum : public Sampler {
 public:
  KnownStratum(double sum, std::vector<std::int64_t>& sizes) : sum_(sum), sizes_(sizes) {}

  std::vector<Estimate> run(std::int64_t size, Key /*key*/) override {
    sizes_.push_back(size);
    evaluations_ += size;
    return {{sum_, sum_ / std::sqrt(static_cast<double>(size))}};
  }

 private:
  double sum_;
  std::vector<std::int64_t>& sizes_;
};

TEST_CASE("a stand-in steers the first round, and is never in the answer") {
  const std::int64_t budget = GENERATE(1, 1'000'000);
  std::array<std::vector<std::int64_t>, 2> sizes;
  Strata strata;
  strata.push_back(std::make_unique<KnownStratum>(1, sizes[0]));
  strata.push_back(std::make_unique<KnownStratum>(5, sizes[1]));
  Effort effort{lanes, budget};
  effort.stand_ins[1] = {0, 3};
  const Round round = refine(
      strata, [](const Round&) { return Tolerances{{0.1}}; }, effort, Key(1));

  CHECK(round.totals[0].value == 6);
  CHECK(sizes[1].size() == sizes[0].size() - 1);
  CHECK((round.totals[0].se <= 0.1) == (budget > 1));
  if (budget > 1) CHECK(sizes[1].front() > sizes[0][1]);
}

}  // namespace
}  // namespace pipebound::reliability
