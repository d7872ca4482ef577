#include "pipebound/reliability/box_search.hpp"

#include <algorithm>
#include <bit>

#include "pipebound/random/draws.hpp"
#include "reliability/box/evaluations.hpp"
#include "reliability/box/tuning.hpp"

namespace pipebound::reliability {
namespace {

bool is_established(Trend trend) { return trend == Trend::rises || trend == Trend::falls; }

class GoalSearch {
 public:
  GoalSearch(Evaluations& evaluations, const Goal& goal, const SubBox& box, double resolution)
      : evaluations_(evaluations),
        goal_(goal),
        box_(box),
        resolution_(resolution),
        base_(goal.corner()) {
    for (std::size_t axis = 0; axis < base_.size(); ++axis) {
      base_[axis] = place(axis, base_[axis]);
      if (goal.trends[axis] == Trend::unknown) free_.push_back(axis);
    }
  }

  Point run() {
    std::vector<Start> starts = scan(1);
    if (starts.back().loss - starts.front().loss > tuning::rough_range) starts = scan(2);
    Point best = descend(starts.front().point);
    if (starts.back().loss - starts.front().loss < resolution_) return best;

    // A second valley may be the deeper one: try the best start that is far from the first.
    for (const auto& [start, its_loss] : starts) {
      if (its_loss > loss(best) + tuning::rival_margin) break;
      if (distance(start, best) < tuning::rival_distance ||
          distance(start, starts.front().point) < tuning::rival_distance)
        continue;
      const Point rival = descend(start);
      if (loss(rival, true) < loss(best, true)) best = rival;
      break;
    }
    return best;
  }

  /// Carefully compares a point with others along each axis that quick calls could not rule out.
  Point confirm(Point best, double noise_margin) {
    noise_margin = std::max(noise_margin, tuning::noise_sigmas * noise(best));
    for (int pass = 0;
         pass < tuning::confirming_passes && noise_margin > tuning::least_confirmed * resolution_;
         ++pass) {
      const Point before = best;
      for (std::size_t axis = 0; axis < best.size(); ++axis) {
        if (is_established(goal_.trends[axis])) continue;
        for (const double to : {0.0, 1.0, 0.5}) {
          Point trial = best;
          trial[axis] = place(axis, to);
          const double gap = loss(trial) - loss(best);
          const bool plausible = std::abs(gap) > resolution_ &&
                                 gap < (to == 0.5 ? tuning::middle_margin : 1) * noise_margin;
          if (!plausible) continue;
          if (loss(trial, true) < loss(best, true) - (to == 0.5 ? noise(best, true) : 0))
            best = trial;
        }
      }
      if (best == before) break;
    }
    return best;
  }

  /// Where a point is inside the box, moves it to the bottom of a parabola through careful calls,
  /// which noise misplaces far less than it does the best of many quick ones.
  Point centre_in_valley(Point point) {
    for (const std::size_t axis : free_) {
      if (is_at_end(point, axis)) continue;
      const double at = fraction(point, axis);
      const double step = std::min({tuning::valley_span, at, 1 - at});
      const double below = loss_at(point, axis, at - step, true) - loss(point, true);
      const double above = loss_at(point, axis, at + step, true) - loss(point, true);
      const double bottom = 0.5 * (below - above) / std::max(below + above, 1e-12);
      point[axis] = place(axis, at + step * std::clamp(bottom, -1.0, 1.0));
    }
    return point;
  }

 private:
  struct Start {
    Point point;
    double loss;
  };

  [[nodiscard]] double place(std::size_t axis, double fraction) const {
    return std::lerp(box_.low[axis], box_.high[axis], fraction);
  }

  [[nodiscard]] double fraction(const Point& point, std::size_t axis) const {
    return (point[axis] - box_.low[axis]) / (box_.high[axis] - box_.low[axis]);
  }

  /// The greatest difference along the two leading free axes, as a fraction of the sub-box.
  [[nodiscard]] double distance(const Point& a, const Point& b) const {
    double greatest = 0;
    for (std::size_t k = 0; k < std::min<std::size_t>(free_.size(), 2); ++k) {
      greatest = std::max(greatest, std::abs(fraction(a, free_[k]) - fraction(b, free_[k])));
    }
    return greatest;
  }

