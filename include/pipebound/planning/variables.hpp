// The variables that the pipe model knows, with all that is known of each.
#pragma once

#include <optional>

#include "pipebound/pipe/facts.hpp"
#include "pipebound/pipe/feature.hpp"
#include "pipebound/random/variable.hpp"

namespace pipebound::planning {

/// Roughly from most influential to least, which is the order that Sobol points and the box search
/// serve best.
namespace role {
// clang-format off
enum Role {
  depth_rate, rate_factor, depth, temperature, pressure, wall, tensile_strength, yield_strength,
  length, model_error, diameter, length_rate, co2_fraction, count
};
// clang-format on
}  // namespace role

struct VariableFacts {
  enum Measure { number, size, stress, rate, kelvin };
  enum Sign { zero_or_more, positive, divisor };  ///< A divisor's draws are kept above 0 too.
  /// Inspections see only the defect, so only its variables move them.
  enum Part { steel, load, defect, growth };
  /// Whether a greater value is proved to bring failure no later, or no sooner, by every built-in
  /// model.
  enum Effect { delays = -1, unproved = 0, hastens = 1 };
  /// Which failure models read it. A growth law or a formula may read it as well.
  enum Readers {
    no_model,
    every_model,
    bursting_models,
    built_in_models,
    yield_models,
    tensile_models
  };

  role::Role id;
  std::string_view name;
  Measure measure;
  Sign sign;
  Part part;
  Effect effect;
  Readers readers;
  bool deepens;  ///< It is large in a typical deep defect, where one search for failure starts.
  std::optional<double> fallback;                ///< If a deck leaves it out.
  std::optional<double> pipe::Feature::*column;  ///< Of a listing, or null.
};

// clang-format off
inline constexpr auto variable_facts = []() consteval {
  using F = VariableFacts;
  using pipe::Feature;
  return pipe::in_order<F>({
    {role::depth_rate, "depth_rate", F::rate, F::zero_or_more, F::growth, F::hastens, F::no_model,
     true, {}, &Feature::depth_rate},
    {role::rate_factor, "rate_factor", F::number, F::zero_or_more, F::growth, F::hastens,
     F::no_model, true, 1, nullptr},
    {role::depth, "depth", F::size, F::zero_or_more, F::defect, F::hastens, F::every_model, true,
     {}, &Feature::depth},
    {role::temperature, "temperature", F::kelvin, F::divisor, F::growth, F::hastens, F::no_model,
     true, {}, nullptr},
    {role::pressure, "pressure", F::stress, F::zero_or_more, F::load, F::hastens,
     F::bursting_models, false, {}, &Feature::pressure},
    {role::wall, "wall", F::size, F::divisor, F::steel, F::delays, F::every_model, false, {},
     &Feature::wall},
    {role::tensile_strength, "tensile_strength", F::stress, F::positive, F::steel, F::delays,
     F::tensile_models, false, {}, &Feature::tensile_strength},
    {role::yield_strength, "yield_strength", F::stress, F::positive, F::steel, F::delays,
     F::yield_models, false, {}, &Feature::yield_strength},
    {role::length, "length", F::size, F::zero_or_more, F::defect, F::hastens, F::bursting_models,
     false, {}, &Feature::length},
    {role::model_error, "model_error", F::number, F::positive, F::steel, F::delays,
     F::bursting_models, false, 1, nullptr},
    {role::diameter, "diameter", F::size, F::divisor, F::steel, F::hastens, F::built_in_models,
     false, {}, &Feature::diameter},
    {role::length_rate, "length_rate", F::rate, F::zero_or_more, F::defect, F::hastens,
     F::bursting_models, false, 0, nullptr},
    {role::co2_fraction, "co2_fraction", F::number, F::zero_or_more, F::growth, F::hastens,
     F::no_model, false, {}, nullptr}});
}();
// clang-format on
static_assert(variable_facts.size() == role::count, "each role needs its row");

namespace role {
inline constexpr auto names = pipe::names_in(variable_facts);

/// The role of this name, or `count`.
int of(std::string_view name);
}  // namespace role

/// Null for a formula's own variable, which has no role.
constexpr const VariableFacts* facts_of(int role) {
  return role < role::count ? &variable_facts[role] : nullptr;
}

/// The value that a listing's row gives a variable, if any.
std::optional<double> row_value(const pipe::Feature& feature, std::string_view variable);

/// For a variable whose mean is from the row. Throws std::domain_error if the row lacks a value.
random::Distribution row_distribution(const pipe::Feature& feature,
                                      const random::Variable& variable);

/// The value that the operator calculates with: the listed one, or a fitted depth that is greater.
std::optional<double> stated_row_value(const pipe::Feature& feature,
                                       const random::Variable& variable);

}  // namespace pipebound::planning
