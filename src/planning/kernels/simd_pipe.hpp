// The pipe model for one vector of samples, in either precision. For *.simd.cpp files only.
#pragma once

#include "planning/kernels/kernels.hpp"
#include "random/simd_single.hpp"

namespace pipebound::planning {
inline namespace PIPEBOUND_ISA {

using namespace simd;
using pipe::Model;

/// A vector's lanes, for what has to be done one at a time.
template <class Number>
using Elements = std::conditional_t<std::is_same_v<Number, Real>, std::array<double, width>,
                                    std::array<float, single_width>>;

/// Calls `body.operator()<model>()`, so that inner loops are compiled for one model each.
template <std::size_t index = 0, class Body>
void for_model(Model model, const Body& body) {
  constexpr Model candidate = pipe::model_facts[index].id;
  if (model == candidate) return body.template operator()<pipe::formula_of(candidate)>();
  if constexpr (index + 1 < pipe::model_facts.size()) for_model<index + 1>(model, body);
}

/// One vector's worth of samples.
template <class Row>
struct Sample {
  using Number = NumberOf<Row>;

  const Row* x;
  int lane;
  Number load = get(role::pressure);
  pipe::Pipe<Number> pipe{get(role::diameter), get(role::wall), get(role::yield_strength),
                          get(role::tensile_strength)};
  /// In this form it shares the division of the length parameter.
  Number per_wall = pipe.diameter * (1.0 / (pipe.diameter * pipe.wall));
  Number model_error = max(get(role::model_error), Number(1e-10));
  pipe::Defect<Number> initial{get(role::depth), get(role::length)};
  pipe::Defect<Number> rate{get(row::rate), get(role::length_rate)};

  [[nodiscard]] Number get(int row) const { return simd::load(x[row], lane); }

  [[nodiscard]] pipe::Defect<Number> defect(Number age, Number clock) const {
    return {initial.depth + rate.depth * clock, initial.length + rate.length * age};
  }

  /// A code's strength as this pipe really has it.
  [[nodiscard]] pipe::StrengthCurve<Number> actual(pipe::StrengthCurve<Number> curve) const {
    curve.intact *= model_error;
    return curve;
  }

  /// No shallower defect bursts, at this length or any shorter one.
  template <Model model>
  [[nodiscard]] Number least_burst_depth(Number length) const {
    if constexpr (pipe::has_strength_curve(model)) {
      return actual(pipe::strength_curve(model, pipe, length)).relative_depth_at(load) * pipe.wall;
    } else {
      return Number(model == Model::leak_only ? 1e15 : 0.0);
    }
  }

  /// In MPa; at most 0 where the pipe bursts.
  template <Model model>
  [[nodiscard]] Number reserve(const Burst& burst, const pipe::Defect<Number>& defect) const {
    if constexpr (pipe::has_strength_curve(model)) {
      return actual(pipe::strength_curve(model, pipe, defect.length))
          .reserve(defect.depth * per_wall, load);
    } else if constexpr (model == Model::custom) {
      const auto depth = std::bit_cast<Elements<Number>>(defect.depth);
      const auto length = std::bit_cast<Elements<Number>>(defect.length);
      Elements<Number> pressure;
      for (std::size_t i = 0; i < pressure.size(); ++i)
        pressure[i] = burst.formula(burst.owner, lane + static_cast<int>(i), depth[i], length[i]);
      return model_error * std::bit_cast<Number>(pressure) - load;
    } else {
      return model_error * pipe::failure_pressure(model, pipe, defect) - load;
    }
  }
};

template <class Number>
pipe::Pipe<Number> known_pipe(const Criterion& criterion) {
  const auto& [diameter, wall, yield_strength, tensile_strength] = criterion.pipe;
  return {Number(diameter), Number(wall), Number(yield_strength), Number(tensile_strength)};
}

template <class Number>
Number repair_depth(const Criterion& criterion, const pipe::StrengthCurve<Number>& curve) {
  const Number limit(criterion.least_pressure);
  const Number depth =
      min(curve.relative_depth_at(limit) * criterion.pipe.wall, Number(criterion.greatest_depth));
  return select(curve.intact > limit, depth, Number(-1e6));
}

template <Model model, class Number>
Number repair_depth(const Criterion& criterion, Number length) {
  if constexpr (pipe::has_strength_curve(model)) {
    return repair_depth(criterion,
                        pipe::strength_curve(model, known_pipe<Number>(criterion), length));
  } else if constexpr (model == Model::leak_only) {
    return Number(criterion.greatest_depth);
  } else {
    auto depths = std::bit_cast<Elements<Number>>(Criterion::table_size * 1.0 * length /
                                                  (length + criterion.table_length));
    for (auto& value : depths) {
      const int knot = static_cast<int>(min(double{value}, Criterion::table_size - 1.0));
      value = criterion.table[knot] +
              (value - knot) * (criterion.table[knot + 1] - criterion.table[knot]);
    }
    return std::bit_cast<Number>(depths);
  }
}

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::planning
