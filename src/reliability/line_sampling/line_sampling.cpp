#include "pipebound/reliability/line_sampling.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "pipebound/random/draws.hpp"
#include "reliability/line_sampling/base_points.hpp"
#include "reliability/line_sampling/line_geometry.hpp"
#include "reliability/line_sampling/line_roots.hpp"
#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::VectorXd;

class LineFamily : public Sampler {
 public:
  LineFamily(LimitState& limit_state, const std::vector<Seed>& seeds, std::size_t family)
      : roots_(limit_state),
        dimension_(limit_state.dimension()),
        worsening_(limit_state.worsening()),
        centre_(seeds[family].centre),
        base_points_(dimension_),
        uniforms_(dimension_) {
    double nearest = HUGE_VAL;
    for (std::size_t other = 0; other < seeds.size(); ++other) {
      nearest = std::min(nearest, seeds[other].centre.squaredNorm());
      if (other != family) rivals_.push_back(seeds[other].centre);
    }
    // Beyond the reach lies under a millionth of the probability beyond the nearest centre.
    reach_ = std::sqrt(nearest + tuning::reach_squared);
    direct(seeds[family].direction, centre_);
  }

  std::vector<Estimate> run(std::int64_t size, Key key) override {
    adapt();
    random::Draws draws(dimension_, key, random::Sequence::replicated_sobol);
    Lanes sums{};
    for (std::int64_t done = 0; done < size; done += lanes) {
      const Lanes& estimates = sample_block(draws);
      kernel().add_scaled(1, estimates, sums);
      if (done < tuning::lines_to_learn_from) record(estimates);
    }
    return {from_replicates(sums, size)};
  }

  /// Each line's estimate of the probability.
  const Lanes& sample_block(random::Draws& draws, LaneMask used = all_lanes) {
    lines_.used = used;
    draws.next_uniform(uniforms_);
    base_points_.place(uniforms_, lines_.base, weight_);
    clip_to_own_cell();
    if (single_root_) {
      roots_.solve_single(lines_, centre_.dot(lines_.direction), failure_);
    } else {
      roots_.solve_all(lines_, reach_, uniforms_.back(), failure_);
    }
    evaluations_ = roots_.evaluations();
    for (int i = 0; i < lanes; ++i) failure_.probability[i] *= weight_[i];
    return failure_.probability;
  }

 private:
  /// Points the lines, and centres their base points on the one that passes through `through`.
  void direct(const VectorXd& direction, const VectorXd& through) {
    const auto followed = single_root_direction(direction, worsening_);
    single_root_ = followed.has_value();
    lines_.direction = followed.value_or(direction.normalized());
    if (!(lines_.direction.squaredNorm() > 0.5)) lines_.direction = VectorXd::Unit(dimension_, 0);
    base_points_.direct(lines_.direction, through);
  }

  void clip_to_own_cell() {
    lines_.low.fill(-tuning::open_end);
    lines_.high.fill(tuning::open_end);
    for (const VectorXd& rival : rivals_) {
      // Nearer the own centre where lead + c·rate ≥ 0.
      Lanes lead;
      const VectorXd apart = centre_ - rival;
      kernel().project(lines_.base.data(), apart.data(), dimension_,
                       0.5 * (rival.squaredNorm() - centre_.squaredNorm()), lead);
      const double rate = apart.dot(lines_.direction);
      const double run = -1 / (rate == 0 ? 1e-100 : rate);
      for (int i = 0; i < lanes; ++i) {
        if (rate >= 0) lines_.low[i] = std::clamp(lead[i] * run, lines_.low[i], tuning::open_end);
        if (rate < 0) lines_.high[i] = std::clamp(lead[i] * run, -tuning::open_end, lines_.high[i]);
      }
    }
  }

  void record(const Lanes& estimates) {
    using Column = Eigen::Map<const Eigen::Array<double, lanes, 1>>;
    const Column by_line(estimates.data());
    failure_sum_ += by_line.sum();
    position_sum_ += (by_line * Column(failure_.position.data()).abs().max(1).min(reach_)).sum();
    base_points_.record(estimates);
  }

  /// Turns towards the failure-weighted mean of the last round.
  void adapt() {
    const double failure = std::exchange(failure_sum_, 0);
    const double position = std::exchange(position_sum_, 0);
    if (dimension_ == 1) return;
    const VectorXd base = base_points_.learn();
    if (!(failure > 0)) return;
    const VectorXd target = position / failure * lines_.direction + base;
    direct(target, target);
  }

  LineRoots roots_;
  Lines lines_;
  LineFailure failure_{};
  Lanes weight_{};  ///< Of each base point.
  int dimension_;
  bool single_root_ = false;
  std::vector<int> worsening_;
  VectorXd centre_;
  std::vector<VectorXd> rivals_;
  double reach_ = 0;
  BasePoints base_points_;
  Block uniforms_;
  double failure_sum_ = 0, position_sum_ = 0;
};

}  // namespace

Strata line_families(LimitState& limit_state, const std::vector<Seed>& seeds) {
  Strata families;
  for (std::size_t family = 0; family < seeds.size(); ++family) {
    families.push_back(std::make_unique<LineFamily>(limit_state, seeds, family));
  }
  return families;
}

Round sample_few_lines(LimitState& limit_state, const Seed& seed, int lines, Key key) {
  if (lines < 2 || lines > random::replicates) throw std::invalid_argument("2 to 32 lines");
  LineFamily family(limit_state, {seed}, 0);
  random::Draws draws(limit_state.dimension(), key, random::Sequence::independent);
  const Lanes& all = family.sample_block(draws, first_lanes(lines));
  const Eigen::Map<const Eigen::ArrayXd> estimates(all.data(), lines);
  const double mean = estimates.mean();
  const double se = std::sqrt((estimates - mean).square().sum() / (lines * (lines - 1.0)));
  return {{{mean, se}}, {}, family.evaluations()};
}

std::vector<Seed> distinct_seeds(std::vector<Seed> seeds) {
  std::stable_sort(seeds.begin(), seeds.end(), [](const Seed& a, const Seed& b) {
    return a.centre.squaredNorm() < b.centre.squaredNorm();
  });
  std::vector<Seed> kept;
  for (Seed& seed : seeds) {
    if (!kept.empty()) {
      const double nearest = kept.front().centre.squaredNorm();
      // Where the origin itself fails, one family's lines cross everything that matters.
      if (nearest < tuning::at_origin_squared || kept.size() == tuning::most_families) break;
      if (0.5 * (seed.centre.squaredNorm() - nearest) > tuning::negligible_family) break;
    }
    const auto repeats = [&](const Seed& other) {
      // How far the seed lies off the other's line through the origin.
      const double along = seed.centre.dot(other.direction);
      return along > 0 && seed.centre.squaredNorm() - along * along < tuning::same_line_squared;
    };
    if (std::none_of(kept.begin(), kept.end(), repeats)) kept.push_back(std::move(seed));
  }
  return kept;
}

}  // namespace pipebound::reliability
