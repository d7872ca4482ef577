#include "reliability/expression/monotone.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace pipebound::reliability {
namespace {

bool varies(const Monotone& a) { return a.may_rise || a.may_fall; }

Monotone unknown(bool varying) { return {-HUGE_VAL, HUGE_VAL, varying, varying}; }

Monotone negated(const Monotone& a) { return {-a.high, -a.low, a.may_fall, a.may_rise}; }

Monotone plus(const Monotone& a, const Monotone& b) {
  return {a.low + b.low, a.high + b.high, a.may_rise || b.may_rise, a.may_fall || b.may_fall};
}

Monotone times(const Monotone& a, const Monotone& b) {
  const auto product = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] = std::minmax({product(a.low, b.low), product(a.low, b.high),
                                        product(a.high, b.low), product(a.high, b.high)});
  const auto raises = [](const Monotone& moving, const Monotone& factor) {
    return (moving.may_rise && factor.high > 0) || (moving.may_fall && factor.low < 0);
  };
  return {low, high, raises(a, b) || raises(b, a), raises(negated(a), b) || raises(negated(b), a)};
}

template <class Function>
Monotone increasing(const Monotone& a, const Function& function) {
  return {function(a.low), function(a.high), a.may_rise, a.may_fall};
}

Monotone reciprocal(const Monotone& a) {
  if (a.low >= 0) return {1 / a.high, 1 / std::abs(a.low), a.may_fall, a.may_rise};
  return a.high <= 0 ? negated(reciprocal(negated(a))) : unknown(varies(a));
}

Monotone magnitude(const Monotone& a) {
  if (a.low >= 0) return a;
  return a.high <= 0 ? negated(a) : Monotone{0, std::max(-a.low, a.high), varies(a), varies(a)};
}

/// Outside its domain a function gives NaN, which stops the run, so only the rest matters.
Monotone non_negative(Monotone a) {
  a.low = std::max(a.low, 0.0);
  a.high = std::max(a.high, 0.0);
  return a;
}

Monotone power(const Monotone& base, const Monotone& exponent) {
  if (varies(exponent) || exponent.low != exponent.high) {
    if (base.low < 0) return unknown(varies(base) || varies(exponent));
    const Monotone logarithm = increasing(base, [](double x) { return std::log(x); });
    return increasing(times(logarithm, exponent), [](double x) { return std::exp(x); });
  }
  const double n = exponent.low;
  if (n < 0) return reciprocal(power(base, negated(exponent)));
  const auto raised = [n](double x) { return std::pow(x, n); };
  if (n != std::round(n)) return increasing(non_negative(base), raised);
  return increasing(std::fmod(n, 2) == 0 ? magnitude(base) : base, raised);
}

Monotone greater(const Monotone& a, const Monotone& b) {
  return {std::max(a.low, b.low), std::max(a.high, b.high), a.may_rise || b.may_rise,
          a.may_fall || b.may_fall};
}

Monotone lesser(const Monotone& a, const Monotone& b) {
  return negated(greater(negated(a), negated(b)));
}

}  // namespace

Monotone apply(std::string_view operation, const std::vector<Monotone>& arguments) {
  using Unary = double (*)(double);
  static const std::map<std::string_view, Unary> increasing_everywhere{
      {"exp", std::exp}, {"sinh", std::sinh}, {"tanh", std::tanh}, {"atan", std::atan}};
  static const std::map<std::string_view, Unary> increasing_from_zero{{"sqrt", std::sqrt},
                                                                      {"ln", std::log},
                                                                      {"log", std::log},
                                                                      {"log2", std::log2},
                                                                      {"log10", std::log10}};
  static const std::map<std::string_view, Monotone (*)(const Monotone&, const Monotone&)> folds{
      {"+", plus},    {"sum", plus},   {"*", times},    {"^", power},
      {"pow", power}, {"min", lesser}, {"max", greater}};

  const Monotone& first = arguments.at(0);
  if (const auto fold = folds.find(operation); fold != folds.end()) {
    return std::accumulate(arguments.begin() + 1, arguments.end(), first, fold->second);
  }
  if (const auto f = increasing_everywhere.find(operation); f != increasing_everywhere.end()) {
    return increasing(first, f->second);
  }
  if (const auto f = increasing_from_zero.find(operation); f != increasing_from_zero.end()) {
    return increasing(non_negative(first), f->second);
  }
  if (operation == "neg") return negated(first);
  if (operation == "abs") return magnitude(first);
  if (operation == "-") return plus(first, negated(arguments.at(1)));
  if (operation == "/") return times(first, reciprocal(arguments.at(1)));
  return unknown(std::any_of(arguments.begin(), arguments.end(), varies));
}

}  // namespace pipebound::reliability
