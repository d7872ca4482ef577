// The verification problems' true values, by quadrature. None of this uses the product.
#pragma once

namespace pipebound::verification {

/// P(4 − x₁ + 0.1(x₂² + x₃²) − 0.04x₄² ≤ 0).
double curved_truth();

struct LeakAndBurst {
  double pressure;  ///< The mean at which leak and burst are equally likely.
  double pf;
};

/// Modified B31G on 609.6 mm pipe of yield strength 358 MPa, with a defect 50 mm long. Wall is
/// N(9.52, 0.38), depth N(4, 0.6), pressure lognormal with cov 0.1; it leaks at 80% of the wall.
LeakAndBurst leak_and_burst_truth();

/// Pf in 25 years by DNV-RP-F101, on 609.6 × 9.52 mm pipe with a defect 200 mm long. Depth is
/// N(3, 0.3); its rate, the pressure (4.96, cov 0.1) and the strength (496, cov 0.07) are
/// lognormal. Equally spaced inspections detect with q = 2.42, size with sd 0.74, and repair at 60%
/// of the wall, which comes before a safety factor of 1.1.
double inspected_truth(int inspections, double mean_rate, double rate_cov);

/// The greatest of those for a mean rate in [low, high].
double greatest_inspected_truth(int inspections, double low, double high, double rate_cov);

}  // namespace pipebound::verification