  /// Values span many orders of magnitude, so the search works on logarithms.
  [[nodiscard]] double loss_of(double value) const {
    return (goal_.greatest ? -1 : 1) * std::log(std::max(value, 1e-60));
  }

  double loss(const Point& point, bool careful = false) {
    return loss_of(evaluations_.at(point, careful)[goal_.quantity].value);
  }

  /// In a loss. No gain smaller than this is worth leaving the box's faces for.
  double noise(const Point& point, bool careful = false) {
    const Estimate& estimate = evaluations_.at(point, careful)[goal_.quantity];
    return std::max(estimate.value > 0 ? estimate.se / estimate.value : 0,
                    tuning::least_noise * resolution_);
  }

  /// The corners of the three leading free axes, the centre, and Sobol points drawn towards the
  /// faces, where extremes mostly lie. The best come first.
  std::vector<Start> scan(std::size_t density) {
    std::vector<Point> points{base_};
    const std::size_t count = free_.size();
    if (count == 0) return {{base_, loss(base_)}};
    const auto add = [&](const auto& fraction_along) {
      Point& point = points.emplace_back(base_);
      for (std::size_t k = 0; k < count; ++k) point[free_[k]] = place(free_[k], fraction_along(k));
    };
    for (unsigned corner = 0; corner < 1U << std::min<std::size_t>(count, tuning::corner_axes);
         ++corner) {
      add([&](std::size_t k) {
        return corner >> std::min<std::size_t>(k, tuning::corner_axes - 1) & 1U;
      });
    }
    random::Block spread(count);
    random::Draws(static_cast<int>(count), random::Key(0), random::Sequence::single_sobol)
        .next_uniform(spread);
    for (std::size_t i = 0;
         i < std::clamp<std::size_t>(density * std::bit_ceil(2 * count),
                                     tuning::fewest_scanned * density, random::lanes);
         ++i) {
      add([&](std::size_t k) {
        return k == 0 ? spread[k][i] : std::clamp(2 * spread[k][i] - 0.5, 0.0, 1.0);
      });
    }
    std::vector<Start> starts;
    for (const Point& point : points) {
      const auto value = evaluations_.sample_at(base_).at(point, goal_.quantity);
      starts.push_back({point, value ? loss_of(*value) : loss(point)});
    }
    std::stable_sort(starts.begin(), starts.end(),
                     [](const Start& a, const Start& b) { return a.loss < b.loss; });
    return starts;
  }

  bool try_move(Point& point, std::size_t axis, double to, double least_gain) {
    Point trial = point;
    trial[axis] = place(axis, to);
    if (!(loss(trial) < loss(point) - least_gain)) return false;
    point = trial;
    return true;
  }

  [[nodiscard]] bool is_at_end(const Point& point, std::size_t axis) const {
    return point[axis] == box_.low[axis] || point[axis] == box_.high[axis];
  }

  double loss_at(Point point, std::size_t axis, double fraction, bool careful = false) {
    point[axis] = place(axis, fraction);
    return loss(point, careful);
  }

  /// Moves along single axes to the better end. Returns the axes whose best may lie inside.
  std::vector<std::size_t> try_ends(Point& point) {
    for (int pass = 0; pass < tuning::end_passes; ++pass) {
      const Point before = point;
      for (const std::size_t axis : free_) {
        const double end = loss_at(point, axis, 0) <= loss_at(point, axis, 1) ? 0 : 1;
        try_move(point, axis, end, is_at_end(point, axis) ? 0 : -noise(point));
      }
      if (point == before) break;
    }
    std::vector<std::size_t> inside;
    for (const std::size_t axis : free_) {
      if (!is_at_end(point, axis) || try_inside(point, axis)) inside.push_back(axis);
    }
    return inside;
  }

