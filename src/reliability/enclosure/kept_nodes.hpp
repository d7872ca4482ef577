// One stratum's sample, kept so that it can be reweighted to other distributions of its variables.
#pragma once

#include "pipebound/random/marginal.hpp"
#include "pipebound/reliability/line_integration.hpp"
#include "reliability/kernels.hpp"

namespace pipebound::reliability {

/// A linear function of an integrand's outputs.
struct KeptColumn {
  std::vector<std::pair<int, double>> terms;  ///< Outputs and their factors.
  double constant = 0;
  /// A node that adds less to the sum is kept only by chance, and is then made to add this much.
  /// That leaves the mean as it is, and adds at most this times the sum to the variance.
  double least_kept = HUGE_VAL;
};

/// A variable whose distribution is to change. It must be independent of the others.
struct MovingVariable {
  int coordinate;
  random::Marginal marginal;
  random::LogDensity density;
};

/// Another distribution for one of the moving variables.
struct Alternative {
  int variable;
  const random::LogDensity* density;
};

class KeptNodes : public NodeWatcher {
 public:
  /// The columns must outlive it. Their `least_kept` may change between rounds.
  KeptNodes(std::span<const KeptColumn> columns, std::vector<MovingVariable> variables);

  void begin(double share, Key key) override;
  void see(const SingleBlock& u, const Lanes& weight, const Block& values) override;
  /// Call it once, after the last round.
  void finish();

  /// Each column's sum, lane by lane, if the variables had these densities. Then come each one's
  /// sums of squares. Then for each alternative comes the sum of the `leading` column's nodes, each
  /// times the change that it makes to the logarithm of the density.
  void reweigh(std::span<const random::LogDensity* const> densities, int leading,
               std::span<const Alternative> alternatives, Block& sums) const;

  [[nodiscard]] int columns() const { return static_cast<int>(columns_.size()); }
  [[nodiscard]] int blocks() const { return static_cast<int>(rows_.size()) / rows_per_block(); }
  [[nodiscard]] std::size_t bytes() const { return rows_.size() * sizeof(Singles); }

 private:
  [[nodiscard]] int first_column() const { return 1 + static_cast<int>(variables_.size()); }
  [[nodiscard]] int rows_per_block() const {
    return first_column() + static_cast<int>(columns_.size());
  }
  /// Chooses units in which single precision can hold the values' squares.
  void rescale();
  [[nodiscard]] DensityTerm term_of(int variable, const random::LogDensity& density) const;

  std::span<const KeptColumn> columns_;
  std::vector<MovingVariable> variables_;
  /// Blocks as the kernel reads them, with values in `units_`. A node stays in its lane, and so in
  /// its replicate, and each lane is filled from the first block on.
  SingleBlock rows_;
  std::vector<double> units_;
  std::array<int, lanes> heights_{};
  std::array<float, lanes> chances_{};  ///< Gathered from the small nodes, until it passes 1.
  double share_ = 0;
};

}  // namespace pipebound::reliability
