#pragma once

#include <optional>

#include "pipebound/reliability/sampler.hpp"

namespace pipebound::planning {

/// In a pilot run, the first stratum of each kind stands in for the rest of that kind.
class PilotRepresentatives {
 public:
  /// Takes the next stratum, of `weight` defects, and returns its stand-in if it has one. Kinds
  /// are counted apart for each time of digging.
  std::optional<reliability::StandIn> add(double dug_at, std::size_t kind, double weight) {
    const std::size_t position = count_++;
    const auto [first, is_first] = firsts_.try_emplace({dug_at, kind}, position, weight);
    if (is_first) return std::nullopt;
    const auto [stratum, its_weight] = first->second;
    return all_[position] = {stratum, weight / its_weight};
  }

  [[nodiscard]] const auto& all() const { return all_; }

 private:
  std::size_t count_ = 0;
  std::map<std::pair<double, std::size_t>, std::pair<std::size_t, double>> firsts_;
  std::map<std::size_t, reliability::StandIn> all_;
};

}  // namespace pipebound::planning
