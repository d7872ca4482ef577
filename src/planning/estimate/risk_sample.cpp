#include "planning/estimate/risk_sample.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

RiskSample sample_by_risk(const std::vector<Member>& members,
                          const std::vector<reliability::Round>& pilots, double size) {
  const auto count = static_cast<double>(members.size());
  std::vector<double> chance(members.size(), tuning::even_chance / count);
  std::vector<double> risk(members.size());
  std::vector<double> greatest_part(members.size());
  for (const reliability::Round& pilot : pilots) {
    for (const int row : {+output::first_window, +output::repairs}) {
      for (std::size_t i = 0; pilot.totals[row].value > 0 && i < members.size(); ++i) {
        const double part = pilot.strata[i][row].value / pilot.totals[row].value;
        chance[i] += part;
        if (row == output::repairs) continue;
        risk[i] += part / members[i].weight;
        greatest_part[i] = std::max(greatest_part[i], part);
      }
    }
  }
  // Systematic sampling in order of risk spreads the sample over all kinds of defect.
  std::vector<std::size_t> order(members.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return risk[a] > risk[b]; });

  const double scale = size / std::accumulate(chance.begin(), chance.end(), 0.0);
  RiskSample sample;
  double position = 0.5;
  for (const std::size_t i : order) {
    // The riskiest few are always in, since they decide the greatest single Pf.
    const bool certain =
        static_cast<double>(sample.members.size()) < tuning::certain_share * size ||
        count <= tuning::whole_listing * size;
    const double included = certain ? 1 : std::min(chance[i] * scale, 1.0);
    position += included;
    if (position < 1) continue;
    position -= 1;
    // Where a few defects hold most of the risk, their noise would be the whole line's.
    const auto effort = std::bit_floor(static_cast<unsigned>(std::clamp(
        tuning::effort_per_risk * greatest_part[i], 1.0, tuning::greatest_defect_effort)));
    sample.members.push_back({members[i].group, members[i].weight / included});
    sample.efforts.push_back(static_cast<int>(effort));
  }
  return sample;
}

}  // namespace pipebound::planning
