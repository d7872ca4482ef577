#include "pipebound/reliability/line_sampling.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "pipebound/random/draws.hpp"
#include "pipebound/random/normal.hpp"
#include "reliability/line_roots.hpp"
#include "reliability/mirror.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::VectorXd;

/// Sums over the lines of a round, from which the next round's direction follows.
struct Experience {
  double lines = 0, weight = 0, failure = 0, failure_squared = 0;
  double position = 0, radius = 0, failure_radius = 0;
  VectorXd foot, failure_foot;
};

class LineFamily : public Sampler {
 public:
  LineFamily(LimitState& limit_state, const std::vector<Seed>& seeds, std::size_t own)
      : roots_(limit_state),
        dimension_(limit_state.dimension()),
        worsening_(limit_state.worsening()),
        centre_(seeds[own].centre),
        z_(dimension_) {
    double nearest = HUGE_VAL;
    for (std::size_t other = 0; other < seeds.size(); ++other) {
      nearest = std::min(nearest, seeds[other].centre.squaredNorm());
      if (other != own) rivals_.push_back(seeds[other].centre);
    }
    // Beyond the reach lies under a millionth of the probability beyond the nearest centre.
    reach_ = std::sqrt(nearest + 28);
    lines_.foot.resize(dimension_);
    aim(seeds[own].direction, centre_);
  }

  std::vector<Estimate> run(std::int64_t size, Key key) override {
    constexpr std::int64_t lines_to_learn_from = 16384;
    adapt();
    random::Draws draws(dimension_, key, random::Sequence::replicated_sobol);
    Lanes sums{};
    for (std::int64_t done = 0; done < size; done += lanes) {
      const Lanes& estimates = sample_block(draws);
      kernel().add_scaled(1, estimates, sums);
      if (done < lines_to_learn_from) record(estimates);
    }
    return {from_replicates(sums, size)};
  }

  /// Each line's estimate of the probability.
  const Lanes& sample_block(random::Draws& draws, LaneMask used = all_lanes) {
    lines_.used = used;
    draws.next_uniform(z_);
    const Lanes phase = z_[dimension_ - 1];
    for (int j = dimension_ - 1; j > 0; --j) random::normal_quantile(z_[j - 1], z_[j]);
    place_feet();
    clip_to_own_cell();
    if (single_root_) {
      roots_.solve_single(lines_, centre_.dot(lines_.direction), failure_);
    } else {
      roots_.solve_all(lines_, reach_, phase, failure_);
    }
    evaluations_ = roots_.evaluations();
    for (int i = 0; i < lanes; ++i) failure_.probability[i] *= weight_[i];
    return failure_.probability;
  }

 private:
  /// Points the lines, and centres their feet on the one that passes through `through`.
  void aim(const VectorXd& direction, const VectorXd& through) {
    VectorXd followed = VectorXd::Zero(dimension_);
    for (std::size_t j = 0; j < worsening_.size(); ++j) {
      const auto index = static_cast<Eigen::Index>(j);
      if (direction[index] * worsening_[j] > 0) followed[index] = direction[index];
    }
    single_root_ = followed.norm() > 0.9 * direction.norm();
    lines_.direction = (single_root_ ? followed : direction).normalized();
    if (!(lines_.direction.squaredNorm() > 0.5)) lines_.direction = VectorXd::Unit(dimension_, 0);
    mirror_ = mirror_onto(lines_.direction);
    shift_ = through - through.dot(lines_.direction) * lines_.direction;
  }

  /// Feet are normal about `shift_` with sd `spread_`, and weighted back to the standard normal.
  void place_feet() {
    Lanes depth{};
    Lanes drawn{};
    radius_.fill(0);
    for (int j = 1; j < dimension_; ++j) kernel().add_scaled(mirror_[j], z_[j], depth);
    for (int j = 0; j < dimension_; ++j) {
      Lanes& foot = lines_.foot[j];
      foot.fill(shift_[j]);
      if (j > 0) kernel().add_scaled(spread_, z_[j], foot);
      kernel().add_scaled(-2 * spread_ * mirror_[j], depth, foot);
      kernel().accumulate(foot, &foot, 1, &radius_);
      if (j > 0) kernel().accumulate(z_[j], &z_[j], 1, &drawn);
    }
    kernel().add_scaled(-1, radius_, drawn);
    const double slope = -0.5;
    const double offset = -(dimension_ - 1) * std::log(spread_);
    kernel().mixture_weight(&drawn, 1, &slope, &offset, 1, weight_);
  }

