// Likelihoods of what an inspection showed, given the true depth at the time.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "pipebound/pipe/inspection.hpp"

namespace pipebound::evidence {

struct Observation {
  enum class Kind {
    largest_found,  ///< The deepest defect found, which may not be the deepest there is.
    measured,       ///< The defect itself was sized.
    nothing_found,
    detected,  ///< Found, but not sized.
  };

  Kind kind = Kind::measured;
  double time = 0;
  double depth = 0, depth_sd = 0;  ///< As measured, and the sizing error.
  pipe::Pod pod{};

  [[nodiscard]] bool is_sized() const {
    return kind == Kind::largest_found || kind == Kind::measured;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, time, depth, depth_sd, pod);
  }
};

inline constexpr std::array<std::string_view, 4> observation_names{"largest_found", "measured",
                                                                   "nothing_found", "detected"};

class Likelihood {
 public:
  Likelihood(Observation observation, double nominal_wall);

  /// `largest_found` needs the prior distribution of the depth at its time: give it weighted
  /// samples, then call `finish_prior`.
  [[nodiscard]] bool needs_prior() const;
  void add_prior(double depth, double weight);
  void finish_prior();

  double operator()(double depth) const;

 private:
  [[nodiscard]] double sizing_density(double depth) const;
  /// Where a depth falls among the bins, half of which lie below the measurement.
  [[nodiscard]] double bin_position(double depth) const;
  /// The density of the measurement if the largest defect, of this depth, was missed.
  [[nodiscard]] double smaller_found(double depth) const;

  Observation observation_;
  double nominal_wall_;
  std::vector<double> mass_, sized_mass_;  ///< In each bin, and once finished, below each edge.
};

}  // namespace pipebound::evidence
