// The search for design points, with what it knew of each region when it stopped.
#pragma once

#include "reliability/design_point/nearest_point.hpp"

namespace pipebound::reliability {

/// A region's conditions as planes, at the last point tried.
struct Tangents {
  NearestPoint planes;
  NearestPoint::Vector scale{};  ///< From a margin to a distance; 0 if nothing can change it.
  unsigned binding = 1;
  bool solved = false;  ///< The planes have a nearest point.
  bool barred = false;  ///< A condition that nothing can change is not met.
};

/// The points at which the searches touched their regions' boundaries on the way.
struct Trail {
  std::vector<double> points;  ///< One after another.
  std::vector<double> ranks;   ///< −ln of the probability near each, roughly.
};

struct DesignOutcome {
  DesignPoints found;
  std::vector<Tangents> tangents;
  Eigen::MatrixXd normals;  ///< `most_conditions` columns for each region.
  Trail trail;
};

/// As `find_design_points`.
DesignOutcome search_design_points(const std::vector<Region>& regions, const Margins& margins,
                                   Eigen::MatrixXd starts, double tolerance);

}  // namespace pipebound::reliability
