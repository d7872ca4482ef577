#include "reliability/line_sampling/fitted_lines.hpp"

#include <algorithm>
#include <cmath>

#include "pipebound/random/draws.hpp"
#include "random/kernels.hpp"
#include "reliability/line_sampling/line_geometry.hpp"
#include "reliability/line_sampling/line_roots.hpp"
#include "reliability/line_sampling/normal_fit.hpp"
#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

auto as_array(Lanes& row) { return Eigen::Array<double, lanes, 1>::Map(row.data()); }
auto as_array(Singles& row) { return Eigen::Array<float, lanes, 1>::Map(row.data()); }

/// Base points are given by coordinates y, in which the fitted density is the standard normal.
class FittedLines : public Sampler {
 public:
  FittedLines(LimitState& limit_state, VectorXd direction, const VectorXd& centre)
      : roots_(limit_state),
        across_(limit_state.dimension() - 1),
        guess_(centre.dot(direction)),
        y_(across_),
        uniforms_(1 + across_) {
    lines_.direction = std::move(direction);
    lines_.base.resize(1 + across_);
    lines_.low.fill(-tuning::open_end);
    lines_.high.fill(tuning::open_end);
  }

  /// False if no density fits. Adds the evaluations taken, which runs do not count again.
  bool fit(const std::vector<Seed>& seeds, std::int64_t& evaluations) {
    const MatrixXd plane = plane_across(lines_.direction);
    VectorXd shift = seeds[0].centre - guess_ * lines_.direction;
    set_coordinates(shift, plane);
    const auto found = fit_normal(across_, logarithms_at(fit_stencil(across_)));
    evaluations += fit_evaluations_ = roots_.evaluations();
    if (!found) return false;

    shift += plane.lazyProduct(found->mean);
    set_coordinates(shift, plane.lazyProduct(found->map));
    volume_ = found->map.diagonal().prod();
    peak_ = std::exp(found->log_peak);
    for (std::size_t k = 1; k < seeds.size(); ++k) {
      VectorXd& y = others_.emplace_back(plane.transpose().lazyProduct(seeds[k].centre - shift));
      for (int i = across_ - 1; i >= 0; --i) {
        for (int j = i + 1; j < across_; ++j) y[i] -= found->map(i, j) * y[j];
        y[i] /= found->map(i, i);
      }
    }
    return true;
  }

  std::vector<Estimate> run(std::int64_t size, Key key) override {
    random::Draws draws(across_ + (others_.empty() ? 0 : 1), key,
                        random::Sequence::replicated_sobol);
    Lanes sums{};
    for (std::int64_t done = 0; done < size; done += lanes) {
      draw(draws);
      Lanes excess;
      solve(all_lanes, excess);
      random::kernel().exp_affine(0, 0.5, excess, excess);
      Lanes weight;
      weigh(weight);
      as_array(sums) +=
          (as_array(excess) * as_array(failure_.probability) - peak_) * as_array(weight);
    }
    evaluations_ = roots_.evaluations() - fit_evaluations_;
    const Estimate difference = from_replicates(sums, size);
    const double pf = volume_ * (peak_ + difference.value);
    // Lines can agree so closely that most of the error comes from a kink that none of them met.
    const double unseen = tuning::unseen_misfit * pf * std::sqrt(std::clamp(1 - pf, 0.0, 1.0)) /
                          static_cast<double>(size);
    return {{pf, std::hypot(volume_ * difference.se, unseen)}};
  }

 private:
  void set_coordinates(const VectorXd& shift, const MatrixXd& map) {
    table_.resize(1 + across_, 1 + across_);
    table_.row(0) = shift.cast<float>();
    table_.bottomRows(across_) = map.transpose().cast<float>();
  }

  /// Finds the failure on the lines through `y_`. `shrinkage` is |y|² − |base point|².
  void solve(LaneMask used, Lanes& shrinkage) {
    lines_.used = used;
    kernel().place_base_points(y_.data(), table_.data(), 1 + across_, lines_.base.data(),
                               shrinkage);
    roots_.solve_single(lines_, guess_, failure_);
  }

