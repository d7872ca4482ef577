#include "planning/importance/importance_densities.hpp"

#include <algorithm>

#include "planning/importance/patches.hpp"
#include "planning/importance/tuning.hpp"

namespace pipebound::planning {
namespace {

using reliability::BindingPoints;
using reliability::DesignPoints;
using reliability::Mixture;

SequenceMargins margins_of(const Life& life, const SequenceList& list) {
  const pipe::Technique* technique = life.scenario().technique;
  if (technique == nullptr || life.timeline().question.schedule.times.empty())
    return {life.model(), std::nullopt, list.sequences};
  return {life.model(), Inspecting{life.criterion(), technique, list.escape}, list.sequences};
}

/// An event sequence whose design point was found.
struct WeightedPoint {
  Eigen::Index column;
  int group;
  int start;
  double weight;  ///< Its first-order probability to the power 0.8, so lesser ones get more.
  double share = 0;
};

std::vector<WeightedPoint> points_of(const SequenceList& list, const std::vector<int>& kept,
                                     const BindingPoints& found) {
  std::vector<WeightedPoint> weighted;
  weighted.reserve(kept.size());
  for (Eigen::Index i = 0; i < found.distances.size(); ++i) {
    const double distance = found.distances[i];
    if (!std::isfinite(distance)) continue;
    const EventSequence& sequence = list.sequences[kept[i]];
    const reliability::Region& region = sequence.region;
    // Φ(−d) to that power, within a fifth.
    const double weight =
        std::exp(-tuning::tempering * (0.5 * distance * distance + region.penalty)) /
        (1.75 + 1.3 * distance);
    weighted.push_back({i, region.group, sequence.start, weight});
  }
  return weighted;
}

/// The regions of repair at successive inspections mostly hold one another, so two stand for all.
/// What other starts have found may lie elsewhere.
void thin_repairs(std::vector<WeightedPoint>& weighted) {
  std::array<double, 2> greatest{};
  for (const WeightedPoint& point : weighted) {
    if (point.group != repair_group || point.start > 0 || point.weight <= greatest[1]) continue;
    greatest = {std::max(greatest[0], point.weight), std::min(greatest[0], point.weight)};
  }
  std::erase_if(weighted, [&](const WeightedPoint& point) {
    return point.group == repair_group &&
           point.weight <
               (point.start == 0 ? greatest[1] : tuning::least_repair_weight * greatest[0]);
  });
}

/// Gives each group, together with the earlier failure times that it includes, a unit of share.
void share_out(std::vector<WeightedPoint>& weighted, int times, double floor) {
  int groups = 0;
  for (const WeightedPoint& point : weighted) groups = std::max(groups, point.group + 1);
  for (int group = 0; group < groups; ++group) {
    const int time = group < first_failure_group ? 0 : (group - first_failure_group) % times;
    const auto counts = [&](const WeightedPoint& point) {
      return point.group <= group && point.group >= group - time;
    };
    double total = 0;
    for (const WeightedPoint& point : weighted) total += counts(point) ? point.weight : 0;
    const bool is_last = group < first_failure_group || time == times - 1;
    if (total == 0 ||
        (!is_last && total < std::pow(tuning::negligible_of_floor * floor, tuning::tempering)))
      continue;
    // What is likely is well served by the lines through the origin.
    const double unit = (group == repair_group ? tuning::repair_share : 1) *
                        std::max(1 - tuning::likely_discount * total, tuning::least_group_share);
    for (WeightedPoint& point : weighted)
      point.share += counts(point) ? unit * point.weight / total : 0;
  }
}

Mixture mixture_of(const Life& life, const SequenceList& list,
                   const reliability::ReferenceSolution& design,
                   std::vector<WeightedPoint> weighted, const BindingPoints& found) {
  if (weighted.empty()) return Mixture(Eigen::VectorXd::Zero(life.model().dimension()));
  thin_repairs(weighted);
  share_out(weighted, list.times, life.timeline().accuracy.floor);
  const WeightedPoint& likeliest = *std::max_element(
      weighted.begin(), weighted.end(),
      [](const WeightedPoint& a, const WeightedPoint& b) { return a.share < b.share; });
  const Eigen::Index first = likeliest.column;
  // A yearly pressure is integrated exactly, so the density leaves its coordinate out.
  const int dimension = life.model().dimension();
  std::vector<Mixture::Component> components;
  components.reserve(weighted.size());
  for (const WeightedPoint& point : weighted)
    components.push_back({found.points.col(point.column).head(dimension), point.share});
  Mixture mixture(design.found().directions.col(first).head(dimension), tuning::origin_share,
                  components,
                  std::min(tuning::components + tuning::components_per_time * list.times,
                           tuning::most_components));
  for (int k = 0; k < mixture.size(); ++k) {
    if (mixture.source(k) >= 0) design.fit(mixture, k, found, weighted[mixture.source(k)].column);
  }
  return mixture;
}

/// Roughly the probability of failure.
double risk_of(const std::vector<WeightedPoint>& weighted) {
  double greatest = 0;
  for (const WeightedPoint& point : weighted)
    greatest = std::max(greatest, point.group >= first_failure_group ? point.weight : 0);
  return std::pow(greatest, 1 / tuning::tempering);
}

Eigen::ArrayXf sensitivity_of(const random::Joint& joint, const Eigen::ArrayXf& medians,
                              const DesignPoints& found) {
  // Nothing is known of a constant's sensitivity, so 5% of it is taken to be one standard
  // deviation.
  Eigen::ArrayXf sensitivity = tuning::constant_sensitivity / medians.abs().max(1e-6F);
  Eigen::ArrayXd greatest = Eigen::ArrayXd::Zero(joint.dimension());
  for (Eigen::Index i = 0; i < found.distances.size(); ++i) {
    if (std::isfinite(found.distances[i]))
      greatest = greatest.max(found.directions.col(i).head(joint.dimension()).array().abs());
  }
  for (int j = 0; j < joint.dimension(); ++j) {
    const random::Marginal& marginal = joint.marginal(joint.variable_of(j));
    const double sd = std::max(marginal.map(0.5) - marginal.map(-0.5), 1e-9);
    sensitivity[joint.variable_of(j)] =
        static_cast<float>((tuning::least_sensitivity + greatest[j]) / sd);
  }
  return sensitivity;
}

}  // namespace

ImportanceDensities::Proposal ImportanceDensities::for_search(const Life& life) {
  if (life.model().dimension() == 0) return {Mixture(Eigen::VectorXd()), kinds_++};
  return build(life, medians_of(life.model()), 0).proposal;
}

ImportanceDensities::Proposal ImportanceDensities::for_sum(const Life& life, double weight) {
  if (life.model().dimension() == 0) return for_search(life);
  const Medians medians = medians_of(life.model());
  const Built* neighbour = neighbour_of(medians);
  if (neighbour == nullptr || is_weighty(weight * neighbour->proposal.risk)) {
    if (built_.size() == tuning::most_shared) built_.pop_back();
    neighbour = &built_.emplace_front(build(life, medians, weight));
  }
  risk_ += weight * neighbour->proposal.risk;
  return neighbour->proposal;
}

// A constant must be the very same, since it may settle a condition outright.
const ImportanceDensities::Built* ImportanceDensities::neighbour_of(const Medians& medians) const {
  const auto found = std::find_if(built_.begin(), built_.end(), [&](const Built& other) {
    float squares = 0;
    for (Eigen::Index row = 0; row < medians.values.size(); ++row) {
      const float gap = medians.values[row] - other.medians.values[row];
      squares += gap * gap * other.sensitivity[row] * other.sensitivity[row];
      if (!(squares <= tuning::sharing_distance * tuning::sharing_distance) ||
          (gap != 0 && !medians.is_random[row]))
        return false;
    }
    return medians.is_random == other.medians.is_random;
  });
  return found == built_.end() ? nullptr : &*found;
}

ImportanceDensities::Built ImportanceDensities::build(const Life& life, Medians medians,
                                                      double weight) {
  const std::optional<Located> located = borrow(life, medians);
  if (!located) return search(life, std::move(medians));
  const Reference& reference = *located->reference;
  std::vector<WeightedPoint> weighted =
      points_of(reference.list, reference.design.kept(), located->found);
  const double risk = risk_of(weighted);
  if (is_weighty(weight * risk)) return search(life, std::move(medians));
  Mixture mixture =
      mixture_of(life, reference.list, reference.design, std::move(weighted), located->found);
  mixture.add(reference.patches);
  return {{std::move(mixture), kinds_++, risk}, std::move(medians), reference.sensitivity};
}

ImportanceDensities::Medians ImportanceDensities::medians_of(const DefectModel& model) {
  const random::Joint& joint = model.joint();
  Medians medians{std::vector<bool>(joint.variables()), Eigen::ArrayXf(joint.variables())};
  for (int row = 0; row < joint.variables(); ++row) {
    medians.is_random[row] = !joint.marginal(row).is_constant();
    medians.values[row] = static_cast<float>(joint.marginal(row).map(0.0));
  }
  return medians;
}

std::optional<ImportanceDensities::Located> ImportanceDensities::borrow(const Life& life,
                                                                        const Medians& medians) {
  const Reference* nearest = nullptr;
  float least = HUGE_VALF;
  for (const Reference& reference : references_) {
    const float distance =
        ((medians.values - reference.medians.values) * reference.sensitivity).square().sum();
    if (!(distance < least) || medians.is_random != reference.medians.is_random) continue;
    least = distance;
    nearest = &reference;
  }
  if (nearest == nullptr) return std::nullopt;
  SequenceMargins margins = margins_of(life, nearest->list);
  auto moved = nearest->design.moved(std::ref(margins));
  evaluations_ += static_cast<std::int64_t>(nearest->design.kept().size());
  return moved ? std::optional<Located>({nearest, std::move(*moved)}) : std::nullopt;
}

ImportanceDensities::Built ImportanceDensities::search(const Life& life, Medians medians) {
  SequenceList list = list_sequences(life);
  const SequenceStarts starts(life.model(), list.sequences);
  SequenceMargins margins = margins_of(life, list);
  const reliability::DesignOutcome outcome = reliability::search_design_points(
      starts.regions, std::ref(margins), starts.points, tuning::design_point_tolerance);
  reliability::ReferenceSolution design(starts.regions, std::ref(margins), outcome);
  evaluations_ += design.found().evaluations;

  const BindingPoints found = design.binding_points();
  std::vector<WeightedPoint> weighted = points_of(list, design.kept(), found);
  const double risk = risk_of(weighted);
  Mixture mixture = mixture_of(life, list, design, std::move(weighted), found);
  std::vector<Mixture::Patch> patches =
      patches_for(life, mixture, {starts, margins, outcome, risk}, evaluations_);
  mixture.add(patches);

  Eigen::ArrayXf sensitivity = sensitivity_of(life.model().joint(), medians.values, design.found());
  Reference fresh{std::move(list), std::move(design), medians, sensitivity, std::move(patches)};
  if (references_.size() < tuning::most_references) {
    references_.push_back(std::move(fresh));
  } else {
    references_[searches_ % tuning::most_references] = std::move(fresh);
  }
  ++searches_;
  return {{std::move(mixture), kinds_++, risk}, std::move(medians), std::move(sensitivity)};
}

}  // namespace pipebound::planning
