#include "planning/model/stated_means.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "pipebound/pipe/effective_area.hpp"

namespace pipebound::planning {

std::optional<double> StatedMeans::find(std::string_view name) const {
  const random::Variable* variable = study_.find(name);
  if (variable != nullptr)
    return variable->mean_from_row ? stated_row_value(feature_, *variable)
                                   : variable->central_mean();
  // A listing's sizes are measurements, but its rates are someone's estimate, which a deck must ask
  // for.
  return role::of(name) == role::depth_rate ? std::nullopt : row_value(feature_, name);
}

double StatedMeans::at(std::string_view name, bool is_needed) const {
  auto value = find(name);
  if (!value && role::of(name) < role::count) value = variable_facts[role::of(name)].fallback;
  if (!value && is_needed) {
    throw std::domain_error(fmt::format("[variables] lacks {}{}", name,
                                        study_.tally ? ", and so does the listing" : ""));
  }
  return value.value_or(0);
}

double StatedMeans::model_error(std::size_t model) const {
  return study_.model_errors.empty() ? at("model_error")
                                     : study_.model_errors.at(model).central_mean();
}

std::optional<double> StatedMeans::depth_rate() const {
  const pipe::GrowthLawFacts& law = pipe::facts(study_.growth.law);
  if (law.uses("depth_rate") && !find("depth_rate")) return std::nullopt;
  const auto get = [&](std::string_view name) { return at(name, law.uses(name)); };
  return pipe::growth_rate<double>(law.id, {get("depth_rate"), get("rate_factor"), get("pressure"),
                                            get("temperature"), get("co2_fraction")});
}

std::optional<pipe::Defect<>> StatedMeans::equivalent_defect() const {
  if (!feature_.effective_area_pressure) return std::nullopt;
  const auto vendors = [&](std::string_view name) {
    const auto listed = row_value(feature_, name);
    return listed ? *listed : at(name);
  };
  const pipe::Pipe<> pipe{vendors("diameter"), vendors("wall"), vendors("yield_strength")};
  // The listed depth may have been made a share of the deck's wall.
  const double depth = at("depth");
  const double as_listed = feature_.relative_depth.value_or(depth / pipe.wall) * pipe.wall;
  auto defect = pipe::equivalent_defect(pipe, as_listed, *feature_.effective_area_pressure);
  if (defect) defect->depth = depth + (defect->depth - as_listed);
  return defect;
}

}  // namespace pipebound::planning
