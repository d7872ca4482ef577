// Bounds on the logarithm of Q(θ) = ∫h(x)·f(x; θ)dx over a cell of the box, for any h ≥ 0.
#pragma once

#include "reliability/enclosure/branch_and_bound.hpp"
#include "reliability/enclosure/curvature.hpp"

namespace pipebound::reliability {

/// Each cell's bound allows for this many standard errors. With 32 replicates, one in 5,500 fails.
/// Only the cells that hold the true extreme can spoil an outer bound, and they are a chain of
/// halves, seldom 50 long. So the bound holds with a confidence of 99%.
inline constexpr double outer_sigmas = 4;

/// How far, in natural logarithms, a true value could be above an estimate with this relative
/// error. The variance is taken to grow with the value, since a rare event errs most on the low
/// side.
inline double allowance_for(double cov) { return 2 * std::asinh(0.5 * outer_sigmas * cov); }

/// The logarithm of Q at a site, and by how much sampling error could have lowered it.
struct Reading {
  double value = 0, allowance = 0;
  /// If Q is a sum of ratios: the least of the probabilities that they are divided by.
  double least_condition = 1;
  /// If Q is Σ −ln(1 − pᵢ), rather than Σ pᵢ: the greatest pᵢ.
  double greatest_hazard = 0;
};

/// The logarithm of Q at a site, and Jensen's bound on how far it falls within a cell around it.
struct Tangent {
  double value = 0, allowance = 0;  ///< The allowance is for the value less the falls.
  /// For each axis. A variable's fall is shared among its axes.
  std::vector<double> falls{};
  /// For each axis, the rise of that bound from its low end to its high end.
  std::vector<double> slopes{};
};

struct AxisInCell {
  Curvature curvature{};
  /// A range that moves has no curvature. A site then spans the cell along this axis, and stands
  /// for the widest range in it, or for a lower bound the narrowest. This is the logarithm of the
  /// factor by which a density in the cell can differ from the site's.
  std::optional<double> range_loss{};
  enum class Condition { unmoved, monotone, moved } condition = Condition::unmoved;

  /// The greatest of rise·t·(1 − t).
  [[nodiscard]] double bulge() const { return 0.25 * curvature.rise; }
};

/// What a problem tells of itself. A site is a cell with no width, except where ranges move.
/// Readings have at most the `allowance` asked for, and are empty once the budget is spent.
class Landscape {
 public:
  virtual ~Landscape() = default;

  virtual std::vector<AxisInCell> axes_in(const SubBox& cell) = 0;
  virtual std::optional<Reading> read(const SubBox& site, double allowance) = 0;
  virtual std::optional<Tangent> tangent(const SubBox& site, const SubBox& cell,
                                         double allowance) = 0;
};

/// Of ln Q, from the cell's corners. `gap` is the whole search's.
std::optional<CellBound> bound_from_above(Landscape& landscape, const SubBox& cell, double target,
                                          double gap);

/// Of −ln Q, from a tangent.
std::optional<CellBound> bound_from_below(Landscape& landscape, const SubBox& cell, double target,
                                          double gap);

/// The axis along which a cell is widest, by its curvature or its moving range, or −1.
int widest_axis(const SubBox& cell, const std::vector<AxisInCell>& axes);

}  // namespace pipebound::reliability
