// What a search has learnt of the box, which all its goals share.
#pragma once

#include <map>
#include <optional>

#include "pipebound/reliability/box_search.hpp"
#include "reliability/box/tuning.hpp"

namespace pipebound::reliability {

class Evaluations {
 public:
  /// One sample, with the values that it has given.
  class Sample {
   public:
    explicit Sample(Reweighting reweighting) : reweighting_(std::move(reweighting)) {}

    /// Empty where the sample cannot reach, or its effective size is too small.
    std::optional<double> at(const Point& point, int quantity) {
      if (!reweighting_) return std::nullopt;
      const auto [known, is_new] = known_.try_emplace(point);
      if (is_new) known->second = reweighting_(point);
      if (known->second.empty()) return std::nullopt;
      const Estimate& found = known->second[quantity];
      const bool is_sound =
          found.value > 0 && found.se <= tuning::roughest_reweighted * found.value;
      return is_sound ? std::optional(found.value) : std::nullopt;
    }

   private:
    Reweighting reweighting_;
    std::map<Point, std::vector<Estimate>> known_;
  };

  /// The reweighter may be empty. Both must outlive it.
  Evaluations(const NoisyResponse& response, const Reweighter& reweighter)
      : response_(response), reweighter_(reweighter) {}

  const std::vector<Estimate>& at(const Point& point, bool careful) {
    auto& known = careful ? careful_ : quick_;
    const auto found = known.find(point);
    return found != known.end() ? found->second : known[point] = response_(point, careful);
  }

  Sample& sample_at(const Point& point) {
    const auto found = samples_.find(point);
    if (found != samples_.end()) return found->second;
    return samples_.emplace(point, reweighter_ ? reweighter_(point) : Reweighting()).first->second;
  }

 private:
  const NoisyResponse& response_;
  const Reweighter& reweighter_;
  std::map<Point, std::vector<Estimate>> quick_, careful_;
  std::map<Point, Sample> samples_;
};

}  // namespace pipebound::reliability
