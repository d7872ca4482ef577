// How many of a group's hot spots to inspect, by Bayesian updating of the fraction that is
// corroded.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace pipebound::evidence {

/// A value over a box of inputs: the least, that at the centre, and the greatest.
template <class Value = double>
struct Bounded {
  Value lower{}, nominal{}, upper{};
};

struct PriorPreset {
  std::string_view name;
  double alpha, beta;
};

inline constexpr std::array<PriorPreset, 5> prior_presets{{{"all_or_nothing", 0.5, 0.5},
                                                           {"high", 4.5, 2},
                                                           {"symmetric", 4, 4},
                                                           {"uniform", 1, 1},
                                                           {"low", 2, 4.5}}};

struct SpotGroup {
  static constexpr std::int64_t most_inspected = 100'000;
  static constexpr std::int64_t largest_size = 5000;
  static constexpr std::int64_t most_further = 1'000'000;

  Bounded<> alpha, beta;
  Bounded<> detection{1, 1, 1};  ///< The chance that corrosion at an inspected spot is seen.
  std::int64_t inspected = 0, corroded = 0;
  std::optional<std::int64_t> size;  ///< The number of spots; endless if empty.
  std::optional<double> target_mean;
  double credibility = 0.9;
};

/// What is believed of the fraction of the group's spots that are corroded.
struct SpotAnalysis {
  Bounded<> mean, variance;
  Bounded<> credible_lower, credible_upper;  ///< With equal tails.
  /// The clean spots that bring the mean to the target; empty where none can, or without a target.
  Bounded<std::optional<std::int64_t>> further_needed;
  /// In a finite group, the chance that no corrosion remains unseen.
  std::optional<Bounded<>> none_unseen;

  struct CurvePoint {
    std::int64_t inspected = 0;
    Bounded<> mean;
  };
  std::vector<CurvePoint> curve;  ///< The mean as clean spots are added to those found corroded.

  /// For plots: the nominal distribution functions.
  std::vector<double> fractions, prior_cdf, posterior_cdf;
};

/// Throws std::domain_error if the counts or the prior are impossible.
SpotAnalysis analyse_spots(const SpotGroup& group);

}  // namespace pipebound::evidence
