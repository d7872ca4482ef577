#pragma once

#include <optional>

#include "pipebound/reliability/mixture.hpp"
#include "reliability/design_point/design_search.hpp"

namespace pipebound::reliability {

/// Design points, and how hard each condition binds there.
struct BindingPoints {
  Eigen::MatrixXd points;
  Eigen::VectorXd distances;  ///< Infinite for a region that does not matter.
  std::vector<NearestPoint::Vector> pulls;
};

/// One problem's design points, from which those of similar problems follow at one evaluation for
/// each region: its planes keep their normals, and move by what their margins have changed.
class ReferenceSolution {
 public:
  /// Searches as `find_design_points` does. It keeps the regions that matter, and those that come
  /// nearest to mattering.
  ReferenceSolution(const std::vector<Region>& regions, const Margins& margins,
                    Eigen::MatrixXd starts, double tolerance);
  /// The same from a search that has been made.
  ReferenceSolution(const std::vector<Region>& regions, const Margins& margins,
                    const DesignOutcome& outcome);

  /// The positions of the regions kept, which is what the columns of all results stand for.
  [[nodiscard]] const std::vector<int>& kept() const { return kept_; }
  [[nodiscard]] const DesignPoints& found() const { return found_; }
  [[nodiscard]] BindingPoints binding_points() const;

  /// The design points under other margins. None if that would be a guess: if a point would move
  /// far, a dropped region could have come to matter, or a fixed condition has changed.
  [[nodiscard]] std::optional<BindingPoints> moved(const Margins& margins) const;

  /// Narrows a component that is centred on column `i` of some corners. Coordinates beyond the
  /// mixture's count as noise.
  void fit(Mixture& mixture, int component, const BindingPoints& corners, Eigen::Index i) const;

 private:
  struct Kept {
    Region region;
    Tangents tangents;
    double gap = 0;  ///< How much less probable than its group's best, in natural logarithms.
    bool matters = false;
    NearestPoint::Vector margins{};
  };

  void keep(const std::vector<Region>& regions, const DesignOutcome& outcome);
  /// Calls `take(i, margins)` for each region kept, with its margins at its point.
  template <class Take>
  void for_margins(const Margins& margins, const Take& take) const;

  std::vector<int> kept_;
  std::vector<Kept> regions_;
  std::vector<random::Block> points_;
  Eigen::MatrixXd normals_;
  DesignPoints found_;
  int groups_ = 0;
};

}  // namespace pipebound::reliability
