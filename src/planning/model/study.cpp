#include "pipebound/planning/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace pipebound::planning {

int role::of(std::string_view name) {
  return static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
}

std::optional<double> row_value(const pipe::Feature& feature, std::string_view variable) {
  if (variable == "width") return feature.width;  // For a formula; no built-in model reads it.
  const VariableFacts* facts = facts_of(role::of(variable));
  return facts != nullptr && facts->column != nullptr ? feature.*facts->column : std::nullopt;
}

random::Distribution row_distribution(const pipe::Feature& feature,
                                      const random::Variable& variable) {
  if (!variable.spread_from_row) {
    if (const auto value = row_value(feature, variable.name)) return variable.distribution(*value);
    throw std::domain_error(
        "there is no such value; give a number here, or name its column under [tally]");
  }
  const bool is_depth = role::of(variable.name) == role::depth;
  const auto mean = is_depth ? feature.fitted_depth : feature.depth_rate;
  const auto sd = is_depth ? feature.fitted_depth_sd : feature.depth_rate_sd;
  if (mean && sd) return variable.distribution(*mean, *sd);
  throw std::domain_error(
      fmt::format("a spread of \"tally\" needs the values {0} and {0}_sd, each with its unit",
                  is_depth ? "fitted_depth" : "depth_rate"));
}

std::optional<double> stated_row_value(const pipe::Feature& feature,
                                       const random::Variable& variable) {
  const std::optional<double> listed = row_value(feature, variable.name);
  const bool is_fitted = variable.spread_from_row && role::of(variable.name) == role::depth;
  return is_fitted ? std::max(listed, feature.fitted_depth) : listed;
}

std::vector<double> equally_spaced(int count, double years) {
  std::vector<double> times(count);
  for (int i = 0; i < count; ++i) times[i] = (i + 1) * years / (count + 1);
  return times;
}

bool Limits::has_target(FailureKind kind) const {
  return per_km.of(kind) ||
         std::any_of(stretches.begin(), stretches.end(),
                     [kind](const auto& stretch) { return stretch.setting.of(kind).has_value(); });
}

bool Limits::has_targets() const {
  return std::any_of(failure_kinds.begin(), failure_kinds.end(),
                     [this](FailureKind kind) { return has_target(kind); });
}

const random::Variable* Study::find(std::string_view name) const {
  const auto found = std::find_if(variables.begin(), variables.end(),
                                  [name](const auto& variable) { return variable.name == name; });
  return found == variables.end() ? nullptr : &*found;
}

bool Study::lacks_model_error() const {
  const auto bursts = [](pipe::Model model) { return model != pipe::Model::leak_only; };
  return model_errors.empty() && find("model_error") == nullptr &&
         std::any_of(models.begin(), models.end(), bursts);
}

bool Study::is_widened(const random::Variable& variable) const {
  if (!imprecise) return variable.family != random::Family::constant;
  return std::find(imprecise->begin(), imprecise->end(), variable.name) != imprecise->end();
}

std::vector<Schedule> Study::schedules() const {
  std::vector<Schedule> all;
  for (int technique = 0; technique < static_cast<int>(techniques.size()); ++technique) {
    for (int rule = 0; rule < static_cast<int>(rules.size()); ++rule) {
      for (const auto& times : timings) {
        if (!times.empty() || (technique == 0 && rule == 0))
          all.push_back({times, technique, rule});
      }
    }
  }
  return all;
}

}  // namespace pipebound::planning
