// Tries an importance density against the integrand itself, before any line is spent on it.
#pragma once

#include "pipebound/reliability/line_integration.hpp"

namespace pipebound::reliability {

/// A part of a mean that lies where the density is thin comes in points so rare and heavy that a
/// run may meet none. Its result is then too low, and its standard error does not show it. A survey
/// finds such parts by sampling about places that it is given. Its points are always the same, and
/// go into no result.
class Survey {
 public:
  /// Finds rough means of these outputs, which must not be negative. The first two arguments must
  /// outlive it.
  Survey(const SingleIntegrand& integrand, const Mixture& mixture, std::vector<int> outputs);

  /// In the order of the outputs, and not divided by any condition.
  [[nodiscard]] const Eigen::ArrayXd& means() const { return means_; }

  /// Those of the places that the mixture needs as components, with their shares. A mean below
  /// `floor` counts as that.
  std::vector<Mixture::Patch> patches(std::vector<Mixture::Patch> places, double floor);

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  /// A column of `points` and a row of the others for each point.
  struct Sample {
    Eigen::MatrixXf points;
    Eigen::ArrayXd weights;
    Eigen::ArrayXXd parts;  ///< Of each output's mean.
  };

  Sample sample(const Mixture& density, int blocks);

  const SingleIntegrand& integrand_;
  const Mixture& mixture_;
  std::vector<int> outputs_;
  std::int64_t evaluations_ = 0;
  Eigen::ArrayXd means_;
};

}  // namespace pipebound::reliability
