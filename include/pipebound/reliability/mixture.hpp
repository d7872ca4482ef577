#pragma once

#include <Eigen/Core>
#include <vector>

namespace pipebound::reliability {

/// Normal densities about several centres: where to send lines. The first is always at the origin
/// with a fair share, which bounds every weight, whatever the others miss. Each has unit variance
/// until it is narrowed, and even then a part of it keeps that, which bounds the harm of doing so.
class Mixture {
 public:
  struct Component {
    Eigen::VectorXd centre;
    double share = 0;
  };

  /// A further component, with its share of all the lines. If it has a unit `axis`, it has the
  /// standard deviation `width` along that, which may be very small.
  struct Patch {
    Eigen::VectorXd centre;
    double share = 0;
    Eigen::VectorXd axis{};
    double width = 1;
  };

  /// Only the origin, with lines along a unit `direction`.
  explicit Mixture(Eigen::VectorXd direction);

  /// The origin has `origin_share`, and the components divide the rest by their own shares. Close
  /// ones are merged and only the `most` greatest kept.
  Mixture(Eigen::VectorXd direction, double origin_share, const std::vector<Component>& components,
          int most);

  /// Moves a component, and gives it these standard deviations, of at most 1, along two axes. They
  /// stand one above the other and are orthonormal, but the second may be 0. The origin may be
  /// given axes only.
  void narrow(int component, const Eigen::Ref<const Eigen::VectorXd>& shift,
              const Eigen::Ref<const Eigen::VectorXd>& axes, const Eigen::Array2d& widths);

  /// Adds components as they are, with no merging and no source. Their shares must add up to less
  /// than 1. The others give way in proportion, but the origin keeps a fair share.
  void add(const std::vector<Patch>& patches);

  /// One step of expectation–maximisation towards weighted points (the cross-entropy method).
  /// A point that holds much of the weight alone marks a region that was missed, and gets a
  /// component of its own. A very thin component changes only its share.
  [[nodiscard]] Mixture adapted(const Eigen::Ref<const Eigen::MatrixXd>& points,
                                const Eigen::Ref<const Eigen::VectorXd>& weights) const;

  [[nodiscard]] int dimension() const { return static_cast<int>(centres_.rows()); }
  [[nodiscard]] int size() const { return static_cast<int>(centres_.cols()); }
  [[nodiscard]] const Eigen::MatrixXd& centres() const { return centres_; }
  [[nodiscard]] const Eigen::VectorXd& shares() const { return shares_; }

  [[nodiscard]] const Eigen::MatrixXd& axes() const { return axes_; }
  [[nodiscard]] const Eigen::Array2Xd& widths() const { return widths_; }

  /// The position of a component's centre among those that it was made from. For the origin it is
  /// that of the greatest one merged into it, or −1.
  [[nodiscard]] int source(int component) const { return sources_[component]; }

  /// Lines run along a component's first axis, which is away from the origin until it is narrowed.
  [[nodiscard]] Eigen::VectorXd direction(int component) const;

  /// With none narrowed, the density over the standard normal's is Σ exp(centreₖ·u + offsetₖ).
  [[nodiscard]] Eigen::VectorXd offsets() const;

  /// A component's term of that sum is exp(centre·u)·(exp(wide) + exp(narrow − q)), where
  /// q = Σ (squeezeₐ·axisₐ·u − middleₐ)².
  struct Density {
    double narrow_part = 0;  ///< Of its share.
    double wide = 0, narrow = -1e3;
    Eigen::Array2d squeeze{0, 0}, middle{0, 0};
  };
  [[nodiscard]] Density density(int component) const;

  /// The density over the standard normal's, at each column of `points`.
  [[nodiscard]] Eigen::ArrayXd ratios(const Eigen::Ref<const Eigen::MatrixXd>& points) const;

 private:
  Eigen::MatrixXd centres_, axes_;
  Eigen::Array2Xd widths_;
  Eigen::VectorXd shares_;
  std::vector<int> sources_;
};

}  // namespace pipebound::reliability
