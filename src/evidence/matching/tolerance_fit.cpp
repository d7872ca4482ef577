#include "evidence/matching/tolerance_fit.hpp"

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

/// Gathers errors that count for a `probability` each, towards a new offset and scale.
class ScatterFit {
 public:
  explicit ScatterFit(double scale) : scale_(scale) {}

  /// `its_scale` is this error's own, which may be wider than the common one.
  void add(double error, double probability, double its_scale) {
    if (std::isnan(error)) return;
    const double say = probability * square(scale_ / its_scale);
    const double weight = say * long_tailed_weight(error / its_scale);
    count_ += say;
    weight_ += weight;
    sum_ += weight * error;
    squares_ += weight * square(error * scale_ / its_scale);
  }
  void add(double error, double probability) { add(error, probability, scale_); }

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean(double prior_pairs) const { return sum_ / (weight_ + prior_pairs); }

  void update(Scatter& scatter, double least, double greatest) const {
    const double moved = mean(1);
    const double variance =
        (std::max(squares_ - moved * sum_, 0.0) + tuning::prior_pairs * square(scale_)) /
        (weight_ + tuning::prior_pairs);
    scatter = {scatter.offset + moved, std::clamp(std::sqrt(variance), least, greatest)};
  }

 private:
  double scale_;
  double count_ = 0, weight_ = 0, sum_ = 0, squares_ = 0;
};

}  // namespace

void refit_tolerances(const Placement& placement, const std::vector<Candidate>& candidates,
                      Tolerances& tolerances) {
  ScatterFit position(tolerances.position.scale);
  ScatterFit clock(tolerances.clock.scale);
  ScatterFit log_length(tolerances.log_length.scale);
  double matched = 0;
  for (const Candidate& pair : candidates) {
    const Placed& earlier = placement.earlier[pair.earlier];
    const Placed& later = placement.later[pair.later];
    position.add(later.position - earlier.position, pair.probability,
                 tolerances.position_scale(earlier, later));
    clock.add(nearest_turn(later.clock - earlier.clock), pair.probability);
    log_length.add(later.log_length - earlier.log_length - tolerances.log_length.offset,
                   pair.probability);
    matched += pair.probability;
  }
  position.update(tolerances.position, tuning::least_position_sd, tuning::greatest_position_sd);
  clock.update(tolerances.clock, tuning::least_clock_sd, tuning::greatest_clock_sd);
  log_length.update(tolerances.log_length, tuning::least_log_length_sd, HUGE_VAL);
  const auto share_of = [&](const std::vector<Placed>& all) {
    return std::min((matched + 1) / (static_cast<double>(all.size()) + 2),
                    tuning::greatest_matched_share);
  };
  tolerances.matched_share = {share_of(placement.earlier), share_of(placement.later)};
}

void refit_references(const Placement& placement, const std::vector<Candidate>& pairs,
                      Tolerances& tolerances) {
  if (pairs.size() < tuning::fewest_pairs) return;
  const Tolerances before = tolerances;
  double least = HUGE_VAL;
  // A run in the opposite direction lists the other end, so its points lie upstream.
  for (const double of_earlier : {0.0, 0.5, -0.5, -1.0}) {
    for (const double of_later : {0.0, 0.5}) {
      std::vector<double> errors;
      for (const Candidate& pair : pairs) {
        const Placed& earlier = placement.earlier[pair.earlier];
        const Placed& later = placement.later[pair.later];
        errors.push_back(later.position + (of_later - before.reference[1]) * later.length() -
                         earlier.position - (of_earlier - before.reference[0]) * earlier.length());
      }
      const double offset = median_of(errors);
      double misfit = 0;
      for (const double error : errors)
        misfit -= std::log(long_tailed_density(error - offset, before.position.scale));
      if (misfit >= least) continue;
      least = misfit;
      tolerances.reference = {of_earlier, of_later};
      tolerances.position.offset = before.position.offset + offset;
    }
  }
}

std::vector<JointShift> fit_joint_shifts(const Survey& later, const Placement& placement,
                                         const std::vector<Candidate>& pairs,
                                         const Tolerances& tolerances) {
  const std::size_t joints = later.welds.size() + 1;
  std::vector<ScatterFit> positions(joints, ScatterFit(tolerances.position.scale));
  std::vector<ScatterFit> clocks(joints, ScatterFit(tolerances.clock.scale));
  for (const Candidate& pair : pairs) {
    const Placed& before = placement.earlier[pair.earlier];
    const Placed& after = placement.later[pair.later];
    const std::size_t joint = later.joint_at(after.extent.from);
    positions[joint].add(after.position - before.position, pair.probability,
                         tolerances.position_scale(before, after));
    clocks[joint].add(nearest_turn(after.clock - before.clock), pair.probability);
  }
  const auto shift_of = [](const ScatterFit& fit) {
    return fit.count() < tuning::fewest_for_shift ? 0 : fit.mean(tuning::shift_prior_pairs);
  };
  std::vector<JointShift> shifts;
  for (std::size_t joint = 0; joint < joints; ++joint)
    shifts.push_back({shift_of(positions[joint]), shift_of(clocks[joint])});
  return shifts;
}

}  // namespace pipebound::evidence::matching
