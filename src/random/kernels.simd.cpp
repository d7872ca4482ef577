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
    const Real own = load(p, i);
    store(u, i, simd::normal_quantile(2.0 * own - 1.0, log(4.0 * own * (1.0 - own))));
  }
}

void draw_block(double offset, double scale, const Lanes& p, Singles& u) {
  // The nearer tail, with the sign of the result, loses nothing to single precision.
  Lanes tails;
  for (int i = 0; i < lanes; i += width) {
    const Real own = (offset + load(p, i)) * scale;
    store(tails, i, select(own < Real(0.5), Real(0.0), Real(1.0)) - own);
  }
#pragma GCC unroll 4
  for (int i = 0; i < lanes; i += single_width) {
    const auto tail = load_as<Single>(tails, i);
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

// Laine and Karras's construction: in a sum or an even multiple each bit depends only on those
// below it, which in a bit-reversed number are the leading digits. That is a nested scrambling.
void scramble_block(std::uint32_t common, const std::uint32_t* own, const std::uint32_t* seeds,
                    Lanes& p) {
  for (int i = 0; i < lanes; ++i) {
    std::uint32_t x = (common ^ own[i]) + seeds[i];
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
  return {cdf_block,        quantile_block, draw_block,    affine_block,
          exp_affine_block, spline_block,   scramble_block};
}

}  // namespace pipebound::random
