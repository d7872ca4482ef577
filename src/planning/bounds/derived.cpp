#include "pipebound/planning/derived.hpp"

#include <algorithm>

#include "pipebound/random/normal.hpp"

namespace pipebound::planning {

std::optional<Estimate> reliability_index(const Estimate& pf) {
  const double index = -random::normal_quantile(pf.value);
  if (!std::isfinite(index)) return std::nullopt;
  return Estimate{index, pf.se / random::normal_pdf(index), pf.status};
}

std::optional<Bounds> pf_per_km(const Study& study, Bounds pf) {
  if (!study.defects_per_km) return std::nullopt;
  const double count = *study.defects_per_km;
  for (Value* side : {&pf.lower, &pf.nominal, &pf.upper}) {
    const double log_safe = std::log1p(-std::min(side->value, 1 - 1e-15));
    side->se = std::min(side->se * count * std::exp((count - 1) * log_safe), 0.5);
    side->value = -std::expm1(count * log_safe);
    if (side->outer()) side->enclosure->outer = -std::expm1(count * std::log1p(-*side->outer()));
  }
  return pf;
}

std::optional<Estimate> rate_per_km(const Study& study, const Estimate& rate) {
  if (!study.defects_per_km && !study.length_km) return std::nullopt;
  const double per_km = study.defects_per_km.value_or(1 / study.length_km.value_or(1));
  return Estimate{rate.value * per_km, rate.se * per_km, rate.status};
}

Spread spread_of(const std::vector<const Bounds*>& by_model) {
  const auto by_nominal = [](const Bounds* a, const Bounds* b) {
    return a->nominal.value < b->nominal.value;
  };
  const auto by_width = [](const Bounds* a, const Bounds* b) {
    return a->upper.value - a->lower.value < b->upper.value - b->lower.value;
  };
  const auto [least, greatest] = std::minmax_element(by_model.begin(), by_model.end(), by_nominal);
  const Bounds& widest = **std::max_element(by_model.begin(), by_model.end(), by_width);
  // The places in the box are left behind on purpose.
  const auto estimate = [](const Estimate& value) { return value; };
  return {estimate((*least)->nominal), estimate((*greatest)->nominal), estimate(widest.lower),
          estimate(widest.upper)};
}

}  // namespace pipebound::planning
