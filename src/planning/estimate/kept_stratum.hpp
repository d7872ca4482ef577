// One member's sample, with the densities by which it is reweighted across the box.
#pragma once

#include "pipebound/random/joint.hpp"
#include "planning/estimate/totals.hpp"
#include "planning/model/moving_densities.hpp"
#include "reliability/enclosure/kept_nodes.hpp"

namespace pipebound::planning {

/// A state for each of the variables across which a sample is reweighted.
using States = std::vector<MovingDensities::State>;
/// One of those variables, and another state for it.
using StateChange = std::pair<std::size_t, MovingDensities::State>;

Rows rows_of(const std::vector<Member>& members);

States states_at(std::vector<MovingDensities>& variables, const random::Point& point);

/// Their sum, or any part of it that is already above `enough`.
double divergence(std::vector<MovingDensities>& variables, const States& from, const States& to,
                  double enough);

class KeptStratum {
 public:
  /// `row_of` gives a variable's position in `joint`, which is the member's at `states`. The
  /// variables and the columns must outlive it.
  KeptStratum(const std::vector<MovingDensities>& variables, std::size_t member,
              const States& states, const random::Joint& joint,
              const std::function<int(const std::string&)>& row_of,
              std::span<const reliability::KeptColumn> columns);

  [[nodiscard]] reliability::KeptNodes& nodes() const { return *nodes_; }
  /// False for a variable that is a constant for this member.
  [[nodiscard]] bool has(std::size_t variable) const;

  /// As `KeptNodes::reweigh`. The changes are in the order of their variables.
  void reweigh(const States& states, random::Block& sums, int leading = 0,
               const std::vector<StateChange>& changes = {}) const;

 private:
  const std::vector<MovingDensities>* variables_;
  std::size_t member_;
  std::vector<std::size_t> moving_;
  std::unique_ptr<reliability::KeptNodes> nodes_;
};

}  // namespace pipebound::planning
