#pragma once

namespace pipebound::evidence {

/// A fitted value with its standard error and confidence interval.
struct Fitted {
  double value = 0, se = 0, lower = 0, upper = 0;
};

}  // namespace pipebound::evidence
