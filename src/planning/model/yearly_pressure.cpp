#include "planning/model/yearly_pressure.hpp"

#include <algorithm>

#include "pipebound/random/normal.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

// A marginal gives only quantiles, so they are tabulated and read backwards.
YearlyPressure::YearlyPressure(random::Marginal of_pressure) : marginal(std::move(of_pressure)) {
  constexpr int count = tuning::pressure_quantile_blocks * lanes;
  constexpr double stride =
      (tuning::highest_pressure_score - tuning::lowest_pressure_score) / (count - 1);
  Block quantiles(tuning::pressure_quantile_blocks);
  const auto quantile = [&](int i) -> double& { return quantiles[i / lanes][i % lanes]; };
  for (int i = 0; i < count; ++i) quantile(i) = tuning::lowest_pressure_score + i * stride;
  for (Lanes& block : quantiles) marginal.map(block, block);

  // A negative draw counts as 0, and a range within rounding of one value is widened past it.
  const double least = std::max(quantile(0), 0.0);
  const double greatest = std::max(quantile(count - 1), least * (1 + 1e-5) + 1e-9);
  exceedance.scale = static_cast<float>(std::max(marginal.map(0.0), 1e-3 * greatest));
  const double scale = exceedance.scale;
  exceedance.greatest = static_cast<float>(greatest);
  exceedance.first = static_cast<float>(least / (least + scale));
  exceedance.per_unit =
      static_cast<float>(Exceedance::cells / (greatest / (greatest + scale) - exceedance.first));

  int below = 0;
  Lanes chances;
  for (int first = 0; first < Exceedance::cells; first += lanes) {
    for (int i = 0; i < lanes; ++i) {
      const double unit = exceedance.first + (first + i) / double{exceedance.per_unit};
      const double x = scale * unit / (1 - unit);
      while (below < count - 2 && quantile(below + 1) < x) ++below;
      const double part =
          (x - quantile(below)) / std::max(quantile(below + 1) - quantile(below), 1e-300);
      chances[i] = -(tuning::lowest_pressure_score + (below + std::clamp(part, 0.0, 1.0)) * stride);
    }
    random::normal_cdf(chances, chances);
    for (int i = 0; i < lanes; ++i) exceedance.knots[first + i][0] = static_cast<float>(chances[i]);
  }
  auto& knots = exceedance.knots;
  // Where the least pressure is above 0, every year's reaches it.
  if (least > 0) knots[0][0] = 1;
  for (int k = 0; k < Exceedance::cells; ++k) knots[k][1] = knots[k + 1][0] - knots[k][0];
}

}  // namespace pipebound::planning
