#pragma once

#include "pipebound/reliability/expression.hpp"
#include "planning/estimate/estimator.hpp"

namespace pipebound::planning {

/// The distribution of a limit state's variables. Those that it does not read are constants.
random::Joint joint_of(const Study& study, const reliability::Expression& expression,
                       const Variables& variables);

}  // namespace pipebound::planning
