#pragma once

#include "pipebound/reliability/limit_state.hpp"

namespace pipebound::reliability {

/// A limit state that has a quicker form in single precision. That places a root, but is too rough
/// to take differences of.
class RoughLimitState : public LimitState {
 public:
  virtual void evaluate_roughly(const random::SingleBlock& u, random::Lanes& g) = 0;
};

}  // namespace pipebound::reliability
