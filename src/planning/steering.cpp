#include "planning/steering.hpp"

#include <algorithm>

#include "planning/importance/tuning.hpp"

namespace pipebound::planning {
namespace {

using reliability::Corners;
using reliability::DesignPoints;
using reliability::Mixture;

PathwayMargins margins_of(const Life& life, const PathwayList& list) {
  const pipe::Technique* technique = life.scenario().technique;
  if (technique == nullptr || life.timeline().question.schedule.times.empty())
    return {life.model(), std::nullopt, list.pathways};
  return {life.model(), Inspecting{life.criterion(), technique, list.escape}, list.pathways};
}

/// A pathway whose design point was found.
struct Lead {
  Eigen::Index column;
  int group;
  int start;
  double weight;  ///< Its first-order probability to the power 0.8, so lesser ones get more.
  double share = 0;
};

std::vector<Lead> leads_of(const PathwayList& list, const std::vector<int>& kept,
                           const Corners& found) {
  std::vector<Lead> leads;
  leads.reserve(kept.size());
  for (Eigen::Index i = 0; i < found.distances.size(); ++i) {
    const double distance = found.distances[i];
    if (!std::isfinite(distance)) continue;
    const Pathway& pathway = list.pathways[kept[i]];
    const reliability::Region& region = pathway.region;
    // Φ(−d) to that power, within a fifth.
    const double weight =
        std::exp(-tuning::tempering * (0.5 * distance * distance + region.penalty)) /
        (1.75 + 1.3 * distance);
    leads.push_back({i, region.group, pathway.start, weight});
  }
  return leads;
}

/// The regions of repair at successive inspections mostly hold one another, so two stand for all.
/// What other starts have found may lie elsewhere.
void thin_repairs(std::vector<Lead>& leads) {
  std::array<double, 2> greatest{};
  for (const Lead& lead : leads) {
    if (lead.group != repair_group || lead.start > 0 || lead.weight <= greatest[1]) continue;
    greatest = {std::max(greatest[0], lead.weight), std::min(greatest[0], lead.weight)};
  }
  std::erase_if(leads, [&](const Lead& lead) {
    return lead.group == repair_group &&
           lead.weight <
               (lead.start == 0 ? greatest[1] : tuning::least_repair_weight * greatest[0]);
  });
}

/// Gives each group, together with the earlier failure times that it includes, a unit of share.
void share_out(std::vector<Lead>& leads, int times, double floor) {
  int groups = 0;
  for (const Lead& lead : leads) groups = std::max(groups, lead.group + 1);
  for (int group = 0; group < groups; ++group) {
    const int time = group < first_failure_group ? 0 : (group - first_failure_group) % times;
    const auto counts = [&](const Lead& lead) {
      return lead.group <= group && lead.group >= group - time;
    };
    double total = 0;
    for (const Lead& lead : leads) total += counts(lead) ? lead.weight : 0;
    const bool is_last = group < first_failure_group || time == times - 1;
    if (total == 0 ||
        (!is_last && total < std::pow(tuning::negligible_of_floor * floor, tuning::tempering)))
      continue;
    // What is likely is well served by the lines through the origin.
    const double unit = (group == repair_group ? tuning::repair_share : 1) *
                        std::max(1 - tuning::likely_discount * total, tuning::least_group_share);
    for (Lead& lead : leads) lead.share += counts(lead) ? unit * lead.weight / total : 0;
  }
}

Mixture mixture_of(const Life& life, const PathwayList& list,
                   const reliability::DesignAnchor& design, std::vector<Lead> leads,
                   const Corners& found) {
  if (leads.empty()) return Mixture(Eigen::VectorXd::Zero(life.model().dimension()));
  thin_repairs(leads);
  share_out(leads, list.times, life.timeline().accuracy.floor);
  const Lead& likeliest = *std::max_element(
      leads.begin(), leads.end(), [](const Lead& a, const Lead& b) { return a.share < b.share; });
  const Eigen::Index first = likeliest.column;
  const double least = 1e-2 / static_cast<double>(leads.size());
  std::erase_if(leads, [&](const Lead& lead) { return !(lead.share > std::min(least, 1e-3)); });
  std::vector<Mixture::Component> components;
  components.reserve(leads.size());
  for (const Lead& lead : leads) components.push_back({found.points.col(lead.column), lead.share});
  Mixture mixture(design.found().directions.col(first), tuning::origin_share, components,
                  std::min(tuning::components + tuning::components_per_time * list.times,
                           tuning::most_components));
  for (int k = 0; k < mixture.size(); ++k) {
    if (mixture.source(k) >= 0) design.fit(mixture, k, found, leads[mixture.source(k)].column);
  }
  return mixture;
}

/// Roughly the probability of failure.
double risk_of(const std::vector<Lead>& leads) {
  double greatest = 0;
  for (const Lead& lead : leads)
    greatest = std::max(greatest, lead.group >= first_failure_group ? lead.weight : 0);
  return std::pow(greatest, 1 / tuning::tempering);
}

Eigen::ArrayXf sway_of(const random::Joint& joint, const Eigen::ArrayXf& medians,
                       const DesignPoints& found) {
  // Nothing is known of a constant's sway, so 5% of it is taken to be one standard deviation.
  Eigen::ArrayXf sway = tuning::constant_sensitivity / medians.abs().max(1e-6F);
  Eigen::ArrayXd greatest = Eigen::ArrayXd::Zero(joint.dimension());
  for (Eigen::Index i = 0; i < found.distances.size(); ++i) {
    if (std::isfinite(found.distances[i]))
      greatest = greatest.max(found.directions.col(i).array().abs());
  }
  for (int j = 0; j < joint.dimension(); ++j) {
    const random::Marginal& marginal = joint.marginal(joint.variable_of(j));
    const double sd = std::max(marginal.map(0.5) - marginal.map(-0.5), 1e-9);
    sway[joint.variable_of(j)] = static_cast<float>((tuning::least_sensitivity + greatest[j]) / sd);
  }
  return sway;
}

}  // namespace

// A way to burst can be out of all reach at one length, and so unwatched, yet lead at another.
bool Steering::Likeness::is_akin(const Likeness& other) const {
  const float negligible =
      tuning::negligible_length * std::sqrt(medians[role::diameter] * medians[role::wall]);
  const auto [shorter, longer] = std::minmax({medians[role::length], other.medians[role::length]});
  return longer <= tuning::comparable_lengths * shorter + negligible &&
         is_random == other.is_random;
}

Steering::Advice Steering::quickly(const Life& life) {
  if (life.model().dimension() == 0) return {Mixture(Eigen::VectorXd()), kinds_++};
  return steer(life, likeness_of(life.model()), 0).advice;
}

Steering::Advice Steering::carefully(const Life& life, double weight) {
  if (life.model().dimension() == 0) return quickly(life);
  const Likeness likeness = likeness_of(life.model());
  const Steered* twin = twin_of(likeness);
  if (twin == nullptr || is_weighty(weight * twin->risk)) {
    if (steered_.size() == tuning::most_shared) steered_.pop_back();
    twin = &steered_.emplace_front(steer(life, likeness, weight));
  }
  risk_ += weight * twin->risk;
  return twin->advice;
}

// A constant must be the very same, since it may settle a condition outright.
const Steering::Steered* Steering::twin_of(const Likeness& likeness) const {
  const auto found = std::find_if(steered_.begin(), steered_.end(), [&](const Steered& other) {
    float squares = 0;
    for (Eigen::Index row = 0; row < likeness.medians.size(); ++row) {
      const float gap = likeness.medians[row] - other.likeness.medians[row];
      squares += gap * gap * other.sway[row] * other.sway[row];
      if (!(squares <= tuning::sharing_distance * tuning::sharing_distance) ||
          (gap != 0 && !likeness.is_random[row]))
        return false;
    }
    return likeness.is_akin(other.likeness);
  });
  return found == steered_.end() ? nullptr : &*found;
}

Steering::Steered Steering::steer(const Life& life, Likeness likeness, double weight) {
  const auto leads_from = [](const Aim& aim) {
    return leads_of(aim.anchor->list, aim.anchor->design.kept(), aim.found);
  };
  std::optional<Aim> aim = borrow(life, likeness);
  std::vector<Lead> leads = aim ? leads_from(*aim) : std::vector<Lead>{};
  if (!aim || is_weighty(weight * risk_of(leads))) {
    aim = search(life, likeness);
    leads = leads_from(*aim);
  }
  const double risk = risk_of(leads);
  const Anchor& anchor = *aim->anchor;
  return {{mixture_of(life, anchor.list, anchor.design, std::move(leads), aim->found), kinds_++},
          risk,
          std::move(likeness),
          anchor.sway};
}

Steering::Likeness Steering::likeness_of(const DefectModel& model) {
  const random::Joint& joint = model.joint();
  Likeness likeness{std::vector<bool>(joint.variables()), Eigen::ArrayXf(joint.variables())};
  for (int row = 0; row < joint.variables(); ++row) {
    likeness.is_random[row] = !joint.marginal(row).is_constant();
    likeness.medians[row] = static_cast<float>(joint.marginal(row).map(0.0));
  }
  return likeness;
}

std::optional<Steering::Aim> Steering::borrow(const Life& life, const Likeness& likeness) {
  const Anchor* nearest = nullptr;
  float least = HUGE_VALF;
  for (const Anchor& anchor : anchors_) {
    const float distance =
        ((likeness.medians - anchor.likeness.medians) * anchor.sway).square().sum();
    if (!(distance < least) || !likeness.is_akin(anchor.likeness)) continue;
    least = distance;
    nearest = &anchor;
  }
  if (nearest == nullptr) return std::nullopt;
  PathwayMargins margins = margins_of(life, nearest->list);
  auto moved = nearest->design.moved(std::ref(margins));
  evaluations_ += static_cast<std::int64_t>(nearest->design.kept().size());
  return moved ? std::optional<Aim>({nearest, std::move(*moved)}) : std::nullopt;
}

Steering::Aim Steering::search(const Life& life, Likeness likeness) {
  PathwayList list = list_pathways(life);
  PathwayStarts starts(life.model(), list.pathways);
  PathwayMargins margins = margins_of(life, list);
  reliability::DesignAnchor design(starts.regions, std::ref(margins), std::move(starts.points),
                                   tuning::design_point_tolerance);
  evaluations_ += design.found().evaluations;

  Eigen::ArrayXf sway = sway_of(life.model().joint(), likeness.medians, design.found());
  Anchor fresh{std::move(list), std::move(design), std::move(likeness), std::move(sway)};
  const Anchor& anchor = anchors_.size() < tuning::most_references
                             ? anchors_.emplace_back(std::move(fresh))
                             : anchors_[searches_ % tuning::most_references] = std::move(fresh);
  ++searches_;
  return {&anchor, anchor.design.corners()};
}

}  // namespace pipebound::planning
