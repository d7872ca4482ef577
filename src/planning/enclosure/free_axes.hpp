// The axes of the box that no trend settles, and what bounds a measure along each.
#pragma once

#include "planning/enclosure/measure.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/model/moving_densities.hpp"
#include "reliability/enclosure/cell_bounds.hpp"

namespace pipebound::planning {

class FreeAxes {
 public:
  /// The box must outlive it.
  FreeAxes(const Study& study, const Task& task, const random::Box& box, const Measure& measure,
           const Rows& rows);

  /// Why there is no bound along one of the axes, or empty.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  /// The sub-boxes that ranks can bound apart. An axis that has a proved trend is held at its end.
  std::vector<reliability::SubBox> parts();

  std::vector<reliability::AxisInCell> axes_in(const reliability::SubBox& cell);
  /// The variables at a site. A uniform one has the range that bounds all those of the site.
  [[nodiscard]] Variables variables_at(const reliability::SubBox& site) const;

  /// The variables across whose axes a sample can be reweighted.
  std::vector<MovingDensities>& reweighted() { return reweighted_; }
  /// A site without those axes. A sample serves only the sites that have the same as its own.
  [[nodiscard]] random::Point setting_of(const reliability::SubBox& site) const;
  /// How many settings the corners of a cell have, up to the greatest number of parts.
  [[nodiscard]] double settings_of_a_cell() const;

 private:
  struct Range {
    random::Interval bounding;  ///< The union of a site's ranges, or from below their overlap.
    double loss;
  };

  /// A variable whose samples cannot be reweighted, so that each site needs its own.
  struct Redrawn {
    MovingDensities moving;
    double curvature_factor;
  };

  void add(const Study& study, const Task& task, MovingDensities moving);
  [[nodiscard]] Range range_in(const MovingDensities& uniform,
                               const reliability::SubBox& site) const;

  const random::Box& box_;
  bool is_from_above_;
  reliability::SubBox whole_;
  std::vector<MovingDensities> reweighted_, uniform_;
  std::vector<Redrawn> redrawn_;
  std::vector<reliability::AxisInCell::Condition> conditions_;
  std::string obstacle_;
};

}  // namespace pipebound::planning
