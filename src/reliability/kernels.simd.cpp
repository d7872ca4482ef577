#include "reliability/kernels.hpp"

#include <utility>

#include "random/simd_single.hpp"

namespace pipebound::reliability {
namespace {

using namespace simd;

void add_scaled(double a, const Lanes& x, Lanes& y) {
  for (int i = 0; i < lanes; i += width) add(y, i, a * load(x, i));
}

template <class Row>
void along(const Singles* base, const double* direction, int dimension, const Lanes& c, Row* u) {
  Row places;  // A copy can stay in registers.
  for (int i = 0; i < lanes; ++i) places[i] = c[i];
  for (int j = 0; j < dimension; ++j) {
    const typename Row::value_type step = direction[j];
    for (int i = 0; i < lanes; ++i) u[j][i] = base[j][i] + places[i] * step;
  }
}

void along_each(const DirectedLines& lines, const Singles& c, Singles* u) {
  const auto [dimension, base, direction] = lines;
  const Singles places = c;
  for (int j = 0; j < dimension; ++j) {
#pragma GCC unroll 8
    for (int i = 0; i < lanes; i += single_width)
      store(u[j], i, load(base[j], i) + load(places, i) * load(direction[j], i));
  }
}

void place_base_points(const Singles* z, const float* table, int dimension, Singles* base,
                       Lanes& shrinkage) {
  for (int i = 0; i < lanes; i += single_width) {
    Single difference(0.0);
    const float* column = table;
    for (int j = 0; j < dimension; ++j, column += dimension) {
      Single coordinate(column[0]);
      for (int k = 1; k < dimension; ++k) coordinate += column[k] * load(z[k - 1], i);
      store(base[j], i, coordinate);
      difference -= coordinate * coordinate;
      if (j > 0) difference += load(z[j - 1], i) * load(z[j - 1], i);
    }
    store(shrinkage, i, difference);
  }
}

void project(const Singles* x, const double* a, int dimension, double offset, Lanes& y) {
  for (int i = 0; i < lanes; i += single_width) {
    Single sum(offset);
    for (int j = 0; j < dimension; ++j) sum += a[j] * load(x[j], i);
    store(y, i, sum);
  }
}

void direct(const Lanes& choice, const Target* targets, const Singles& across, const Singles* z,
            const DirectedLines& lines) {
  const auto [dimension, base, direction] = lines;
  for (int i = 0; i < lanes; i += single_width) {
    const auto chosen = load_single(choice, i);
    const Target* target = targets;
    while (all(chosen > Single(target->until))) ++target;
    // Each target is written over those before it, in the lanes whose choice reaches it.
    for (SingleMask reaches(true); any(reaches); reaches = chosen > Single(target++->until)) {
      const float* centre = target->vectors;
      const float* first = centre + dimension;
      const float* second = first + dimension;
      const auto is_narrow = chosen <= Single(target->narrow_until);
      const Single length = select(is_narrow, Single(target->widths[0]), Single(1.0));
      Single on_first(0.0);
      Single on_second =
          select(is_narrow, Single(target->widths[1]), Single(1.0)) * load(across, i);
      for (int j = 0; j < dimension; ++j) {
        on_first -= first[j] * load(z[j], i);
        on_second -= second[j] * load(z[j], i);
      }
      for (int j = 0; j < dimension; ++j) {
        const Single place =
            centre[j] + load(z[j], i) + first[j] * on_first + second[j] * on_second;
        store(base[j], i, select(reaches, place, load(base[j], i)));
        store(direction[j], i, select(reaches, first[j] * length, load(direction[j], i)));
      }
    }
  }
}

/// a + b·c along a vector of lines.
struct Linear {
  Single a = Single(0.0), b = Single(0.0);

