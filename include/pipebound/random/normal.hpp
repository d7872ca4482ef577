// The standard normal distribution, accurate in relative terms far into both tails.
#pragma once

#include "pipebound/random/lanes.hpp"

namespace pipebound::random {

double normal_pdf(double u);
double normal_cdf(double u);

/// Gives ∓infinity at 0 and 1.
double normal_quantile(double p);

/// Φ(u) for a block, to a relative 2e-10.
void normal_cdf(const Lanes& u, Lanes& p);

/// Φ⁻¹(p) for a block, to a relative 3e-7. For drawing samples: p lies in [2⁻³⁵, 1 − 2⁻³⁵].
void normal_quantile(const Lanes& p, Lanes& u);

}  // namespace pipebound::random
