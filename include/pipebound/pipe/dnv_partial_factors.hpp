// DNV-RP-F101 part A: the pressure that a corroded pipe may carry, by partial safety factors, for
// internal pressure alone. The factors are those of the January 2015 edition.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "pipebound/pipe/failure_pressure.hpp"

namespace pipebound::pipe {

inline constexpr std::string_view dnv_edition = "DNV-RP-F101, January 2015";

enum class SafetyClass { low, medium, high, very_high };
inline constexpr std::array<std::string_view, 4> safety_class_names{"low", "medium", "high",
                                                                    "very_high"};

struct PartialFactors {
  double gamma_m = 1;    ///< On the model.
  double gamma_d = 1;    ///< On the depth.
  double epsilon_d = 0;  ///< The standard deviations of sizing that are added to the depth.
};

/// How the factors are chosen. Any that is given replaces the table's.
struct PartialFactorRule {
  /// The tables end at this standard deviation of depth/wall.
  static constexpr double largest_sizing_sd = 0.16;

  SafetyClass safety_class = SafetyClass::medium;
  bool absolute_sizing = false;  ///< Depth is measured in mm, as by ultrasound.
  std::optional<double> gamma_m{}, gamma_d{}, epsilon_d{};

  PartialFactors factors(double sizing_sd) const;
};

/// `sizing_sd` is a fraction of the wall. The result is 0 where the factored depth reaches the
/// wall.
double partial_factor_pressure(const Pipe<>& pipe, const Defect<>& defect, double sizing_sd,
                               const PartialFactors& factors);

struct PlacedDefect {
  Pipe<> pipe;
  Defect<> defect;
  double sizing_sd = 0;
  double start = 0;  ///< Along the line, in mm.
  std::optional<double>
      clock{};  ///< Of its centre, in degrees; if unknown, it is in line with all.
  double width = 0;
};

/// The weakest combination that a defect is part of, which may be itself alone.
struct Combination {
  double pressure = 0;
  Defect<> size;
  std::size_t defects = 1;
};

/// The longest run of neighbours that is tried as one defect.
inline constexpr std::size_t longest_combination = 500;

/// The partial-factor pressure of each defect by the rule for interacting defects.
std::vector<Combination> combine_neighbours(const std::vector<PlacedDefect>& defects,
                                            const PartialFactorRule& rule);

}  // namespace pipebound::pipe