  void clip_to_own_cell() {
    constexpr double open_end = 30;
    lines_.low.fill(-open_end);
    lines_.high.fill(open_end);
    for (const VectorXd& rival : rivals_) {
      // Nearer the own centre where lead + c·rate ≥ 0.
      Lanes lead;
      lead.fill(0.5 * (rival.squaredNorm() - centre_.squaredNorm()));
      for (int j = 0; j < dimension_; ++j) {
        kernel().add_scaled(centre_[j] - rival[j], lines_.foot[j], lead);
      }
      const double rate = (centre_ - rival).dot(lines_.direction);
      const double run = -1 / (rate == 0 ? 1e-100 : rate);
      for (int i = 0; i < lanes; ++i) {
        if (rate >= 0) lines_.low[i] = std::clamp(lead[i] * run, lines_.low[i], open_end);
        if (rate < 0) lines_.high[i] = std::clamp(lead[i] * run, -open_end, lines_.high[i]);
      }
    }
  }

  void record(const Lanes& estimates) {
    Experience& e = experience_;
    if (e.lines == 0) e.foot = e.failure_foot = VectorXd::Zero(dimension_);
    e.lines += lanes;
    for (int i = 0; i < lanes; ++i) {
      e.weight += weight_[i];
      e.failure += estimates[i];
      e.position += estimates[i] * std::clamp(std::abs(failure_.position[i]), 1.0, reach_);
    }
    e.failure_squared += kernel().dot(estimates, estimates);
    e.radius += kernel().dot(weight_, radius_);
    e.failure_radius += kernel().dot(estimates, radius_);
    for (int j = 0; j < dimension_; ++j) {
      e.foot[j] += kernel().dot(weight_, lines_.foot[j]);
      e.failure_foot[j] += kernel().dot(estimates, lines_.foot[j]);
    }
  }

  /// Turns towards the failure-weighted mean of the last round and matches its spread, but only as
  /// far as either stands out from the noise (James–Stein shrinkage).
  void adapt() {
    const Experience e = std::exchange(experience_, {});
    if (!(e.failure > 0 && e.failure_squared > 0) || dimension_ == 1) return;
    const double across = dimension_ - 1;
    const double noise = std::max(e.failure_squared / e.failure / e.failure - 1 / e.lines, 0.0);
    const auto trust = [](double signal, double variance) {
      return signal > variance ? 1 - variance / signal : 0.0;
    };
    // The plain means are known, so subtracting their samples removes most of the noise.
    const VectorXd mean = e.failure_foot / e.failure - e.foot / e.weight;
    const double excess =
        (e.failure_radius / e.failure - e.radius / e.weight - mean.squaredNorm()) / across;

    const double widening = 1 + excess - spread_ * spread_;
    const double variance =
        spread_ * spread_ + widening * trust(widening * widening, 8 * noise / across);
    // Narrower feet pay only in many dimensions, and under 0.71 could make the variance infinite.
    // In few, where lines differ much, wider ones tame the rare heavy line that skews an error bar.
    const double least = across > 8 ? 0.8 : 1 + 0.15 * std::min(noise * e.lines, 1.0);
    spread_ = std::clamp(std::sqrt(std::max(variance, 0.0)), least, 1.6);

    const VectorXd move = mean - shift_;
    const VectorXd target = e.position / e.failure * lines_.direction + shift_ +
                            move * trust(move.squaredNorm(), across * noise);
    aim(target, target);
  }

  LineRoots roots_;
  Lines lines_;
  LineFailure failure_{};
  Lanes weight_{}, radius_{};  ///< Of each foot; the radius is squared.
  int dimension_;
  bool single_root_ = false;
  std::vector<int> worsening_;
  VectorXd centre_, mirror_, shift_;
  std::vector<VectorXd> rivals_;
  double reach_ = 0, spread_ = 1;
  Block z_;
  Experience experience_;
};

}  // namespace

Strata line_families(LimitState& limit_state, const std::vector<Seed>& seeds) {
  Strata families;
  for (std::size_t own = 0; own < seeds.size(); ++own) {
    families.push_back(std::make_unique<LineFamily>(limit_state, seeds, own));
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
  constexpr std::size_t most = 16;
  constexpr double negligible = 10;  // In natural logarithms of probability.
  std::stable_sort(seeds.begin(), seeds.end(), [](const Seed& a, const Seed& b) {
    return a.centre.squaredNorm() < b.centre.squaredNorm();
  });
  std::vector<Seed> kept;
  for (Seed& seed : seeds) {
    if (!kept.empty()) {
      const double nearest = kept.front().centre.squaredNorm();
      // Where the origin itself fails, one family's lines cross everything that matters.
      if (nearest < 0.01 || kept.size() == most) break;
      if (0.5 * (seed.centre.squaredNorm() - nearest) > negligible) break;
    }
    const auto repeats = [&](const Seed& other) {
      // How far the seed lies off the other's line through the origin.
      const double along = seed.centre.dot(other.direction);
      return along > 0 && seed.centre.squaredNorm() - along * along < 0.5;
    };
    if (std::none_of(kept.begin(), kept.end(), repeats)) kept.push_back(std::move(seed));
  }
  return kept;
}

}  // namespace pipebound::reliability
