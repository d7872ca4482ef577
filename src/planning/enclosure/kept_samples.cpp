#include "planning/enclosure/kept_samples.hpp"

#include <algorithm>
#include <numeric>

#include "planning/enclosure/tuning.hpp"

namespace pipebound::planning {

using reliability::SubBox;

KeptSamples::KeptSamples(OuterProblem& problem, SubBox part, double budget, random::Key key)
    : problem_(problem), part_(std::move(part)), budget_(budget), key_(key) {}

double KeptSamples::divergence(const States& from, const States& to) {
  return planning::divergence(problem_.axes.reweighted(), from, to, tuning::farthest_divergence);
}

double KeptSamples::allowance_of(const Measured& measured) const {
  return std::log(measured.cautious / std::max(measured.value, problem_.measure.floor()));
}

SubBox KeptSamples::further_in(const SubBox& site, const States& states) {
  for (const double step : tuning::inward_steps) {
    SubBox moved = site;
    for (const MovingDensities& moving : problem_.axes.reweighted()) {
      for (const int axis : moving.axes()) {
        moved.low[axis] = moved.high[axis] =
            std::lerp(site.low[axis], 0.5 * (part_.low[axis] + part_.high[axis]), step);
      }
    }
    if (divergence(states_at(problem_.axes.reweighted(), moved.low), states) <=
        tuning::farthest_divergence)
      return moved;
  }
  return site;
}

const KeptSamples::Anchor* KeptSamples::draw(const SubBox& site, double allowance) {
  if (budget_ <= 0) return nullptr;
  auto sample =
      std::make_unique<KeptSample>(problem_, site, allowance / reliability::outer_sigmas,
                                   static_cast<std::int64_t>(budget_), key_.with(drawn_++));
  evaluations_ += sample->evaluations();
  budget_ -= static_cast<double>(sample->evaluations()) + tuning::lives_per_sample;
  if (!sample->is_drawn()) return nullptr;
  for (bytes_ += sample->bytes(); bytes_ > tuning::most_kept_bytes && !anchors_.empty();
       anchors_.pop_front())
    bytes_ -= anchors_.front().sample->bytes();
  States states = states_at(problem_.axes.reweighted(), site.low);
  const double own = allowance_of(sample->at(states).measured);
  return &anchors_.emplace_back(
      Anchor{problem_.axes.setting_of(site), std::move(states), own, std::move(sample)});
}

bool KeptSamples::serve(const SubBox& site, double allowance, const Use& use) {
  const bool is_rough = allowance >= tuning::roughest_allowance;
  allowance = std::min(allowance, tuning::roughest_allowance);
  const States states = states_at(problem_.axes.reweighted(), site.low);
  double reached = HUGE_VAL;
  const auto serves = [&](const Anchor& anchor) {
    budget_ -= anchor.sample->nodes() / tuning::nodes_per_life + tuning::lives_per_reading;
    const KeptSample::Reweighted found = anchor.sample->at(states);
    const bool is_trusted =
        anchor.states == states || found.effective_nodes >= tuning::least_effective_nodes ||
        (problem_.measure.is_from_above() && found.measured.value <= problem_.measure.floor());
    reached = is_trusted ? use(*anchor.sample, found) : HUGE_VAL;
    return reached <= allowance;
  };
  if (budget_ <= 0) return false;

  // The smallest samples are tried first. One that fails rules out all that promise little more.
  const random::Point setting = problem_.axes.setting_of(site);
  std::multimap<double, std::pair<double, const Anchor*>> near;
  for (const Anchor& anchor : anchors_) {
    if (anchor.allowance > allowance || anchor.setting != setting) continue;
    if (const double distance = divergence(anchor.states, states);
        distance <= tuning::farthest_divergence)
      near.emplace(anchor.sample->nodes(),
                   std::pair{anchor.allowance * std::exp(0.5 * distance), &anchor});
  }
  double promise_needed = allowance;
  for (const auto& [nodes, candidate] : near) {
    const auto& [promise, anchor] = candidate;
    if (promise > promise_needed) continue;
    if (serves(*anchor)) return true;
    promise_needed = promise * std::max(allowance / reached, tuning::least_sharpening);
  }

  const SubBox inner = is_rough ? further_in(site, states) : site;
  const auto try_new = [&](const SubBox& where, double asked) {
    const Anchor* anchor = draw(where, asked);
    return anchor != nullptr && serves(*anchor);
  };
  if (inner.low != site.low &&
      try_new(inner, problem_.courses ? HUGE_VAL : tuning::inner_margin * allowance))
    return true;
  if (problem_.courses && allowance >= tuning::least_quick_allowance && try_new(site, HUGE_VAL))
    return true;
  for (double asked =
           std::max(tuning::inner_margin * allowance, std::min(allowance, tuning::dear_allowance));
       ;) {
    const Anchor* anchor = draw(site, asked);
    if (anchor == nullptr) return false;
    if (serves(*anchor)) return true;
    asked = tuning::least_sharpening * std::min(asked, anchor->allowance);
  }
}

std::optional<reliability::Reading> KeptSamples::read(const SubBox& site, double allowance) {
  const std::pair key{site.low, site.high};
  if (const auto known = readings_.find(key);
      known != readings_.end() && known->second.allowance <= allowance)
    return known->second;
  reliability::Reading reading;
  const auto take = [&](const KeptSample& /*sample*/, const KeptSample::Reweighted& found) {
    const Measured& measured = found.measured;
    reading = {std::log(std::max(measured.value, problem_.measure.floor())), allowance_of(measured),
               found.least_survival, measured.greatest_hazard};
    return reading.allowance;
  };
  if (!serve(site, allowance, take)) return std::nullopt;
  return readings_[key] = reading;
}

std::optional<reliability::Tangent> KeptSamples::tangent(const SubBox& site, const SubBox& cell,
                                                         double allowance) {
  std::vector<MovingDensities>& reweighted = problem_.axes.reweighted();
  const States states = states_at(problem_.axes.reweighted(), site.low);
  std::vector<StateChange> changes;
  for (std::size_t k = 0; k < reweighted.size(); ++k) {
    for (const random::Point& corner : reweighted[k].corners_of(cell))
      changes.emplace_back(k, reweighted[k].state_at(corner));
  }

  reliability::Tangent tangent;
  const auto take = [&](const KeptSample& sample, const KeptSample::Reweighted& found) {
    const double value = found.measured.value;
    const std::vector<double> none(cell.low.size());
    tangent = {std::log(std::max(value, problem_.measure.floor())), 0, none, none};
    if (value <= problem_.measure.floor()) return 0.0;
    budget_ -= 2 * sample.nodes() / tuning::nodes_per_life;
    const Block sums = sample.changes_at(states, found.measured, changes);
    // The bound's error, to first order, replicate by replicate.
    Lanes errors = sums[0];
    auto first = sums.begin() + 1;
    for (const MovingDensities& moving : reweighted) {
      const std::vector<int>& axes = moving.axes();
      std::vector<double> gains;
      for (std::size_t corner = 0; corner < std::size_t{1} << axes.size(); ++corner, ++first) {
        gains.push_back(std::accumulate(first->begin(), first->end(), 0.0) / value);
        for (std::size_t k = 0; k < axes.size(); ++k)
          tangent.slopes[axes[k]] +=
              std::ldexp((corner >> k & 1U) != 0 ? gains.back() : -gains.back(),
                         1 - static_cast<int>(axes.size()));
      }
      const auto least = std::min_element(gains.begin(), gains.end());
      for (const int axis : axes)
        tangent.falls[axis] = std::max(-*least, 0.0) / static_cast<double>(axes.size());
      reliability::kernel().add_scaled(1, *(first - (gains.end() - least)), errors);
      reliability::kernel().add_scaled(-*least, sums[0], errors);
    }
    tangent.allowance =
        reliability::allowance_for(reliability::from_replicates(errors, 1).se / value);
    return tangent.allowance;
  };
  if (!serve(site, allowance, take)) return std::nullopt;
  return tangent;
}

}  // namespace pipebound::planning
