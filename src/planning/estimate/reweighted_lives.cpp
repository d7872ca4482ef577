#include "planning/estimate/reweighted_lives.hpp"

#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

SearchedAxes::SearchedAxes(const Study& study, const random::Box& box,
                           const std::vector<bool>& wanted, const std::vector<Member>& members)
    : is_reweighted_(wanted.size()) {
  const reliability::SubBox whole = reliability::slice(box.dimension(), 0, 0, 1);
  // An observation's likelihood may itself move with the prior.
  for (int axis = 0; axis < box.dimension() && study.observations.empty(); ++axis) {
    const int variable = box.variable_of(axis);
    const std::string& name = box.variables()[variable].name;
    if (!wanted[axis] || is_reweighted_[axis] || is_correlated(study, name) ||
        is_yearly(study, name))
      continue;
    MovingDensities moving(box, variable, whole, rows_of(members));
    if (!moving.has_density() || !moving.keeps_range()) continue;
    for (const int own : moving.axes()) is_reweighted_[own] = true;
    variables_.push_back(std::move(moving));
  }
}

bool SearchedAxes::connects(const random::Point& from, const random::Point& to) const {
  for (std::size_t axis = 0; axis < from.size(); ++axis) {
    if (!is_reweighted_[axis] && from[axis] != to[axis]) return false;
  }
  return true;
}

ReweightedLives::ReweightedLives(SearchedAxes& axes, random::Point point, const Timeline& timeline,
                                 Totals totals)
    : axes_(axes),
      point_(std::move(point)),
      states_(states_at(axes.variables(), point_)),
      timeline_(timeline),
      totals_(std::move(totals)) {
  const double least_kept = tuning::least_kept_of_floor * timeline.accuracy.floor;
  const auto keep = [&](int row) { columns_.push_back({{{row, 1}}, 0, least_kept}); };
  keep(output::repairs);
  keep(output::cost);
  for (int window = 0; window < std::ssize(timeline.windows); ++window)
    keep(output::first_window + window);
  keep(output::likelihood);
  columns_.push_back({{}, 1, least_kept});
}

void ReweightedLives::add(const Life& life,
                          const std::function<void(reliability::NodeWatcher&)>& show) {
  const auto row_of = [&](const std::string& name) {
    return life.model().defect_groups().row_of(name);
  };
  reliability::KeptNodes& nodes = strata_
                                      .emplace_back(axes_.variables(), strata_.size(), states_,
                                                    life.model().joint(), row_of, columns_)
                                      .nodes();
  show(nodes);
  nodes.finish();
  is_conditioned_.push_back(life.condition().has_value());
}

std::vector<Estimate> ReweightedLives::at(const random::Point& point) {
  if (!axes_.connects(point_, point)) return {};
  const States states = states_at(axes_.variables(), point);
  if (divergence(axes_.variables(), states_, states, tuning::search_divergence) >
      tuning::search_divergence)
    return {};
  const std::size_t count = columns_.size();
  std::vector<std::vector<Estimate>> by_member;
  Block sums;
  const auto total = [&](std::size_t row) {
    return Eigen::Array<double, lanes, 1>::Map(sums[row].data()).sum();
  };
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    strata_[i].reweigh(states, sums);
    const double weight = totals_.members()[i].weight;
    const double weights = total(count - 1);
    const double given = is_conditioned_[i] ? std::max(total(count - 2) / weights, 1e-300) : 1;
    auto& outputs = by_member.emplace_back(output::first_window + timeline_.windows.size());
    for (std::size_t j = 0; j + 2 < count; ++j) {
      const int row = columns_[j].terms[0].first;
      // The weights' noise cancels between a likely event and their own sum.
      const bool is_likely =
          row != output::cost && total(j) > tuning::likely_share * weight * given;
      const double divisor = given * (is_likely ? weights / weight : 1);
      outputs[row] = {total(j) / divisor, std::sqrt(total(count + j)) / divisor};
    }
  }
  return totals_.values(reliability::summed(std::move(by_member)));
}

}  // namespace pipebound::planning
