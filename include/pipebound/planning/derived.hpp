// Figures that follow from the bounds without more sampling.
#pragma once

#include "pipebound/planning/bounds.hpp"

namespace pipebound::planning {

/// −Φ⁻¹(Pf); empty where that is infinite.
std::optional<Estimate> reliability_index(const Estimate& pf);

/// 1 − (1 − Pf)ⁿ for the n defects in a km; empty unless the study says how many there are.
std::optional<Bounds> pf_per_km(const Study& study, Bounds pf);

/// Empty unless the study has a density of defects or a length.
std::optional<Estimate> rate_per_km(const Study& study, const Estimate& rate);

/// How far nominal values differ between codes, beside the widest bounds within any one code.
struct Spread {
  Estimate least_nominal, greatest_nominal, widest_lower, widest_upper;
};
Spread spread_of(const std::vector<const Bounds*>& by_model);

}  // namespace pipebound::planning
