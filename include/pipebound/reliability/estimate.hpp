#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace pipebound::reliability {

enum class Status {
  met,          ///< Its coefficient of variation is within the target.
  below_floor,  ///< Too small for the target to apply.
  missed,       ///< The budget ran out first.
  approximate,  ///< Not sampled, so the method's own error is unknown.
};

inline constexpr std::array<std::string_view, 4> status_names{"met", "below_floor", "missed",
                                                              "approximate"};

/// A sampled number and its standard error.
struct Estimate {
  double value = 0;
  double se = 0;
  Status status = Status::met;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(value, se, status);
  }
};

struct Accuracy {
  double target_cov = 0.01;
  double floor = 1e-15;
  std::int64_t max_evaluations = 50'000'000;  ///< For one estimate.

  /// The standard error to aim for. Below the floor it stops shrinking with the value.
  [[nodiscard]] double tolerance(double value) const {
    return target_cov * std::max(std::abs(value), floor);
  }

  [[nodiscard]] Estimate judged(Estimate estimate) const {
    if (estimate.status == Status::missed || !(estimate.se <= tolerance(estimate.value))) {
      estimate.status = Status::missed;
    } else if (std::abs(estimate.value) < floor) {
      estimate.status = Status::below_floor;
    }
    return estimate;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(target_cov, floor, max_evaluations);
  }
};

enum class Method {
  automatic,
  line_sampling,
  importance_sampling,
  subset_simulation,
  form,
  monte_carlo
};

/// The methods' names in decks and results, in the order of `Method`.
inline constexpr std::array<std::string_view, 6> method_names{
    "auto", "line_sampling", "importance_sampling", "subset_simulation", "form", "monte_carlo"};

}  // namespace pipebound::reliability
