// An outer bound on the greatest value of a function over a box.
#pragma once

#include <optional>

#include "pipebound/reliability/box_search.hpp"

namespace pipebound::reliability {

/// A function's value at a point, and its standard error.
struct Sighting {
  Point point{};
  double value = -HUGE_VAL, se = 0;
};

struct CellBound {
  double outer = HUGE_VAL;  ///< The function is no greater anywhere in the cell.
  int axis = -1;  ///< Where halving the cell should help most; negative for a single point.
  Sighting best{};
};

/// Bounds a cell, and need not work to bring the bound under `target`. Empty if its budget is
/// spent.
using CellBounder = std::function<std::optional<CellBound>(const SubBox& cell, double target)>;

struct EnclosureAim {
  double attained = -HUGE_VAL;  ///< The greatest value known so far.
  double enough = -HUGE_VAL;    ///< An outer bound need not be lower than this,
  double gap = 0;               ///< or nearer than this to a better point that turns up.
  double ceiling = HUGE_VAL;    ///< A value that nothing can exceed.
};

struct Enclosed {
  double outer = HUGE_VAL;
  bool is_closed = false;  ///< Otherwise the budget ran out.
  std::optional<Sighting> better{};
};

/// Halves the cell with the greatest bound until no bound is above the aim.
Enclosed branch_and_bound(const CellBounder& bounder, const SubBox& box, const EnclosureAim& aim);

/// The lower or the upper half of a cell.
SubBox half_of(SubBox cell, int axis, bool upper);

}  // namespace pipebound::reliability
