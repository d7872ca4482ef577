// The depths of a line's defects taken together, in % of wall, and how they grow.
#pragma once

#include <array>
#include <cstddef>

namespace pipebound::evidence {

/// Growth over t years is gamma distributed, with shape `shape_rate()`·t and scale `scale`.
struct GammaProcess {
  double mean_rate = 0;  ///< % of wall a year.
  double scale = 0;      ///< % of wall; 0 if every defect grows alike.

  double shape_rate() const { return mean_rate / scale; }
};

/// The expected number of defects in each step of depth. The last step holds those through the
/// wall.
class Population {
 public:
  static constexpr double step = 0.5;
  static constexpr std::size_t size = 201;
  static constexpr double centre(std::size_t i) { return (static_cast<double>(i) + 0.5) * step; }

  double& operator[](std::size_t i) { return counts_[i]; }
  double operator[](std::size_t i) const { return counts_[i]; }

  double count() const;
  double mean() const;
  double variance() const;
  /// The depth that this fraction of the defects do not exceed.
  double quantile(double fraction) const { return depth_exceeded_by((1 - fraction) * count()); }
  /// Gumbel's characteristic largest value: the depth that one defect is expected to exceed.
  double most_probable_largest() const { return depth_exceeded_by(1); }

  /// Only the defects deeper than `depth`.
  Population above(double depth) const;
  Population scaled(double factor) const;
  Population grown(const GammaProcess& process, double years) const;

 private:
  double depth_exceeded_by(double defects) const;

  std::array<double, size> counts_{};
};

}  // namespace pipebound::evidence
