// Distribution-free probability boxes.
#pragma once

#include "pipebound/random/distribution.hpp"

namespace pipebound::random {

/// Throws std::domain_error unless both are distribution functions and `upper` is nowhere below.
void validate_cdf_bounds(const CdfPoints& upper, const CdfPoints& lower);

/// The quantile at Φ(u), between those of the box's two edges according to its position.
double pbox_quantile(const Distribution& box, double u);

}  // namespace pipebound::random
