#include "planning/kernels/kernels.hpp"

#include "planning/kernels/simd_lifelong_pressure.hpp"
#include "planning/kernels/simd_lives.hpp"
#include "planning/kernels/simd_yearly_pressures.hpp"

namespace pipebound::planning {
namespace {

template <class Row>
[[gnu::flatten]] void clamp_draws(Row* x, unsigned roles, pipe::GrowthLaw law) {
  using Number = NumberOf<Row>;
  for (; roles != 0; roles &= roles - 1) {
    const int role = std::countr_zero(roles);
    const Number least(least_value(role));
#pragma GCC unroll 8
    for (int i = 0; i < lanes; i += width_of<Row>) store(x[role], i, max(load(x[role], i), least));
  }
  for (int i = 0; i < lanes; i += width_of<Row>) {
    const auto get = [&](int role) { return load(x[role], i); };
    const Number rate = pipe::growth_rate<Number>(
        law, {get(role::depth_rate), get(role::rate_factor), get(role::pressure),
              get(role::temperature), get(role::co2_fraction)});
    store(x[row::rate], i, rate * load(x[row::relative_growth], i));
  }
}

template <class Row>
void grow(const Row* x, const Row& age, const Row& clock, Sizes& sizes) {
  for (int i = 0; i < lanes; i += width_of<Row>) {
    const auto defect = Sample<Row>{x, i}.defect(load(age, i), load(clock, i));
    store(sizes.depth, i, defect.depth);
    store(sizes.length, i, defect.length);
  }
}

template <class Row>
[[gnu::flatten]] void failure_margin(const Burst& burst, double leak_depth, const Row* x,
                                     double age, double clock, Lanes& margin) {
  using Number = NumberOf<Row>;
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width_of<Row>) {
      const Sample<Row> sample{x, i};
      const auto defect = sample.defect(Number(age), Number(clock));
      // The factor only brings the ligament to the size of a typical reserve.
      const Number ligament =
          20.0 * (leak_depth * sample.pipe.wall - defect.depth) * sample.per_wall;
      store(margin, i, min(sample.template reserve<model>(burst, defect), ligament));
    }
  });
}

template <class Row>
constexpr SampleKernels<Row> sample_kernels{clamp_draws<Row>, grow<Row>, failure_margin<Row>};

[[gnu::flatten]] void burst_margins(const Burst& burst, const Lanes* x, const Sizes& sizes,
                                    Lanes* margins) {
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width) {
      const Sample<Lanes> sample{x, i};
      const pipe::Defect<Real> defect{load(sizes.depth, i), load(sizes.length, i)};
      if constexpr (pipe::has_branches(model)) {
        const auto [short_defect, long_defect, jump] =
            pipe::branches<model>(sample.pipe, defect.length);
        const Real r = defect.depth * sample.per_wall;
        store(margins[0], i, sample.actual(short_defect).reserve(r, sample.load));
        store(margins[1], i, sample.actual(long_defect).reserve(r, sample.load));
        store(margins[2], i, jump - defect.length);
      } else {
        store(margins[0], i, sample.reserve<model>(burst, defect));
      }
    }
  });
}

[[gnu::flatten]] void repair_margins(Model model, const Criterion& criterion, const Sizes& sizes,
                                     Lanes* margins) {
  for_model(model, [&]<Model known>() {
    for (int i = 0; i < lanes; i += width) {
      const Real depth = load(sizes.depth, i);
      const Real length = load(sizes.length, i);
      if constexpr (pipe::has_branches(known)) {
        const auto [short_defect, long_defect, jump] =
            pipe::branches<known>(known_pipe<Real>(criterion), length);
        store(margins[0], i, depth - repair_depth(criterion, short_defect));
        store(margins[1], i, depth - repair_depth(criterion, long_defect));
        store(margins[2], i, length - jump);
      } else {
        store(margins[0], i, depth - repair_depth<known>(criterion, length));
      }
    }
  });
}

// Sizing errors are independent, so the excesses that they must hide add in squares. One sd more
// stands for the factor of about a half that each close call brings.
void add_earlier_inspections(const Lanes& earlier, const Lanes& growth, double depth_sd,
                             double greatest, Lanes& margin) {
  for (int i = 0; i < lanes; i += width) {
    const Real last = load(margin, i);
    Real squares = max(last, Real(0.0)) * last;
    Real excess = last + depth_sd;
    for (Real left = load(earlier, i);; left -= 1.0) {
      excess -= load(growth, i);
      const auto counts = left > Real(0.0) && excess > Real(0.0);
      if (!any(counts)) break;
      const Real hidden = select(counts, min(excess, Real(greatest)), Real(0.0));
      squares += hidden * hidden;
    }
    store(margin, i, min(last, Real(0.0)) + sqrt(squares));
  }
}

void follow(const Scenario& scenario, const Singles* x, const Paths& paths, Lanes* outputs) {
  for_model(scenario.burst.model, [&]<Model model>() {
    if constexpr (model != Model::leak_only) {
      if (scenario.yearly_pressure != nullptr)
        return follow_block<model, YearlyPressures<model>>(scenario, x, paths, outputs);
    }
    follow_block<model, LifelongPressure<model>>(scenario, x, paths, outputs);
  });
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {sample_kernels<Lanes>,    sample_kernels<Singles>,           planning::burst_margins,
          planning::repair_margins, planning::add_earlier_inspections, planning::follow};
}

}  // namespace pipebound::planning