  /// For each row y: ln(probability on the line) − |base point|²/2.
  VectorXd logarithms_at(const Eigen::MatrixXf& points) {
    VectorXd logarithms(points.rows());
    for (Eigen::Index first = 0; first < points.rows(); first += lanes) {
      const auto count = static_cast<int>(std::min<Eigen::Index>(lanes, points.rows() - first));
      for (int j = 0; j < across_; ++j) std::copy_n(&points(first, j), count, y_[j].begin());
      Lanes shrinkage;
      solve(first_lanes(count), shrinkage);
      for (int i = 0; i < count; ++i) {
        logarithms[first + i] = std::log(failure_.probability[i]) +
                                (shrinkage[i] - points.row(first + i).squaredNorm()) / 2;
      }
    }
    return logarithms;
  }

  /// Draws `y_` from equally wide normal densities: half about the origin, and the rest about the
  /// other seeds. Each pair of Sobol points has one in each half.
  void draw(random::Draws& draws) {
    draws.next_uniform(uniforms_);
    for (int j = 0; j < across_; ++j) {
      random::kernel().draw_normal(0, 1, uniforms_[j], y_[j]);
      as_array(y_[j]) *= tuning::fitted_width;
    }
    for (int i = 0; !others_.empty() && i < lanes; ++i) {
      const auto choice =
          static_cast<std::size_t>(2 * uniforms_[across_][i] * static_cast<double>(others_.size()));
      for (int j = 0; choice < others_.size() && j < across_; ++j)
        y_[j][i] += static_cast<float>(others_[choice][j]);
    }
  }

  /// The standard normal density of `y_` over the density that it was drawn from.
  void weigh(Lanes& weight) {
    constexpr double precision = 1 / (double{tuning::fitted_width} * tuning::fitted_width);
    Singles squared{};
    for (Singles& row : y_) as_array(squared) += as_array(row).square();
    as_array(weight) = as_array(squared).cast<double>();
    random::kernel().exp_affine(across_ * std::log(double{tuning::fitted_width}),
                                (precision - 1) / 2, weight, weight);
    if (others_.empty()) return;
    Lanes mixture;
    mixture.fill(0.5);
    for (const VectorXd& other : others_) {
      Lanes ratio;
      kernel().project(y_.data(), other.data(), across_, -other.squaredNorm() / 2, ratio);
      random::kernel().exp_affine(0, precision, ratio, ratio);
      kernel().add_scaled(0.5 / static_cast<double>(others_.size()), ratio, mixture);
    }
    as_array(weight) /= as_array(mixture);
  }

  LineRoots roots_;
  Lines lines_;
  LineFailure failure_{};
  int across_;
  double guess_;  ///< Of the first root.
  std::vector<Singles> y_;
  Block uniforms_;
  Eigen::MatrixXf table_;         ///< From y to a base point, as `place_base_points` takes it.
  std::vector<VectorXd> others_;  ///< The y of the line through each seed but the first.
  double peak_ = 0, volume_ = 0;  ///< Their product is the integral of the fitted density.
  std::int64_t fit_evaluations_ = 0;
};

/// Families need no other seed where the origin fails, but fitted lines are so few that they do.
std::vector<Seed> seeds_to_fit(const std::vector<Seed>& all) {
  std::vector<Seed> seeds = distinct_seeds(all);
  if (seeds.empty() || seeds[0].centre.squaredNorm() >= tuning::at_origin_squared) return seeds;
  std::vector<Seed> remote;
  std::copy_if(all.begin(), all.end(), std::back_inserter(remote), [](const Seed& seed) {
    return seed.centre.norm() > tuning::fit_step &&
           seed.centre.squaredNorm() / 2 < tuning::negligible_family;
  });
  for (Seed& seed : distinct_seeds(std::move(remote))) seeds.push_back(std::move(seed));
  return seeds;
}

}  // namespace

std::unique_ptr<Sampler> fitted_lines(LimitState& limit_state, const std::vector<Seed>& regions,
                                      std::int64_t& evaluations) {
  const std::vector<Seed> seeds = seeds_to_fit(regions);
  const int across = limit_state.dimension() - 1;
  if (seeds.empty() || across < 1 || across > tuning::most_shaped_dimensions) return nullptr;
  auto direction = single_root_direction(seeds[0].direction, limit_state.worsening());
  if (!direction) return nullptr;
  auto lines = std::make_unique<FittedLines>(limit_state, std::move(*direction), seeds[0].centre);
  if (!lines->fit(seeds, evaluations)) return nullptr;
  return lines;
}

bool is_well_fitted(const Estimate& run, std::int64_t size) {
  return run.se * std::sqrt(static_cast<double>(size)) < tuning::worst_fitted_cov * run.value;
}

}  // namespace pipebound::reliability