  /// From one end of an axis, to the bottom of the parabola through its ends and middle.
  bool try_inside(Point& point, std::size_t axis) {
    const double at = fraction(point, axis);
    const auto inwards = [at](double part) { return std::lerp(at, 1 - at, part); };
    const double middle = loss_at(point, axis, 0.5) - loss(point);
    const double far = loss_at(point, axis, 1 - at) - loss(point);
    const double slope = 4 * middle - far;
    const double curvature = far - slope;
    const double least_gain = noise(point);
    if (try_move(point, axis, 0.5, least_gain)) return true;
    if (slope < 0 && curvature > 0 && slope * slope > 4 * curvature * least_gain &&
        try_move(point, axis, inwards(std::min(-0.5 * slope / curvature, 1.0)), least_gain)) {
      return true;
    }
    // Over a wide range a parabola says little about the ground next to an end, where one way to
    // fail can give way to another in a narrow valley.
    return std::max(middle, far) > tuning::wide_range &&
           (try_move(point, axis, inwards(tuning::probe), least_gain) ||
            try_move(point, axis, inwards(tuning::probe / tuning::probe_ratio), least_gain));
  }

  /// Gives the minimiser a function of some of the axes alone.
  template <class Minimiser, class Loss>
  static Point minimised(Point point, const std::vector<std::size_t>& axes, const Loss& loss_there,
                         const Minimiser& minimiser) {
    Point start;
    for (const std::size_t axis : axes) start.push_back(point[axis]);
    const auto whole = [&](const Point& moved) -> const Point& {
      for (std::size_t k = 0; k < axes.size(); ++k) point[axes[k]] = moved[k];
      return point;
    };
    return whole(minimiser([&](const Point& moved) { return loss_there(whole(moved)); }, start));
  }

  /// The ends, on those axes, of what lies within a share of the box from a point.
  [[nodiscard]] SubBox around(const Point& point, const std::vector<std::size_t>& axes,
                              double reach) const {
    SubBox part;
    for (const std::size_t axis : axes) {
      part.low.push_back(place(axis, std::max(fraction(point, axis) - reach, 0.0)));
      part.high.push_back(place(axis, std::min(fraction(point, axis) + reach, 1.0)));
    }
    return part;
  }

  /// The widest such part at both of whose far corners a sample is sound.
  std::optional<SubBox> reach_of(Evaluations::Sample& sample, const Point& point,
                                 const std::vector<std::size_t>& axes) const {
    for (int halvings = 1; halvings <= tuning::reach_halvings; ++halvings) {
      SubBox part = around(point, axes, std::ldexp(1, -halvings));
      const auto is_sound = [&](const Point& ends) {
        Point corner = point;
        for (std::size_t k = 0; k < axes.size(); ++k) corner[axes[k]] = ends[k];
        return sample.at(corner, goal_.quantity).has_value();
      };
      if (is_sound(part.low) && is_sound(part.high)) return part;
    }
    return std::nullopt;
  }

  /// False if no sample could be followed.
  bool follow_gradient(Point& point, const std::vector<std::size_t>& axes, int calls) {
    for (int drawn = 0; drawn < tuning::polish_samples; ++drawn) {
      Evaluations::Sample& sample = evaluations_.sample_at(point);
      const std::optional<double> here = sample.at(point, goal_.quantity);
      const std::optional<SubBox> part = here ? reach_of(sample, point, axes) : std::nullopt;
      if (!part) return drawn > 0;
      const auto loss_there = [&](const Point& trial) {
        return loss_of(sample.at(trial, goal_.quantity).value_or(*here));
      };
      const Point found =
          minimised(point, axes, loss_there, [&](const auto& function, const Point& start) {
            return minimise_smooth(function, *part, start, tuning::last_step, calls);
          });
      // Common random numbers judge the gain, since a weak axis's gradient is mostly noise.
      if (!(loss(found) < loss(point))) break;
      point = found;
      bool ran_out = false;
      for (std::size_t k = 0; k < axes.size(); ++k) {
        const double at = point[axes[k]];
        ran_out =
            ran_out || (!is_at_end(point, axes[k]) && (at == part->low[k] || at == part->high[k]));
      }
      if (!ran_out) break;
    }
    return true;
  }

