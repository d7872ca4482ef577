#pragma once

#include "pipebound/random/dispatch.hpp"
#include "pipebound/random/lanes.hpp"

namespace pipebound::reliability {

using random::Lanes;

/// The search for one root on each line of a block, where the function falls through 0.
struct RootSearch {
  Lanes low, high;  ///< Above 0 at `low`, at most 0 at `high`.
  Lanes at, value;  ///< Where to evaluate next, and the caller's answer.
  Lanes last_at, last_value, slope;
  Lanes estimate;  ///< Of the root.
};

struct Kernels {
  /// y += a·x, and Σ x·y.
  void (*add_scaled)(double a, const Lanes& x, Lanes& y);
  double (*dot)(const Lanes& x, const Lanes& y);
  /// u = foot + c·direction, for one direction or for one in each lane.
  void (*along)(const Lanes* foot, const double* direction, int dimension, const Lanes& c,
                Lanes* u);
  void (*along_own)(const Lanes* foot, const Lanes* direction, int dimension, const Lanes& c,
                    Lanes* u);
  /// Reflects z, whose first row counts as 0, in each lane's mirror and adds its centre; the image
  /// of the first axis is the line's direction. Results overwrite `centre` and `mirror`.
  void (*reflect)(const Lanes* z, int dimension, Lanes* centre, Lanes* mirror);
  /// 1 / Σ exp(centreₖ·u + offsetₖ).
  void (*mixture_weight)(const Lanes* u, int dimension, const double* centres,
                         const double* offsets, int components, Lanes& weight);
  /// sumsⱼ += weight·valuesⱼ.
  void (*accumulate)(const Lanes& weight, const Lanes* values, int count, Lanes* sums);
  /// weight·√Σ (scaleⱼ·valuesⱼ)².
  void (*importance)(const Lanes& weight, const Lanes* values, const double* scales, int count,
                     Lanes& importance);
  /// Takes in `value` and sets the next `at`, by the secant or, if told to, by halving.
  void (*root_step)(RootSearch& search, double tolerance, bool halve);

  template <random::Isa>
  static Kernels compiled_for();
};

inline const Kernels& kernel() { return random::kernels<Kernels>(); }

}  // namespace pipebound::reliability
