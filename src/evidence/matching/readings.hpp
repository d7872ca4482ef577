// The depths that a run reports, and what they say of the true ones. All are in % of wall.
#pragma once

#include "evidence/matching/survey.hpp"

namespace pipebound::evidence::matching {

/// A run's depths after the deck's intercept and slope are taken out.
class Readings {
 public:
  explicit Readings(const Survey& survey);

  [[nodiscard]] double depth(int anomaly) const {
    return (survey_->anomalies[anomaly].depth - tool_.intercept) / tool_.slope;
  }
  /// Of the corrosion, or of what cannot grow.
  [[nodiscard]] std::vector<double> depths(bool growing) const;
  /// No shallower reading is listed.
  [[nodiscard]] double threshold() const { return threshold_; }
  /// The deck's, times a factor.
  [[nodiscard]] double sizing_sd(double factor) const;
  [[nodiscard]] const InspectionTool& tool() const { return tool_; }

 private:
  const Survey* survey_;
  InspectionTool tool_;
  double threshold_;
};

struct Belief {
  double mean = 0, variance = 0;
};

/// The true depth behind one reading, given how common each true depth is. That is found from all
/// the run's readings by deconvolution, with no assumed shape, so a few deep defects stay deep.
class DepthPrior {
 public:
  DepthPrior(const std::vector<double>& readings, double sizing_sd, double threshold);

  [[nodiscard]] Belief given(double reading) const;
  /// Of the readings.
  [[nodiscard]] double density(double reading) const;

 private:
  std::vector<Belief> beliefs_;
  std::vector<double> densities_;
};

}  // namespace pipebound::evidence::matching
