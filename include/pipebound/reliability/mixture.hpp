#pragma once

#include <Eigen/Core>
#include <vector>

namespace pipebound::reliability {

/// Unit normal densities about several centres: where to send lines. The first is always at the
/// origin with a fair share, which bounds every weight, whatever the others miss.
class Mixture {
 public:
  struct Component {
    Eigen::VectorXd centre;
    double share = 0;
  };

  /// Only the origin, with lines along a unit `direction`.
  explicit Mixture(Eigen::VectorXd direction);

  /// The origin has `origin_share`, and the components divide the rest by their own shares. Close
  /// ones are merged and only the `most` greatest kept.
  Mixture(Eigen::VectorXd direction, double origin_share, const std::vector<Component>& components,
          int most);

  /// One step of expectation–maximisation towards weighted points (the cross-entropy method).
  /// A point that holds much of the weight alone marks a region that was missed, and gets a
  /// component of its own.
  [[nodiscard]] Mixture adapted(const Eigen::Ref<const Eigen::MatrixXd>& points,
                                const Eigen::Ref<const Eigen::VectorXd>& weights) const;

  [[nodiscard]] int dimension() const { return static_cast<int>(centres_.rows()); }
  [[nodiscard]] int size() const { return static_cast<int>(centres_.cols()); }
  [[nodiscard]] const Eigen::MatrixXd& centres() const { return centres_; }
  [[nodiscard]] const Eigen::VectorXd& shares() const { return shares_; }

  /// Lines run away from the origin through their centre.
  [[nodiscard]] Eigen::VectorXd direction(int component) const;

  /// The density over the standard normal's is Σ exp(centreₖ·u + offsetₖ).
  [[nodiscard]] Eigen::VectorXd offsets() const;

 private:
  Eigen::VectorXd origin_direction_;
  Eigen::MatrixXd centres_;
  Eigen::VectorXd shares_;
};

}  // namespace pipebound::reliability
