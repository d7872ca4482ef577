// The assumptions behind a study, ranked by how far they are in doubt and how much they matter.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace pipebound::evidence {

enum class Degree { low, medium, high };
inline constexpr std::array<std::string_view, 3> degree_names{"low", "medium", "high"};

struct Assumption {
  std::string name;
  Degree uncertainty = Degree::low, sensitivity = Degree::low;

  /// From 0 to 4: importance lies midway between the two degrees.
  int score() const { return static_cast<int>(uncertainty) + static_cast<int>(sensitivity); }

  std::string_view importance() const {
    constexpr std::array<std::string_view, 5> names{"low", "low-medium", "medium", "medium-high",
                                                    "high"};
    return names[score()];
  }
};

/// The most important first; equals keep their order.
inline std::vector<Assumption> ranked(std::vector<Assumption> assumptions) {
  std::stable_sort(assumptions.begin(), assumptions.end(),
                   [](const auto& a, const auto& b) { return a.score() > b.score(); });
  return assumptions;
}

}  // namespace pipebound::evidence
