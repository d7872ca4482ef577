#pragma once

#include "pipebound/planning/study.hpp"

namespace pipebound::planning {

/// One defect's stated means: the deck's, or the listing's where the deck has none.
class StatedMeans {
 public:
  /// Both must outlive it.
  StatedMeans(const Study& study, const pipe::Feature& feature)
      : study_(study), feature_(feature) {}

  [[nodiscard]] std::optional<double> find(std::string_view name) const;

  /// Throws std::domain_error if a value `is_needed` and has no default. Otherwise it is 0.
  [[nodiscard]] double at(std::string_view name, bool is_needed = true) const;

  /// Of the study's `model`-th model.
  [[nodiscard]] double model_error(std::size_t model) const;

  /// Empty if the deck says nothing of growth.
  [[nodiscard]] std::optional<double> depth_rate() const;

  /// The size at which modified B31G gives the vendor's effective-area pressure, in the pipe that
  /// the vendor assumed. Empty if the listing has no such pressure that could be true.
  [[nodiscard]] std::optional<pipe::Defect<>> equivalent_defect() const;

 private:
  const Study& study_;
  const pipe::Feature& feature_;
};

}  // namespace pipebound::planning
