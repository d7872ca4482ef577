// Failure pressure of a corroded pipe, in MPa from sizes in mm. Each formula is written once, for
// `double` and for SIMD batches alike.
#pragma once

#include <cmath>
#include <stdexcept>

#include "pipebound/pipe/facts.hpp"
#include "pipebound/random/real.hpp"

namespace pipebound::pipe {

using namespace random::real;

/// A model's place keys its random streams, so a new one goes at the end.
enum class Model {
  b31g,
  modified_b31g,
  dnv_rp_f101,
  shell92,
  pcorrc,
  pandey,
  leak_only,
  custom,
  effective_area
};

/// The flow stress of B31G is this many times the yield strength.
inline constexpr double b31g_flow_factor = 1.1;
/// That of modified B31G is the yield strength and this many MPa, which is 10,000 psi.
inline constexpr double modified_b31g_flow_margin = 68.95;

struct ModelFacts {
  enum Form {
    curve,         ///< A `StrengthCurve`.
    two_branches,  ///< One curve for short defects and another for long ones, with a jump between.
    direct,        ///< A formula of its own in `failure_pressure`.
    external       ///< No formula here.
  };
  enum Strength { no_strength, yield, tensile };

  Model id;
  std::string_view name, title;  ///< In decks and results, and as engineers know it.
  Form form;
  Strength strength;
  double deepest_in_range;  ///< As a share of the wall.
  double modelling_factor;  ///< On the safe pressure, beside the design factor.
  /// If not 0, factor × yield + margin is a flow stress that `assess` holds to the tensile
  /// strength.
  double flow_factor, flow_margin;
  std::string_view source;
};

/// The formulas were compared with public transcriptions of their sources, but for Pandey's.
// clang-format off
inline constexpr auto model_facts = in_order<ModelFacts>({
  {Model::b31g, "b31g", "B31G", ModelFacts::two_branches, ModelFacts::yield, 0.8, 1,
   b31g_flow_factor, 0, "ASME B31G, original method"},
  {Model::modified_b31g, "modified_b31g", "Modified B31G", ModelFacts::curve, ModelFacts::yield,
   0.8, 1, 1, modified_b31g_flow_margin, "ASME B31G, 0.85 dL method"},
  {Model::dnv_rp_f101, "dnv_rp_f101", "DNV-RP-F101", ModelFacts::curve, ModelFacts::tensile, 0.85,
   0.9, 0, 0, "DNV-RP-F101, part B"},
  {Model::shell92, "shell92", "Shell-92", ModelFacts::curve, ModelFacts::tensile, 0.85, 1, 0, 0,
   "Shell's method of 1992"},
  {Model::pcorrc, "pcorrc", "PCORRC", ModelFacts::direct, ModelFacts::tensile, 0.8, 1, 0, 0,
   "Battelle's PCORRC"},
  {Model::pandey, "pandey", "Pandey", ModelFacts::curve, ModelFacts::yield, 0.8, 1, 0, 0,
   "Pandey's form, unchecked"},
  {Model::leak_only, "leak_only", "leak only", ModelFacts::external, ModelFacts::no_strength,
   HUGE_VAL, 1, 0, 0, "no burst"},
  {Model::custom, "custom", "the deck's formula", ModelFacts::external, ModelFacts::no_strength,
   HUGE_VAL, 1, 0, 0, "failure.formula"},
  {Model::effective_area, "effective_area", "Effective area", ModelFacts::curve, ModelFacts::yield,
   0.8, 1, 1, modified_b31g_flow_margin, "ASME B31G, effective area method"}});
// clang-format on

/// The models' names in decks and results, in the order of `Model`.
inline constexpr auto model_names = names_in(model_facts);

constexpr const ModelFacts& facts(Model model) { return model_facts[static_cast<int>(model)]; }
constexpr std::string_view name(Model model) { return facts(model).name; }
constexpr bool has_strength_curve(Model model) { return facts(model).form < ModelFacts::direct; }
constexpr bool has_branches(Model model) { return facts(model).form == ModelFacts::two_branches; }
constexpr bool is_built_in(Model model) { return facts(model).form != ModelFacts::external; }
/// The model whose formula serves for a defect that is known by its depth and length alone.
constexpr Model formula_of(Model model) {
  return model == Model::effective_area ? Model::modified_b31g : model;
}
constexpr bool uses_yield_strength(Model model) {
  return facts(model).strength == ModelFacts::yield;
}
constexpr bool uses_tensile_strength(Model model) {
  return facts(model).strength == ModelFacts::tensile;
}

template <class Real = double>
struct Pipe {
  Real diameter{}, wall{}, yield_strength{}, tensile_strength{};
};

template <class Real = double>
struct Defect {
  Real depth{}, length{};
};

/// B31G treats a defect as infinitely long above this length parameter.
inline constexpr double b31g_long_defect = 20;

/// z = L²/(D·w).
template <class Real>
Real length_parameter(const Pipe<Real>& pipe, const Real& length) {
  return length * length * (1.0 / (pipe.diameter * pipe.wall));
}

/// w/D, in a form that shares the division of `length_parameter`.
template <class Real>
Real wall_ratio(const Pipe<Real>& pipe) {
  return pipe.wall * pipe.wall * (1.0 / (pipe.diameter * pipe.wall));
}

/// The form that the codes share, at one defect length:
/// failure pressure = intact × (1 − shape·r)/(1 − shape·r/bulging), with r = depth/wall.
template <class Real>
struct StrengthCurve {
  Real intact, shape, bulging;

