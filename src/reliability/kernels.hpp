#pragma once

#include <span>

#include "pipebound/random/dispatch.hpp"
#include "pipebound/random/lanes.hpp"
#include "random/log_density.hpp"

namespace pipebound::reliability {

using random::Lanes;
using random::Singles;

/// The search for one root on each line of a block, where the function falls through 0.
struct RootSearch {
  Lanes low, high;  ///< Above 0 at `low`, at most 0 at `high`.
  Lanes at, value;  ///< Where to evaluate next, and the caller's answer.
  Lanes last_at, last_value, slope;
  Lanes estimate;  ///< Of the root.
};

/// A mixture's component, with its centre and its two axes as three rows of `vectors`.
struct Target {
  const float* vectors;
  float narrow_until, until;  ///< The choices that lead to its narrow part, and to all of it.
  std::array<float, 2> widths;
  /// Its density over the standard normal's is exp(centre·u + wide) + exp(centre·u + narrow − q),
  /// where q = Σ (squeezeₐ·axisₐ·u − middleₐ)².
  float wide, narrow;
  std::array<float, 2> squeeze, middle;
};

/// The lines base + c·direction, each in `dimension` rows.
struct DirectedLines {
  int dimension;
  Singles *base, *direction;
};

/// The shape of a `LogDensity` at shift + stretch·z, plus a constant, for one row z of a block.
struct DensityTerm {
  random::LogDensity::Shape shape;
  int row;
  float shift, stretch, a, b, constant;
};

/// Blocks of kept nodes. In each, row 0 is a logarithm that the terms add to, which makes that of a
/// weight. The values to weight are the last `columns` rows.
struct KeptBlocks {
  const Singles* first;
  int count, rows, columns;
};

/// A term that takes the place of one in a list.
struct Replacement {
  DensityTerm term;
  int replaced;
};

struct Kernels {
  /// y += a·x.
  void (*add_scaled)(double a, const Lanes& x, Lanes& y);
  /// u = base + c·direction, for one direction or for one in each lane.
  void (*along)(const Singles* base, const double* direction, int dimension, const Lanes& c,
                Lanes* u);
  void (*single_along)(const Singles* base, const double* direction, int dimension, const Lanes& c,
                       Singles* u);
  void (*along_each)(const DirectedLines& lines, const Singles& c, Singles* u);
  /// Row j of `base` is column j of the table times (1, z). `shrinkage` is |z|² − |base|².
  void (*place_base_points)(const Singles* z, const float* table, int dimension, Singles* base,
                            Lanes& shrinkage);
  /// y = offset + a·x for each lane's column x.
  void (*project)(const Singles* x, const double* a, int dimension, double offset, Lanes& y);
  /// Lines along the first axis of the target that each lane chooses. The normal `across` places
  /// them on its second axis, and `z` in all other directions. It is quickest where neighbouring
  /// lanes choose alike.
  void (*direct)(const Lanes& choice, const Target* targets, const Singles& across,
                 const Singles* z, const DirectedLines& lines);
  /// The standard normal density over the mixture's at each of the nodes, to a relative 1e-4 and no
  /// less than 1e-62.
  void (*weigh)(const DirectedLines& lines, std::span<const Target> targets,
                std::span<const Singles> nodes, Lanes* weights);
  /// sumsⱼ += weight·valuesⱼ.
  void (*accumulate)(const Lanes& weight, const Lanes* values, int count, Lanes* sums);
  /// weight·√Σ (scaleⱼ·valuesⱼ)².
  void (*importance)(const Lanes& weight, const Lanes* values, const double* scales, int count,
                     Lanes& importance);
  /// Adds the terms, times a factor, to row 0 of a block.
  void (*add_log_densities)(std::span<const DensityTerm> terms, float factor, Singles* block);
  /// Adds to a row of `sums` each weighted column, then the square of each, and then the `leading`
  /// one times the change that each replacement would make to the logarithm.
  void (*reweigh)(const KeptBlocks& blocks, std::span<const DensityTerm> terms, int leading,
                  std::span<const Replacement> replacements, Singles* sums);
  /// Takes in `value` and sets the next `at`, by the secant or, if told to, by halving.
  void (*root_step)(RootSearch& search, double tolerance, bool halve);

  template <random::Isa>
  static Kernels compiled_for();
};

inline const Kernels& kernel() { return random::kernels<Kernels>(); }

}  // namespace pipebound::reliability
