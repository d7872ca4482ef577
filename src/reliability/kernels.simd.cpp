#include "reliability/kernels.hpp"

#include "random/simd.hpp"

namespace pipebound::reliability {
namespace {

using namespace simd;

void add_scaled(double a, const Lanes& x, Lanes& y) {
  for (int i = 0; i < lanes; i += width) add(y, i, a * load(x, i));
}

double dot(const Lanes& x, const Lanes& y) {
  Real sum(0.0);
  for (int i = 0; i < lanes; i += width) sum += load(x, i) * load(y, i);
  double total = 0;
  for (const double part : std::bit_cast<std::array<double, width>>(sum)) total += part;
  return total;
}

void along(const Lanes* foot, const double* direction, int dimension, const Lanes& c, Lanes* u) {
  for (int j = 0; j < dimension; ++j) {
    const Real step(direction[j]);
    for (int i = 0; i < lanes; i += width) store(u[j], i, load(foot[j], i) + load(c, i) * step);
  }
}

void along_own(const Lanes* foot, const Lanes* direction, int dimension, const Lanes& c, Lanes* u) {
  for (int j = 0; j < dimension; ++j) {
    for (int i = 0; i < lanes; i += width) {
      store(u[j], i, load(foot[j], i) + load(c, i) * load(direction[j], i));
    }
  }
}

void reflect(const Lanes* z, int dimension, Lanes* centre, Lanes* mirror) {
  for (int i = 0; i < lanes; i += width) {
    Real depth(0.0);
    for (int j = 1; j < dimension; ++j) depth += load(mirror[j], i) * load(z[j], i);
    const Real first = load(mirror[0], i);
    for (int j = 0; j < dimension; ++j) {
      const Real twice = 2.0 * load(mirror[j], i);
      add(centre[j], i, (j == 0 ? Real(0.0) : load(z[j], i)) - twice * depth);
      store(mirror[j], i, (j == 0 ? 1.0 : 0.0) - twice * first);
    }
  }
}

void mixture_weight(const Lanes* u, int dimension, const double* centres, const double* offsets,
                    int components, Lanes& weight) {
  constexpr int together = 4;  // Independent chains, to hide the latency of each.
  weight.fill(0);
  for (int k = 0; k < components; ++k, centres += dimension) {
    for (int i = 0; i < lanes; i += together * width) {
      std::array<Real, together> exponent;  // NOLINT(*-member-init)
      exponent.fill(Real(offsets[k]));
      for (int j = 0; j < dimension; ++j) {
        for (int t = 0; t < together; ++t) exponent[t] += centres[j] * load(u[j], i + t * width);
      }
      for (int t = 0; t < together; ++t) add(weight, i + t * width, fast_exp(exponent[t]));
    }
  }
  for (int i = 0; i < lanes; i += width) store(weight, i, 1.0 / load(weight, i));
}

void accumulate(const Lanes& weight, const Lanes* values, int count, Lanes* sums) {
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < lanes; i += width) add(sums[j], i, load(weight, i) * load(values[j], i));
  }
}

void importance(const Lanes& weight, const Lanes* values, const double* scales, int count,
                Lanes& result) {
  result.fill(0);
  for (int j = 0; j < count; ++j) {
    for (int i = 0; scales[j] != 0 && i < lanes; i += width) {
      const Real scaled = scales[j] * load(values[j], i);
      add(result, i, scaled * scaled);
    }
  }
  for (int i = 0; i < lanes; i += width) store(result, i, load(weight, i) * sqrt(load(result, i)));
}

void root_step(RootSearch& s, double tolerance, bool halve) {
  for (int i = 0; i < lanes; i += width) {
    const auto open = load(s.high, i) - load(s.low, i) > Real(tolerance);
    const Real at = load(s.at, i);
    const Real value = load(s.value, i);
    const auto safe = value > Real(0.0);
    const Real low = select(open && safe, at, load(s.low, i));
    const Real high = select(open && !safe, at, load(s.high, i));

    const Real run = at - load(s.last_at, i);
    const Real slope =
        select(run == Real(0.0), load(s.slope, i), (value - load(s.last_value, i)) / run);
    const Real secant = at - value / slope;
    const auto usable = slope < Real(0.0) && secant >= low && secant <= high;
    const Real middle = 0.5 * (low + high);
    const Real estimate = select(usable, secant, middle);
    // A root counts as found only once it is bracketed, so aim just past a close estimate.
    const Real past =
        select(safe, max(estimate, at + 0.9 * tolerance), min(estimate, at - 0.9 * tolerance));

    store(s.low, i, low);
    store(s.high, i, high);
    store(s.last_at, i, at);
    store(s.last_value, i, value);
    store(s.slope, i, select(open, slope, load(s.slope, i)));
    store(s.estimate, i, select(open, estimate, load(s.estimate, i)));
    store(s.at, i, halve ? middle : past);
  }
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {reliability::add_scaled, reliability::dot,        reliability::along,
          reliability::along_own,  reliability::reflect,    reliability::mixture_weight,
          reliability::accumulate, reliability::importance, reliability::root_step};
}

}  // namespace pipebound::reliability
