#include "planning/kernels.hpp"

#include "planning/simd_lives.hpp"

namespace pipebound::planning {
namespace {

void settle(Lanes* x, unsigned roles, bool co2) {
  for (; roles != 0; roles &= roles - 1) {
    const int role = std::countr_zero(roles);
    for (int i = 0; i < lanes; i += width)
      store(x[role], i, max(load(x[role], i), Real(least_value(role))));
  }
  for (int i = 0; i < lanes; i += width) {
    const Real rate = co2 ? load(x[role::rate_factor], i) *
                                pipe::co2_corrosion_rate(load(x[role::pressure], i),
                                                         load(x[role::temperature], i),
                                                         load(x[role::co2_fraction], i))
                          : load(x[role::depth_rate], i);
    store(x[row::rate], i, rate * load(x[row::pace], i));
  }
}

void grow(const Lanes* x, const Lanes& age, const Lanes& clock, Sizes& sizes) {
  for (int i = 0; i < lanes; i += width) {
    const auto defect = Sample<Real>{x, i}.defect(load(age, i), load(clock, i));
    store(sizes.depth, i, defect.depth);
    store(sizes.length, i, defect.length);
  }
}

template <class Number>
[[gnu::flatten]] void failure_margin(const Burst& burst, double leak_depth, const Lanes* x,
                                     double age, double clock, Lanes& margin) {
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width_of<Number>) {
      const Sample<Number> sample{x, i};
      const auto defect = sample.defect(Number(age), Number(clock));
      // The factor only brings the ligament to the size of a typical reserve.
      const Number ligament =
          20.0 * (leak_depth * sample.pipe.wall - defect.depth) * sample.per_wall;
      store(margin, i, min(sample.template reserve<model>(burst, defect), ligament));
    }
  });
}

[[gnu::flatten]] void burst_margins(const Burst& burst, const Lanes* x, const Sizes& sizes,
                                    Lanes* margins) {
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width) {
      const Sample<Real> sample{x, i};
      const pipe::Defect<Real> defect{load(sizes.depth, i), load(sizes.length, i)};
      if constexpr (model == Model::b31g) {
        const Real r = defect.depth * sample.per_wall;
        store(margins[0], i, pipe::b31g_short(sample.pipe, defect.length).reserve(r, sample.load));
        store(margins[1], i, pipe::b31g_long(sample.pipe).reserve(r, sample.load));
        store(
            margins[2], i,
            sqrt(pipe::b31g_long_defect * sample.pipe.diameter * sample.pipe.wall) - defect.length);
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
      if constexpr (known == Model::b31g) {
        const auto pipe = known_pipe<Real>(criterion);
        store(margins[0], i, depth - repair_depth(criterion, pipe::b31g_short(pipe, length)));
        store(margins[1], i, depth - repair_depth(criterion, pipe::b31g_long(pipe)));
        store(margins[2], i, length - sqrt(pipe::b31g_long_defect * pipe.diameter * pipe.wall));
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

void follow(const Scenario& scenario, const Lanes* x, const Paths& paths, Lanes* outputs) {
  for_model(scenario.burst.model,
            [&]<Model model>() { follow_block<model>(scenario, x, paths, outputs); });
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {planning::settle,
          planning::grow,
          planning::failure_margin<Real>,
          planning::failure_margin<Single>,
          planning::burst_margins,
          planning::repair_margins,
          planning::add_earlier_inspections,
          planning::follow};
}

}  // namespace pipebound::planning
