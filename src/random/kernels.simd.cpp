#include "random/kernels.hpp"

#include "random/simd_single.hpp"

namespace pipebound::random {
namespace {

using namespace simd;

void cdf_block(const Lanes& u, Lanes& p) {
  for (int i = 0; i < lanes; i += width) store(p, i, simd::normal_cdf(load(u, i)));
}

void quantile_block(const Lanes& p, Lanes& u) {
  for (int i = 0; i < lanes; i += width) {
    const Real probability = load(p, i);
    store(u, i,
          simd::normal_quantile(2.0 * probability - 1.0,
                                log(4.0 * probability * (1.0 - probability))));
  }
}

void draw_block(double offset, double scale, const Lanes& p, Singles& u) {
  // The nearer tail, with the sign of the result, loses nothing to single precision.
  Lanes tails;
  for (int i = 0; i < lanes; i += width) {
    const Real probability = (offset + load(p, i)) * scale;
    store(tails, i, select(probability < Real(0.5), Real(0.0), Real(1.0)) - probability);
  }
#pragma GCC unroll 4
  for (int i = 0; i < lanes; i += single_width) {
    const auto tail = load_single(tails, i);
    const Single centred = select(tail < Single(0.0), Single(-1.0), Single(1.0)) - 2.0 * tail;
    store(u, i, simd::normal_quantile(centred, fast_log(4.0 * abs(tail) * (1.0 - abs(tail)))));
  }
}

void affine_block(double offset, double scale, const Lanes& y, Lanes& x) {
  for (int i = 0; i < lanes; i += width) store(x, i, offset + scale * load(y, i));
}

void exp_affine_block(double offset, double scale, const Lanes& y, Lanes& x) {
  for (int i = 0; i < lanes; i += width) store(x, i, fast_exp(offset + scale * load(y, i)));
}

void spline_block(const Spline& spline, const Lanes& u, Lanes& y) {
  Lanes past;
  Lanes inside;
  for (int i = 0; i < lanes; i += width) {
    const Real position = (load(u, i) + Real(Spline::reach)) * Real(Spline::knots_per_unit);
    store(past, i, position);
    store(inside, i,
          select(position > Real(0.0), min(position, Real(Spline::pieces - 0x1p-40)), Real(0.0)));
  }
  std::array<int, lanes> pieces;  // NOLINT(*-member-init)
  for (int i = 0; i < lanes; ++i) {
    pieces[i] = static_cast<int>(inside[i]);
    past[i] -= pieces[i];
    inside[i] -= pieces[i];
  }
  for (int i = 0; i < lanes; ++i) y[i] = spline.at(pieces[i], past[i], inside[i]);
}

void single_affine_block(float offset, float scale, const Singles& y, Singles& x) {
#pragma GCC unroll 8
  for (int i = 0; i < lanes; i += single_width) store(x, i, offset + scale * load(y, i));
}

void single_exp_block(float factor, float scale, const Singles& y, Singles& x) {
#pragma GCC unroll 4
  for (int i = 0; i < lanes; i += single_width) store(x, i, factor * fast_exp(scale * load(y, i)));
}

/// Row k takes the kth coefficient of each lane's piece. Transposing four pieces at a time is
/// quicker than any processor's own gather.
void gather_pieces(const Spline& spline, const std::array<int, lanes>& pieces,
                   std::array<Singles, 4>& rows) {
  using Four = float __attribute__((vector_size(4 * sizeof(float))));
  for (int i = 0; i < lanes; i += 4) {
    const auto piece = [&](int k) {
      return std::bit_cast<Four>(spline.single_coefficients[pieces[i + k]]);
    };
    const auto put = [&](int row, Four four) { std::memcpy(&rows[row][i], &four, sizeof(four)); };
    const Four low01 = __builtin_shufflevector(piece(0), piece(1), 0, 4, 1, 5);
    const Four low23 = __builtin_shufflevector(piece(2), piece(3), 0, 4, 1, 5);
    const Four high01 = __builtin_shufflevector(piece(0), piece(1), 2, 6, 3, 7);
    const Four high23 = __builtin_shufflevector(piece(2), piece(3), 2, 6, 3, 7);
    put(0, __builtin_shufflevector(low01, low23, 0, 1, 4, 5));
    put(1, __builtin_shufflevector(low01, low23, 2, 3, 6, 7));
    put(2, __builtin_shufflevector(high01, high23, 0, 1, 4, 5));
    put(3, __builtin_shufflevector(high01, high23, 2, 3, 6, 7));
  }
}

void single_spline_block(const Spline& spline, const Singles& u, Singles& y) {
  constexpr int middle = Spline::pieces / 2;
  Singles place;
  for (int i = 0; i < lanes; i += single_width) {
    const Single position = load(u, i) * Spline::knots_per_unit + middle;
    store(place, i, select(position > 0.0, min(position, Single(Spline::pieces - 1)), Single(0.0)));
  }
  std::array<int, lanes> pieces;  // NOLINT(*-member-init)
  for (int i = 0; i < lanes; ++i) {
    pieces[i] = static_cast<int>(place[i]);
    place[i] = static_cast<float>(pieces[i] - middle);
  }
  std::array<Singles, 4> c;  // NOLINT(*-member-init)
  gather_pieces(spline, pieces, c);
  for (int i = 0; i < lanes; i += single_width) {
    const Single s = load(u, i) * Spline::knots_per_unit - load(place, i);
    const Single inside = min(max(s, Single(0.0)), Single(1.0));
    const Single slope = load(c[1], i) + inside * (load(c[2], i) + inside * load(c[3], i));
    store(y, i, load(c[0], i) + s * slope);
  }
}

// Laine and Karras's construction: in a sum or an even multiple each bit depends only on those
// below it, which in a bit-reversed number are the leading digits. That is a nested scrambling.
void scramble_block(std::uint32_t common, const std::uint32_t* points, const std::uint32_t* seeds,
                    Lanes& p) {
  for (int i = 0; i < lanes; ++i) {
    std::uint32_t x = (common ^ points[i]) + seeds[i];
    x ^= x * 0x6c50b47cU;
    x *= (seeds[i] >> 15U) | 1U;
    x ^= x * 0xb82f1e52U;
    x ^= x * 0xc7afe638U;
    x ^= x * 0x8d22f6e6U;
    x = __builtin_bswap32(x);
    x = ((x >> 4U) & 0x0f0f0f0fU) | ((x & 0x0f0f0f0fU) << 4U);
    x = ((x >> 2U) & 0x33333333U) | ((x & 0x33333333U) << 2U);
    x = ((x >> 1U) & 0x55555555U) | ((x & 0x55555555U) << 1U);
    p[i] = static_cast<std::int32_t>(x) * 0x1p-32 + (0.5 + 0x1p-33);
  }
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {cdf_block,           quantile_block, draw_block,          affine_block,
          exp_affine_block,    spline_block,   single_affine_block, single_exp_block,
          single_spline_block, scramble_block};
}

}  // namespace pipebound::random
