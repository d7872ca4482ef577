// One single-precision number with the manners of a vector of them: a double that meets it is
// rounded, rather than widening it. The scalar build thus does the same arithmetic as the others.
#pragma once

#include <cmath>

namespace pipebound::simd {
inline namespace PIPEBOUND_ISA {

struct Single {
  Single() = default;
  Single(double from) : value(static_cast<float>(from)) {}

  static Single load_aligned(const float* from) { return *from; }
  void store_aligned(float* to) const { *to = value; }

  friend Single operator+(Single a, Single b) { return a.value + b.value; }
  friend Single operator-(Single a, Single b) { return a.value - b.value; }
  friend Single operator*(Single a, Single b) { return a.value * b.value; }
  friend Single operator/(Single a, Single b) { return a.value / b.value; }
  Single operator-() const { return -value; }
  Single& operator+=(Single other) { return *this = *this + other; }
  Single& operator-=(Single other) { return *this = *this - other; }
  Single& operator*=(Single other) { return *this = *this * other; }

  friend bool operator<(Single a, Single b) { return a.value < b.value; }
  friend bool operator<=(Single a, Single b) { return a.value <= b.value; }
  friend bool operator>(Single a, Single b) { return a.value > b.value; }
  friend bool operator>=(Single a, Single b) { return a.value >= b.value; }

  friend Single select(bool condition, Single yes, Single no) {
    return condition ? yes.value : no.value;
  }
  friend Single min(Single a, Single b) { return b.value < a.value ? b.value : a.value; }
  friend Single max(Single a, Single b) { return a.value < b.value ? b.value : a.value; }
  friend Single abs(Single x) { return std::abs(x.value); }
  friend Single sqrt(Single x) { return std::sqrt(x.value); }
  friend Single exp(Single x) { return std::exp(x.value); }
  friend Single log(Single x) { return std::log(x.value); }

  float value;
};

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::simd
