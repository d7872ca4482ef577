#include "planning/kernels.hpp"

#include "planning/simd_lives.hpp"

namespace pipebound::planning {
namespace {

void settle(Lanes* x, bool co2) {
  for (int i = 0; i < lanes; i += width) {
    for (int r = 0; r < role::count; ++r) {
      const bool divides = r == role::wall || r == role::diameter || r == role::temperature;
      store(x[r], i, max(load(x[r], i), Real(divides ? 1e-9 : 0.0)));
    }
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

void failure_margin(const Burst& burst, double leak_depth, const Lanes* x, double age, double clock,
                    Lanes& margin) {
  for_model(burst.model, [&]<Model model>() {
    for (int i = 0; i < lanes; i += width) {
      const Sample<Real> sample{x, i};
      const auto defect = sample.defect(Real(age), Real(clock));
      // The factor only brings the ligament to the size of a typical reserve.
      const Real ligament = 20.0 * (leak_depth * sample.pipe.wall - defect.depth) * sample.per_wall;
      store(margin, i, min(sample.reserve<model>(burst, defect), ligament));
    }
  });
}

void burst_margins(const Burst& burst, const Lanes* x, const Sizes& sizes, Lanes* margins) {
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

void repair_margins(Model model, const Criterion& criterion, const Sizes& sizes, Lanes* margins) {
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

void follow(const Scenario& scenario, const Lanes* x, const Paths& paths, Lanes* outputs) {
  for_model(scenario.burst.model,
            [&]<Model model>() { follow_block<model>(scenario, x, paths, outputs); });
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {planning::settle,        planning::grow,           planning::failure_margin,
          planning::burst_margins, planning::repair_margins, planning::follow};
}

}  // namespace pipebound::planning
