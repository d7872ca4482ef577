#include "reliability/enclosure/branch_and_bound.hpp"

#include <map>

#include "reliability/enclosure/tuning.hpp"

namespace pipebound::reliability {

SubBox half_of(SubBox cell, int axis, bool upper) {
  const double middle = 0.5 * (cell.low[axis] + cell.high[axis]);
  (upper ? cell.low : cell.high)[axis] = middle;
  return cell;
}

Enclosed branch_and_bound(const CellBounder& bounder, const SubBox& box, const EnclosureAim& aim) {
  Enclosed result;
  double attained = aim.attained;
  double target = aim.enough;
  // By their bounds, the greatest first, each with the axis to halve.
  std::multimap<double, std::pair<SubBox, int>, std::greater<>> cells;
  const auto add = [&](const SubBox& cell) {
    const std::optional<CellBound> bound = bounder(cell, target);
    if (!bound) return false;
    const auto& [point, value, se] = bound->best;
    if (value - tuning::better_sigmas * se > attained + tuning::better_share * aim.gap) {
      attained = value;
      target = std::max(aim.enough, attained + tuning::gap_after_better * aim.gap);
      result.better = bound->best;
    }
    cells.emplace(std::min(bound->outer, aim.ceiling), std::pair{cell, bound->axis});
    return true;
  };

  result.outer = aim.ceiling;
  for (bool can_go_on = result.outer > target && add(box); can_go_on;) {
    const auto worst = cells.extract(cells.begin());
    const auto& [cell, axis] = worst.mapped();
    result.outer = std::min(result.outer, worst.key());
    can_go_on = result.outer > target && cells.size() < tuning::most_cells && axis >= 0 &&
                cell.high[axis] - cell.low[axis] > tuning::narrowest_cell &&
                add(half_of(cell, axis, false)) && add(half_of(cell, axis, true));
  }
  result.is_closed = result.outer <= target;
  return result;
}

}  // namespace pipebound::reliability
