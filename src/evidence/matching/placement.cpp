#include "evidence/matching/placement.hpp"

#include <algorithm>
#include <tuple>

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

Placed placed_at(const Anomaly& anomaly, int index, double position, bool runs_backwards,
                 double reference) {
  const double length = std::isnan(anomaly.length) ? 0 : anomaly.length / 1000;
  const double start = runs_backwards ? position - length : position;
  return {index,
          position + reference * length,
          {start, start + length},
          anomaly.clock,
          anomaly.width,
          anomaly.length > 0 ? std::log(anomaly.length) : NAN,
          anomaly.grows};
}

void put_in_order(std::vector<Placed>& placed) {
  std::sort(placed.begin(), placed.end(), [](const Placed& a, const Placed& b) {
    return std::tie(a.position, a.index) < std::tie(b.position, b.index);
  });
}

}  // namespace

Placement::Placement(const Survey& earlier_run, const Survey& later_run, const Alignment& alignment,
                     const Tolerances& tolerances, const std::vector<JointShift>& shifts) {
  for (int i = 0; i < std::ssize(earlier_run.anomalies); ++i) {
    const Anomaly& anomaly = earlier_run.anomalies[i];
    const double position = alignment.on_later(anomaly.position);
    if (!alignment.overlap().holds(position)) continue;
    const JointShift shift = shifts.empty() ? JointShift{} : shifts[later_run.joint_at(position)];
    Placed& placed = earlier.emplace_back(
        placed_at(anomaly, i, position, alignment.is_reversed(), tolerances.reference[0]));
    placed.position += tolerances.position.offset + shift.position;
    placed.clock = (tolerances.clock_is_mirrored ? -placed.clock : placed.clock) +
                   tolerances.clock.offset + shift.clock;
  }
  for (int i = 0; i < std::ssize(later_run.anomalies); ++i) {
    const Anomaly& anomaly = later_run.anomalies[i];
    if (alignment.overlap().holds(anomaly.position))
      later.push_back(placed_at(anomaly, i, anomaly.position, false, tolerances.reference[1]));
  }
  put_in_order(earlier);
  put_in_order(later);
}

std::pair<std::size_t, std::size_t> within(const std::vector<Placed>& placed, double position,
                                           double reach) {
  const auto middle = std::partition_point(
      placed.begin(), placed.end(), [&](const Placed& one) { return one.position < position; });
  auto first = middle;
  auto end = middle;
  while (first != placed.begin() && middle - first < tuning::most_neighbours &&
         first[-1].position >= position - reach)
    --first;
  while (end != placed.end() && end - middle < tuning::most_neighbours &&
         end->position <= position + reach)
    ++end;
  return {first - placed.begin(), end - placed.begin()};
}

void find_clock_offset(const Placement& placement, Tolerances& tolerances) {
  constexpr int bins = static_cast<int>(360 / tuning::clock_bin);
  std::array<std::array<double, bins>, 2> votes{};
  for (const Placed& later : placement.later) {
    const auto [first, end] = within(placement.earlier, later.position, tuning::first_position_sd);
    for (std::size_t i = first; i < end; ++i) {
      const double clock = placement.earlier[i].clock;
      if (std::isnan(clock + later.clock)) continue;
      for (const int mirrored : {0, 1}) {
        const double turn = nearest_turn(later.clock + (mirrored == 1 ? clock : -clock));
        votes[mirrored][(std::lround(turn / tuning::clock_bin) + bins) % bins] +=
            1.0 / static_cast<double>(end - first);
      }
    }
  }
  double most = 0;
  for (const int mirrored : {0, 1}) {
    for (int bin = 0; bin < bins; ++bin) {
      double near = 0;
      for (int step = -2; step <= 2; ++step)
        near += (3 - std::abs(step)) * votes[mirrored][(bin + step + bins) % bins];
      if (near <= most) continue;
      most = near;
      tolerances.clock_is_mirrored = mirrored == 1;
      tolerances.clock.offset = nearest_turn(bin * tuning::clock_bin);
    }
  }
}

}  // namespace pipebound::evidence::matching
