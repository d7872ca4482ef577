#include "random/kernels.hpp"

#include "random/simd.hpp"

namespace pipebound::random {
namespace {

using namespace simd;

void cdf_block(const Lanes& u, Lanes& p) {
  for (int i = 0; i < lanes; i += width) store(p, i, simd::normal_cdf(load(u, i)));
}

void quantile_block(const Lanes& p, Lanes& u) {
  for (int i = 0; i < lanes; i += width) store(u, i, simd::normal_quantile(load(p, i)));
}

void affine_block(double offset, double scale, const Lanes& y, Lanes& x) {
  for (int i = 0; i < lanes; i += width) store(x, i, offset + scale * load(y, i));
}

void exp_affine_block(double offset, double scale, const Lanes& y, Lanes& x) {
  for (int i = 0; i < lanes; i += width) store(x, i, fast_exp(offset + scale * load(y, i)));
}

void spline_block(const Spline& spline, const Lanes& u, Lanes& y) {
  for (int i = 0; i < lanes; ++i) y[i] = spline(u[i]);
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
    x = (x >> 16U) | (x << 16U);
    x = ((x >> 8U) & 0x00ff00ffU) | ((x & 0x00ff00ffU) << 8U);
    x = ((x >> 4U) & 0x0f0f0f0fU) | ((x & 0x0f0f0f0fU) << 4U);
    x = ((x >> 2U) & 0x33333333U) | ((x & 0x33333333U) << 2U);
    x = ((x >> 1U) & 0x55555555U) | ((x & 0x55555555U) << 1U);
    p[i] = static_cast<std::int32_t>(x) * 0x1p-32 + (0.5 + 0x1p-33);
  }
}

}  // namespace

template <>
Kernels Kernels::compiled_for<simd::this_isa>() {
  return {cdf_block, quantile_block, affine_block, exp_affine_block, spline_block, scramble_block};
}

}  // namespace pipebound::random
