#include "planning/estimate/survivors.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

std::vector<Estimate> SurvivorIntegrator::run(std::int64_t size, random::Key key) {
  std::vector<Estimate> means = LineIntegrator::run(size, key);
  Estimate& failures = means[output::first_window];
  if (failures.value == 0) failures.se = std::max(failures.se, unseen_ / static_cast<double>(size));
  return means;
}

void check_survival(const std::vector<Member>& members, const reliability::Round& round) {
  for (std::size_t i = 0; i < members.size(); ++i) {
    const auto& [group, weight] = members[i];
    if (group->is_new ||
        round.strata[i][output::likelihood].value >= tuning::least_survival * weight)
      continue;
    throw std::domain_error(fmt::format(
        "load.survived: {} cannot have held this pressure without leaking, at some point of the "
        "box; check its size, the pressure's unit and the model error",
        group->feature != nullptr
            ? fmt::format("the defect in row {} of the listing", group->feature->row)
            : "the defect"));
  }
}

}  // namespace pipebound::planning
