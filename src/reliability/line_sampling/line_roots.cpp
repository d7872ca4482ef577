#include "reliability/line_sampling/line_roots.hpp"

#include <algorithm>
#include <bit>

#include "pipebound/random/normal.hpp"
#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// The normal probability between `from` and `to`, or 0 if they cross, taken in the nearer tail.
void probability_between(const Lanes& from, const Lanes& to, Lanes& probability) {
  Lanes inner;
  Lanes outer;
  for (int i = 0; i < random::lanes; ++i) {
    const bool upper_tail = from[i] + to[i] > 0;
    inner[i] = upper_tail ? -from[i] : to[i];
    outer[i] = upper_tail ? -to[i] : from[i];
  }
  random::normal_cdf(inner, inner);
  random::normal_cdf(outer, outer);
  for (int i = 0; i < random::lanes; ++i) probability[i] = std::max(inner[i] - outer[i], 0.0);
}

}  // namespace

LineRoots::LineRoots(LimitState& limit_state)
    : limit_state_(limit_state),
      rough_(dynamic_cast<RoughLimitState*>(&limit_state)),
      u_(rough_ != nullptr ? 0 : limit_state.dimension()),
      rough_u_(rough_ != nullptr ? limit_state.dimension() : 0) {}

void LineRoots::evaluate(const Lines& lines, const Lanes& c, LaneMask wanted, Lanes& g) {
  const auto dimension = static_cast<int>(lines.direction.size());
  if (rough_ != nullptr) {
    kernel().single_along(lines.base.data(), lines.direction.data(), dimension, c, rough_u_.data());
    rough_->evaluate_roughly(rough_u_, g);
  } else {
    kernel().along(lines.base.data(), lines.direction.data(), dimension, c, u_.data());
    limit_state_.evaluate(u_, wanted, g);
  }
  evaluations_ += std::popcount(wanted);
}

void LineRoots::converge(const Lines& lines, LaneMask wanted, const Lanes* sign) {
  for (int step = 0; wanted != 0; ++step) {
    evaluate(lines, search_.at, wanted, search_.value);
    for (int i = 0; sign != nullptr && i < random::lanes; ++i) {
      // 0 is failure, so mirrored it must come out above 0.
      if ((*sign)[i] < 0) search_.value[i] = search_.value[i] == 0 ? 1e-300 : -search_.value[i];
    }
    // The secant stalls at a jump or on a plateau.
    kernel().root_step(search_, tuning::root_tolerance,
                       step > tuning::secant_steps && step % tuning::secant_period != 0);
    LaneMask open = 0;
    for (int i = 0; i < random::lanes; ++i) {
      open |= search_.high[i] - search_.low[i] > tuning::root_tolerance ? lane_bit(i) : 0;
    }
    wanted &= open;
  }
}

void LineRoots::solve_single(const Lines& lines, double guess, LineFailure& failure) {
  const bool cold = std::isnan(typical_root_);
  search_.low.fill(-tuning::line_end);
  search_.high.fill(tuning::line_end);
  search_.at.fill(
      std::clamp(cold ? guess : typical_root_, 1 - tuning::line_end, tuning::line_end - 1));
  search_.last_at = search_.at;
  if (cold) {
    // One more point on the first line gives a slope for all of them to start with.
    Lanes c = search_.at;
    evaluate(lines, c, 1, search_.value);
    c[0] += tuning::slope_step;
    evaluate(lines, c, 1, search_.last_value);
    typical_slope_ = (search_.last_value[0] - search_.value[0]) / tuning::slope_step;
  }
  search_.slope.fill(typical_slope_);
  converge(lines, lines.used, nullptr);

  for (int i = 0; i < random::lanes; ++i) {
    const double root = search_.low[i] == -tuning::line_end ? -HUGE_VAL : search_.estimate[i];
    failure.position[i] =
        search_.high[i] == tuning::line_end ? 2 * tuning::line_end : std::max(root, lines.low[i]);
  }
  probability_between(failure.position, lines.high, failure.probability);

  double roots = 0;
  double slopes = 0;
  int count = 0;
  for (int i = 0; i < random::lanes / 4; ++i) {
    if ((lines.used & lane_bit(i)) == 0 ||
        !(std::abs(search_.estimate[i]) < tuning::farthest_typical_root))
      continue;
    roots += search_.estimate[i];
    slopes += search_.slope[i];
    ++count;
  }
  typical_root_ = count > 0 ? roots / count : guess;
  // A slope across a jump would mislead.
  if (count > 0 &&
      std::abs(slopes / count) < tuning::greatest_slope_change * std::abs(typical_slope_))
    typical_slope_ = slopes / count;
}

