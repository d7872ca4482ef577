// Line sampling for integrands that are weights rather than "failed or safe". Such a line has no
// root to find, so it is integrated by a randomly shifted quadrature rule, which is unbiased for
// any number of jumps along it.
#pragma once

#include <optional>

#include "pipebound/random/draws.hpp"
#include "pipebound/reliability/mixture.hpp"
#include "pipebound/reliability/sampler.hpp"

namespace pipebound::reliability {

using random::SingleBlock;

/// Rows for an integrand's own use.
struct Workspace {
  SingleBlock singles;
  Block doubles, point;
};

/// Several functions of independent standard normal coordinates, whose means are wanted. It takes
/// the coordinates as they are drawn, in single precision.
class SingleIntegrand {
 public:
  virtual ~SingleIntegrand() = default;

  /// May exceed the mixture's. The further coordinates are drawn plainly, once for each line.
  [[nodiscard]] virtual int dimension() const = 0;
  [[nodiscard]] virtual int outputs() const = 0;

  /// Whether an output lies in [0, 1], so that a mean near 1 is better found from its complement.
  [[nodiscard]] virtual bool is_probability(int output) const = 0;

  /// An output that is the probability of a condition, if the means of the others are wanted given
  /// that condition. They must be 0 wherever it does not hold.
  [[nodiscard]] virtual std::optional<int> condition() const { return std::nullopt; }

  /// Readies working rows, which the caller then leaves alone between evaluations. They may hold
  /// anything before.
  virtual void prepare_workspace(Workspace& work) const = 0;
  virtual void evaluate_singles(const SingleBlock& u, Workspace& work, Block& values) const = 0;
};

/// An integrand that works in double precision.
class Integrand : public SingleIntegrand {
 public:
  /// Readies working rows, which the caller then leaves alone between calls of `evaluate`.
  virtual void prepare(Block& /*work*/) const {}
  virtual void evaluate(const Block& u, Block& work, Block& values) const = 0;

  void prepare_workspace(Workspace& work) const final;
  void evaluate_singles(const SingleBlock& u, Workspace& work, Block& values) const final;
};

struct LineRule {
  int nodes = 4;
  random::Sequence sequence = random::Sequence::replicated_sobol;
  bool adaptive = true;
};

/// One node on each line, and no learning: with the origin alone, plain Monte Carlo.
inline constexpr LineRule plain_sampling{1, random::Sequence::independent, false};

/// Sees every node that is sampled.
class NodeWatcher {
 public:
  virtual ~NodeWatcher() = default;

  /// A round starts, whose means are the sums of `share`·weight·value over its nodes.
  virtual void begin(double share, Key key) = 0;
  virtual void see(const SingleBlock& u, const Lanes& weight, const Block& values) = 0;
};

class LineIntegrator : public Sampler {
 public:
  /// The mixture adapts between rounds. Every mean is multiplied by `multiplicity`.
  LineIntegrator(std::shared_ptr<const SingleIntegrand> integrand, Mixture mixture,
                 LineRule rule = {}, double multiplicity = 1);

  std::vector<Estimate> run(std::int64_t size, Key key) override;
  void focus(const std::vector<Estimate>& sums, const std::vector<double>& tolerances) override;

  /// The watcher must outlive the runs.
  void watch(NodeWatcher& watcher) { watcher_ = &watcher; }

 private:
  void adapt();
  void keep_important(const SingleBlock& u, const Lanes& importance, double spacing);

  std::shared_ptr<const SingleIntegrand> integrand_;
  Mixture mixture_;
  LineRule rule_;
  double multiplicity_;
  std::vector<double> scales_;  ///< Each output's part in a node's importance.
  std::vector<std::optional<double>> last_means_;
  /// The last round's nodes, thinned in proportion to their importance.
  std::vector<double> kept_points_, kept_weights_;
  double until_next_kept_ = 0;
  NodeWatcher* watcher_ = nullptr;
};

struct DrawnLines;

/// A fixed set of lines, so that estimates for nearby problems share their noise and can be
/// compared far more finely than either is known.
class CommonLines {
 public:
  CommonLines(int dimension, int lines, Key key);
  CommonLines(int dimension, int lines, Key key, int nodes);

  /// Means from `lines` of the lines, starting at `first`; both are multiples of `lanes`.
  [[nodiscard]] std::vector<double> integrate(const SingleIntegrand& integrand,
                                              const Mixture& mixture, int first, int lines) const;

  /// The same with standard errors, which are only rough since the lines are one Sobol sequence.
  [[nodiscard]] std::vector<Estimate> estimate(const SingleIntegrand& integrand,
                                               const Mixture& mixture, int first, int lines) const;

  /// Shows the same lines' nodes to a watcher, each with `multiplicity` times its share.
  void show(const SingleIntegrand& integrand, const Mixture& mixture, int first, int lines,
            double multiplicity, NodeWatcher& watcher) const;

  [[nodiscard]] int size() const { return size_; }

 private:
  std::shared_ptr<const std::vector<DrawnLines>> blocks_;
  int size_;
  Key key_;
};

}  // namespace pipebound::reliability
