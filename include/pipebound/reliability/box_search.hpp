// Least and greatest values of several quantities over a box.
#pragma once

#include <functional>
#include <vector>

#include "pipebound/random/variable.hpp"
#include "pipebound/reliability/estimate.hpp"

namespace pipebound::reliability {

using random::Point;

/// What is known of how a quantity moves up one axis. An established trend fixes the axis at an
/// end. A usual one only says where to start, and the other end is tried too.
enum class Trend { unknown, rises, falls, usually_rises, usually_falls };

struct Goal {
  int quantity = 0;
  bool greatest = true;
  std::vector<Trend> trends;  ///< For each axis.

  [[nodiscard]] bool prefers(double a, double b) const { return greatest ? a > b : a < b; }

  /// Whether the trends alone say where the extreme is, and the corner that they point to.
  [[nodiscard]] bool is_settled() const;
  [[nodiscard]] Point corner() const;
};

/// A part of the unit box.
struct SubBox {
  Point low, high;
};

/// Slice `index` of `count` equal ones, cut across one axis.
SubBox slice(int dimension, int axis, int index, int count);

/// All quantities, none negative, at a point. Calls should share their random numbers. A `careful`
/// one may cost several quick ones, and is used to choose among points that lie far apart.
using Response = std::function<std::vector<double>(const Point& point, bool careful)>;

/// The same with a rough standard error for each.
using NoisyResponse = std::function<std::vector<Estimate>(const Point& point, bool careful)>;

/// All quantities at a point, from one sample that was drawn nearby and is reweighted. It costs far
/// less than a call of the response, and is smooth. Each standard error is the value over the root
/// of the effective sample size. Empty for a point that the sample cannot reach.
using Reweighting = std::function<std::vector<Estimate>(const Point& point)>;
/// Draws such a sample at a point, or gives an empty function if there can be none.
using Reweighter = std::function<Reweighting(const Point& point)>;

struct Candidate {
  Point point;
  std::vector<double> values;  ///< From a careful call.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(point, values);
  }
};

/// The best point found for each goal: a scan, then moves along single axes, then NLopt's BOBYQA
/// where those point inside the box. Goals share their evaluations. Differences smaller than the
/// relative `resolution` are not pursued. The first axes are scanned most closely. Where quick
/// calls may misjudge a ratio by up to e^`noise_margin`, careful ones settle anything closer than
/// that.
std::vector<Candidate> search(const Response& response, const std::vector<Goal>& goals,
                              const SubBox& box, double resolution, double noise_margin = 0);

/// The same, except that it does not chase noise into the box, and rechecks what noise could
/// explain.
std::vector<Candidate> search_noisy(const NoisyResponse& response, const std::vector<Goal>& goals,
                                    const SubBox& box, double resolution, double noise_margin = 0);

/// The same, but the scan reads what it can from one sample. So does the search inside the box,
/// which follows that sample's gradient and draws another where the first runs out.
std::vector<Candidate> search_noisy(const NoisyResponse& response, const Reweighter& reweighter,
                                    const std::vector<Goal>& goals, const SubBox& box,
                                    double resolution, double noise_margin = 0);

/// Minimises over [low, high] from `start` with BOBYQA, and returns the best point that it saw.
Point minimise(const std::function<double(const Point&)>& function, const SubBox& box, Point start,
               double first_step, double last_step, int most_evaluations);

/// The same for a smooth function, by its gradient and SLSQP.
Point minimise_smooth(const std::function<double(const Point&)>& function, const SubBox& box,
                      Point start, double last_step, int most_evaluations);

}  // namespace pipebound::reliability