bool LineRoots::next_roots(const Lines& lines, const Lanes& first,
                           std::array<int, random::lanes>& node, Lanes& root) {
  const int last = static_cast<int>(scan_.size()) - 1;
  LaneMask wanted = 0;
  Lanes sign{};
  for (int i = 0; i < random::lanes; ++i) {
    int& k = node[i];
    while (k < last && (scan_[k][i] > 0) == (scan_[k + 1][i] > 0)) ++k;
    search_.low[i] = search_.high[i] = search_.at[i] = 0;
    search_.estimate[i] = HUGE_VAL;
    if (k == last || (lines.used & lane_bit(i)) == 0) continue;
    wanted |= lane_bit(i);
    sign[i] = scan_[k][i] > 0 ? 1 : -1;
    const double fraction = scan_[k][i] / (scan_[k][i] - scan_[k + 1][i]);
    search_.low[i] = search_.last_at[i] = first[i] + k * tuning::scan_step;
    search_.high[i] = search_.low[i] + tuning::scan_step;
    search_.last_value[i] = sign[i] * scan_[k][i];
    search_.at[i] = search_.low[i] + std::clamp(fraction, 0.01, 0.99) * tuning::scan_step;
    ++k;
  }
  converge(lines, wanted, &sign);
  root = search_.estimate;
  return wanted != 0;
}

void LineRoots::solve_all(const Lines& lines, double reach, const Lanes& phase,
                          LineFailure& failure) {
  const double from =
      std::clamp(*std::min_element(lines.low.begin(), lines.low.end()), -reach, reach);
  const double to =
      std::clamp(*std::max_element(lines.high.begin(), lines.high.end()), from, reach);
  scan_.resize(static_cast<std::size_t>((to - from) / tuning::scan_step) + 3);
  Lanes first;
  for (int i = 0; i < random::lanes; ++i) first[i] = from - phase[i] * tuning::scan_step;
  Lanes c = first;
  for (Lanes& g : scan_) {
    evaluate(lines, c, lines.used, g);
    for (double& position : c) position += tuning::scan_step;
  }

  failure = {};
  std::array<int, random::lanes> node{};
  Lanes start;
  start.fill(-HUGE_VAL);
  bool more = true;
  for (int piece = 0; more; ++piece) {
    Lanes end;
    more = next_roots(lines, first, node, end);
    Lanes low;
    Lanes high;
    Lanes mass;
    for (int i = 0; i < random::lanes; ++i) {
      low[i] = std::max(start[i], lines.low[i]);
      high[i] = std::min(end[i], lines.high[i]);
    }
    probability_between(low, high, mass);
    for (int i = 0; i < random::lanes; ++i) {
      if (mass[i] == 0) continue;
      // A piece narrower than the grid's step is seen with probability width/step. Counting it
      // step/width times over (Horvitz–Thompson) makes up for the lines on which it was missed.
      const double unseen =
          std::max(tuning::scan_step / std::max(end[i] - start[i], 1e-9) - 1, 0.0);
      const bool failed = (scan_[0][i] <= 0) == (piece % 2 == 0);
      const double counted = mass[i] * (failed ? 1 + unseen : -unseen);
      if (counted > failure.probability[i]) failure.position[i] = std::clamp(0.0, low[i], high[i]);
      failure.probability[i] += counted;
    }
    start = end;
  }
}

}  // namespace pipebound::reliability
