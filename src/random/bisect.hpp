#pragma once

namespace pipebound::random {

/// Where in [low, high] a condition comes to hold, after that many halvings. It is an end itself if
/// the condition held at every point tried, or at none.
template <class Condition>
double bisect(const Condition& holds, double low, double high, int halvings) {
  const double first = low;
  for (int step = 0; step < halvings; ++step) {
    const double middle = 0.5 * (low + high);
    (holds(middle) ? high : low) = middle;
  }
  return low == first ? low : high;
}

}  // namespace pipebound::random