  Real pressure(const Real& r) const {
    const Real lost = shape * r;
    return intact * bulging * (1.0 - lost) / max(bulging - lost, Real(1e-30));
  }

  /// Of the sign of pressure(r) − `load`, but nearly linear in r even at the far side of the wall.
  Real reserve(const Real& r, const Real& load) const {
    const Real lost = shape * r;
    return intact * (1.0 - lost) - load * (1.0 - lost / bulging);
  }

  /// The r at which the failure pressure has fallen to `limit`; 0 if it never was above it.
  Real relative_depth_at(const Real& limit) const {
    const Real spare = max(intact - limit, Real(0.0));
    return spare * bulging / (shape * max(intact * bulging - limit, Real(1e-30)));
  }
};

/// B31G up to z = 20: a parabolic profile.
template <class Real>
StrengthCurve<Real> b31g_short(const Pipe<Real>& pipe, const Real& length) {
  return {2 * b31g_flow_factor * pipe.yield_strength * wall_ratio(pipe), Real(2.0 / 3),
          sqrt(1.0 + 0.8 * length_parameter(pipe, length))};
}

/// B31G beyond z = 20: a rectangular profile and no support from the ends, so the loss is 1 − r.
template <class Real>
StrengthCurve<Real> b31g_long(const Pipe<Real>& pipe) {
  return {2 * b31g_flow_factor * pipe.yield_strength * wall_ratio(pipe), Real(1.0), Real(1e15)};
}

template <class Real>
StrengthCurve<Real> b31g(const Pipe<Real>& pipe, const Real& length) {
  const auto is_short = length_parameter(pipe, length) <= Real(b31g_long_defect);
  const auto below = b31g_short(pipe, length);
  const auto above = b31g_long(pipe);
  return {below.intact, select(is_short, below.shape, above.shape),
          select(is_short, below.bulging, above.bulging)};
}

/// The three-term Folias factor of modified B31G.
template <class Real>
Real folias_factor(const Real& z) {
  const Real capped = min(z, Real(50.0));
  return select(z <= Real(50.0), sqrt(1.0 + 0.6275 * capped - 0.003375 * capped * capped),
                0.032 * z + 3.3);
}

template <class Real>
StrengthCurve<Real> modified_b31g(const Pipe<Real>& pipe, const Real& length) {
  return {2.0 * (pipe.yield_strength + modified_b31g_flow_margin) * wall_ratio(pipe), Real(0.85),
          folias_factor(length_parameter(pipe, length))};
}

template <class Real>
StrengthCurve<Real> dnv_rp_f101(const Pipe<Real>& pipe, const Real& length) {
  return {2.0 * pipe.tensile_strength * pipe.wall / (pipe.diameter - pipe.wall), Real(1.0),
          sqrt(1.0 + 0.31 * length_parameter(pipe, length))};
}

template <class Real>
StrengthCurve<Real> shell92(const Pipe<Real>& pipe, const Real& length) {
  return {1.8 * pipe.tensile_strength * wall_ratio(pipe), Real(1.0),
          sqrt(1.0 + 0.805 * length_parameter(pipe, length))};
}

template <class Real>
StrengthCurve<Real> pandey(const Pipe<Real>& pipe, const Real& length) {
  return {2.3 * pipe.yield_strength * wall_ratio(pipe), Real(1.0),
          folias_factor(length_parameter(pipe, length))};
}

template <class Real>
Real pcorrc(const Pipe<Real>& pipe, const Defect<Real>& defect) {
  const Real ligament = max(pipe.wall - defect.depth, Real(1e-30));
  const Real reach = 1.0 - exp(-0.157 * defect.length / sqrt(0.5 * pipe.diameter * ligament));
  return 2.0 * pipe.tensile_strength * wall_ratio(pipe) *
         (1.0 - min(defect.depth / pipe.wall, Real(1.0)) * reach);
}

template <class Real>
struct Branches {
  StrengthCurve<Real> short_defect, long_defect;
  Real length_at_jump;
};

/// For a model that `has_branches`.
template <Model model, class Real>
Branches<Real> branches(const Pipe<Real>& pipe, const Real& length) {
  static_assert(model == Model::b31g, "give this model's branches here");
  return {b31g_short(pipe, length), b31g_long(pipe),
          sqrt(b31g_long_defect * pipe.diameter * pipe.wall)};
}

/// For a model that `has_strength_curve`.
template <class Real>
StrengthCurve<Real> strength_curve(Model model, const Pipe<Real>& pipe, const Real& length) {
  switch (model) {
    case Model::b31g:
      return b31g(pipe, length);
    case Model::modified_b31g:
    case Model::effective_area:
      return modified_b31g(pipe, length);
    case Model::dnv_rp_f101:
      return dnv_rp_f101(pipe, length);
    case Model::shell92:
      return shell92(pipe, length);
    case Model::pandey:
      return pandey(pipe, length);
    case Model::pcorrc:
    case Model::leak_only:
    case Model::custom:
      break;
  }
  throw std::logic_error("this model has no strength curve");
}

/// Failure pressure by any model but `custom`. A depth beyond the wall counts as the wall, and
/// `leak_only` gives a pressure that nothing reaches.
template <class Real>
Real failure_pressure(Model model, const Pipe<Real>& pipe, const Defect<Real>& defect) {
  if (model == Model::leak_only) return Real(1e30);
  if (model == Model::pcorrc) return pcorrc(pipe, defect);
  return strength_curve(model, pipe, defect.length)
      .pressure(min(defect.depth / pipe.wall, Real(1.0)));
}

}  // namespace pipebound::pipe