  void polish(Point& point, const std::vector<std::size_t>& axes) {
    const int calls =
        tuning::polish_calls + tuning::polish_calls_per_axis * static_cast<int>(axes.size());
    if (follow_gradient(point, axes, calls)) return;
    const Point found = minimised(
        point, axes, [this](const Point& trial) { return loss(trial); },
        [&](const auto& function, const Point& start) {
          return minimise(function, around(point, axes, 1), start, tuning::probe, tuning::last_step,
                          calls);
        });
    if (loss(found) < loss(point)) point = found;
  }

  /// Frees any axis whose usual trend does not hold here.
  bool question_usual_trends(Point& point) {
    const std::size_t before = free_.size();
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      if (is_established(goal_.trends[axis]) || std::count(free_.begin(), free_.end(), axis) > 0)
        continue;
      const double at = fraction(point, axis);
      const double before_move = loss(point);
      if (try_move(point, axis, 1 - at, std::max(resolution_, noise(point)))) {
        free_.push_back(axis);
        continue;
      }
      // Ends that differ little may have a better point between them.
      Point opposite = point;
      opposite[axis] = place(axis, 1 - at);
      if (loss(opposite) < before_move + tuning::similar_ends &&
          try_move(point, axis, at == 0 ? tuning::probe : 1 - tuning::probe,
                   std::max(resolution_, noise(point))))
        free_.push_back(axis);
    }
    return free_.size() > before;
  }

  Point descend(Point point) {
    for (int pass = 0; pass < tuning::descent_passes; ++pass) {
      const std::vector<std::size_t> inside = try_ends(point);
      const double before = loss(point);
      if (!inside.empty()) polish(point, inside);
      const bool moved_far = loss(point) < before - std::max(tuning::far_resolutions * resolution_,
                                                             tuning::far_sigmas * noise(point));
      if (!moved_far && !question_usual_trends(point)) break;
    }
    return point;
  }

  Evaluations& evaluations_;
  const Goal& goal_;
  const SubBox& box_;
  double resolution_;
  Point base_;
  std::vector<std::size_t> free_;
};

}  // namespace

bool Goal::is_settled() const { return std::all_of(trends.begin(), trends.end(), is_established); }

Point Goal::corner() const {
  Point point;
  for (const Trend trend : trends) {
    const bool rises = trend == Trend::rises || trend == Trend::usually_rises;
    point.push_back(trend == Trend::unknown ? 0.5 : (rises == greatest ? 1 : 0));
  }
  return point;
}

SubBox slice(int dimension, int axis, int index, int count) {
  SubBox box{Point(dimension, 0), Point(dimension, 1)};
  box.low.at(axis) = static_cast<double>(index) / count;
  box.high.at(axis) = static_cast<double>(index + 1) / count;
  return box;
}

std::vector<Candidate> search_noisy(const NoisyResponse& response, const std::vector<Goal>& goals,
                                    const SubBox& box, double resolution, double noise_margin) {
  return search_noisy(response, {}, goals, box, resolution, noise_margin);
}

std::vector<Candidate> search_noisy(const NoisyResponse& response, const Reweighter& reweighter,
                                    const std::vector<Goal>& goals, const SubBox& box,
                                    double resolution, double noise_margin) {
  Evaluations evaluations(response, reweighter);
  std::vector<Candidate> found;
  for (const Goal& goal : goals) {
    GoalSearch goal_search(evaluations, goal, box, resolution);
    Candidate& best = found.emplace_back(Candidate{
        goal_search.centre_in_valley(goal_search.confirm(goal_search.run(), noise_margin)), {}});
    for (const Estimate& estimate : evaluations.at(best.point, true))
      best.values.push_back(estimate.value);
  }
  return found;
}

std::vector<Candidate> search(const Response& response, const std::vector<Goal>& goals,
                              const SubBox& box, double resolution, double noise_margin) {
  const auto exact = [&response](const Point& point, bool careful) {
    std::vector<Estimate> estimates;
    for (const double value : response(point, careful)) estimates.push_back({value});
    return estimates;
  };
  return search_noisy(exact, goals, box, resolution, noise_margin);
}

}  // namespace pipebound::reliability
