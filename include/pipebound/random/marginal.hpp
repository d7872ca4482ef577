#pragma once

#include <memory>

#include "pipebound/random/distribution.hpp"
#include "pipebound/random/lanes.hpp"

namespace pipebound::random {

struct Spline;

/// The increasing map x = F⁻¹(Φ(u)) from standard normal space to one variable. It never forms
/// 1 − p, so both tails keep their accuracy.
class Marginal {
 public:
  /// Throws std::domain_error if there is no such distribution.
  explicit Marginal(const Distribution& distribution);

  [[nodiscard]] bool is_constant() const { return shape_ == Shape::constant; }

  /// `u` and `x` may be the same row.
  void map(const Lanes& u, Lanes& x) const;
  [[nodiscard]] double map(double u) const;

  /// In single precision: to about a millionth of the value or its spread, whichever is greater.
  void map(const Singles& u, Singles& x) const;

 private:
  /// x is offset + scale·y, or the exponential of that, where y is this function of u.
  enum class Shape { constant, identity, probability, spline, pbox };

  void fit(const Distribution& distribution);
  void truncate(double lower, double upper);

  Shape shape_ = Shape::identity;
  bool logarithmic_ = false;
  double offset_ = 0, scale_ = 1;
  float exp_offset_ = 1;
  double lower_ = -HUGE_VAL, upper_ = HUGE_VAL;
  std::shared_ptr<const Spline> spline_;
  std::shared_ptr<const Distribution> pbox_;
};

}  // namespace pipebound::random