  [[nodiscard]] Single at(Single c) const { return a + b * c; }
};

/// The products of `count` vectors, one after another in memory, with a vector of lines.
template <int count>
std::array<Linear, count> products(const float* vectors, const DirectedLines& lines, int lane) {
  const auto [dimension, base, direction] = lines;
  std::array<Linear, count> on;
  for (int j = 0; j < dimension; ++j) {
    for (int v = 0; v < count; ++v) {
      on[v].a += vectors[v * dimension + j] * load(base[j], lane);
      on[v].b += vectors[v * dimension + j] * load(direction[j], lane);
    }
  }
  return on;
}

template <int count>
void weigh_nodes(const DirectedLines& lines, std::span<const Target> targets, const Singles* nodes,
                 Lanes* weights) {
  // The sum is at least the origin's share, so this makes the most of single precision's range.
  constexpr float bias = -60;
  constexpr float limit = 80;
  for (int i = 0; i < lanes; i += single_width) {
    std::array<Single, count> sums;  // NOLINT(*-member-init)
    sums.fill(Single(0.0));
    for (const Target& target : targets) {
      if (target.narrow_until < 0) {
        const auto [centre] = products<1>(target.vectors, lines, i);
        for (int t = 0; t < count; ++t)
          sums[t] += fast_exp(centre.at(load(nodes[t], i)) + (bias + target.wide), limit);
        continue;
      }
      const auto on = products<3>(target.vectors, lines, i);
      for (int t = 0; t < count; ++t) {
        const Single c = load(nodes[t], i);
        const Single lead = on[0].at(c) + bias;
        const Single first = target.squeeze[0] * on[1].at(c) - target.middle[0];
        const Single second = target.squeeze[1] * on[2].at(c) - target.middle[1];
        sums[t] += fast_exp(lead + target.wide, limit) +
                   fast_exp(lead + target.narrow - first * first - second * second, limit);
      }
    }
    for (int t = 0; t < count; ++t) store(weights[t], i, 1.0 / sums[t]);
  }
  for (int t = 0; t < count; ++t) {
    for (double& weight : weights[t]) weight *= std::exp(double{bias});
  }
}

[[gnu::flatten]] void weigh(const DirectedLines& lines, std::span<const Target> targets,
                            std::span<const Singles> nodes, Lanes* weights) {
  std::size_t done = 0;
  for (; done + 4 <= nodes.size(); done += 4)
    weigh_nodes<4>(lines, targets, &nodes[done], &weights[done]);
  for (; done < nodes.size(); ++done) weigh_nodes<1>(lines, targets, &nodes[done], &weights[done]);
}

void accumulate(const Lanes& weight, const Lanes* values, int count, Lanes* sums) {
  const Lanes weights = weight;
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < lanes; i += width) add(sums[j], i, load(weights, i) * load(values[j], i));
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

/// Calls `use(lane, logarithm)` for each vector of a block.
template <class Use>
[[gnu::always_inline]] inline void for_log_density(const DensityTerm term, const Singles* block,
                                                   const Use& use) {
  using Shape = random::LogDensity::Shape;
  const auto by_shape = [&](const auto& shape) {
#pragma GCC unroll 4
    for (int i = 0; i < lanes; i += single_width)
      use(i, term.constant + shape(term.shift + term.stretch * load(block[term.row], i)));
  };
  if (term.shape == Shape::normal) return by_shape([](Single z) { return -0.5F * z * z; });
  if (term.shape == Shape::log_gamma) {
    return by_shape([&](Single z) {
      // Near 0, where a narrow distribution lies, the difference would be lost to rounding.
      constexpr std::array series{1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720};
      return -term.a *
             select(abs(z) < Single(0.25), z * z * polynomial(z, series), fast_exp(z) - 1.0F - z);
    });
  }
  by_shape([&](Single z) {
    return term.a * z -
           (term.a + term.b) * (max(z, Single(0.0)) + fast_log(1.0F + fast_exp(-abs(z))));
  });
}

[[gnu::flatten]] void add_log_densities(std::span<const DensityTerm> terms, float factor,
                                        Singles* block) {
  for (const DensityTerm& term : terms) {
    for_log_density(term, block, [&](int i, Single logarithm) {
      store(block[0], i, load(block[0], i) + factor * logarithm);
    });
  }
}

[[gnu::flatten]] void reweigh(const KeptBlocks& blocks, std::span<const DensityTerm> terms,
                              int leading, std::span<const Replacement> replacements,
                              Singles* sums) {
  constexpr float widest_log_weight = 20;  // Keeps the squares of weighted values within range.
  const int rows = blocks.rows;
  const int columns = blocks.columns;
  const auto add_to = [sums](int row, int i, Single value) {
    store(sums[row], i, load(sums[row], i) + value);
  };
  for (const Singles* block = blocks.first; block != blocks.first + blocks.count * rows;
       block += rows) {
    Singles weights = block[0];
    for (const DensityTerm& term : terms) {
      for_log_density(term, block, [&](int i, Single logarithm) {
        store(weights, i, load(weights, i) + logarithm);
      });
    }
    const Singles* values = block + rows - columns;
    for (int i = 0; i < lanes; i += single_width) {
      const Single weight = fast_exp(load(weights, i), widest_log_weight);
      for (int j = 0; j < columns; ++j) {
        const Single weighted = weight * load(values[j], i);
        add_to(j, i, weighted);
        add_to(columns + j, i, weighted * weighted);
      }
      store(weights, i, weight * load(values[leading], i));
    }
    Singles before{};
    for (int r = 0, last = -1; r < std::ssize(replacements); ++r) {
      const auto& [term, replaced] = replacements[r];
      if (std::exchange(last, replaced) != replaced) {
        for_log_density(terms[replaced], block,
                        [&](int i, Single logarithm) { store(before, i, logarithm); });
      }
      for_log_density(term, block, [&](int i, Single logarithm) {
        add_to(2 * columns + r, i, load(weights, i) * (logarithm - load(before, i)));
      });
    }
  }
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
  return {reliability::add_scaled,
          reliability::along<Lanes>,
          reliability::along<Singles>,
          reliability::along_each,
          reliability::place_base_points,
          reliability::project,
          reliability::direct,
          reliability::weigh,
          reliability::accumulate,
          reliability::importance,
          reliability::add_log_densities,
          reliability::reweigh,
          reliability::root_step};
}

}  // namespace pipebound::reliability
