#include "planning/estimate/kept_stratum.hpp"

#include <algorithm>

namespace pipebound::planning {

Rows rows_of(const std::vector<Member>& members) {
  Rows rows;
  for (const auto& [group, weight] : members)
    rows.push_back(group != nullptr ? group->feature : nullptr);
  return rows;
}

States states_at(std::vector<MovingDensities>& variables, const random::Point& point) {
  States states;
  for (MovingDensities& variable : variables) states.push_back(variable.state_at(point));
  return states;
}

double divergence(std::vector<MovingDensities>& variables, const States& from, const States& to,
                  double enough) {
  double sum = 0;
  for (std::size_t k = 0; k < from.size() && sum <= enough; ++k)
    sum += variables[k].divergence(from[k], to[k]);
  return sum;
}

KeptStratum::KeptStratum(const std::vector<MovingDensities>& variables, std::size_t member,
                         const States& states, const random::Joint& joint,
                         const std::function<int(const std::string&)>& row_of,
                         std::span<const reliability::KeptColumn> columns)
    : variables_(&variables), member_(member) {
  std::vector<reliability::MovingVariable> own;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const int row = row_of(variables[k].variable().name);
    for (int coordinate = 0; coordinate < joint.dimension(); ++coordinate) {
      if (joint.variable_of(coordinate) != row) continue;
      moving_.push_back(k);
      own.push_back({coordinate, joint.marginal(row), *variables[k].density(states[k], member)});
    }
  }
  nodes_ = std::make_unique<reliability::KeptNodes>(columns, std::move(own));
}

bool KeptStratum::has(std::size_t variable) const {
  return std::binary_search(moving_.begin(), moving_.end(), variable);
}

void KeptStratum::reweigh(const States& states, random::Block& sums, int leading,
                          const std::vector<StateChange>& changes) const {
  thread_local std::vector<const random::LogDensity*> densities;
  thread_local std::vector<reliability::Alternative> alternatives;
  densities.clear();
  alternatives.clear();
  for (int v = 0; v < std::ssize(moving_); ++v) {
    const MovingDensities& variable = (*variables_)[moving_[v]];
    densities.push_back(variable.density(states[moving_[v]], member_));
    for (const auto& [changed, state] : changes) {
      if (changed == moving_[v]) alternatives.push_back({v, variable.density(state, member_)});
    }
  }
  nodes_->reweigh(densities, leading, alternatives, sums);
}

}  // namespace pipebound::planning
