#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "pipebound/random/joint.hpp"

namespace pipebound::reliability {

/// One bit for each lane of a block.
using LaneMask = std::uint64_t;
inline constexpr LaneMask all_lanes = ~LaneMask{0};

constexpr LaneMask lane_bit(int lane) { return LaneMask{1} << static_cast<unsigned>(lane); }
constexpr LaneMask first_lanes(int count) {
  return count >= random::lanes ? all_lanes : lane_bit(count) - 1;
}

/// A function of independent standard normal coordinates that is at most 0 where there is failure.
class LimitState {
 public:
  virtual ~LimitState() = default;

  [[nodiscard]] virtual int dimension() const = 0;

  /// Sets `g` in the wanted lanes, never to NaN, and to anything in the others.
  virtual void evaluate(const random::Block& u, LaneMask wanted, random::Lanes& g) = 0;

  /// If it is established for some coordinates: +1 where raising one never turns failure into
  /// safety, −1 where lowering it never does, and 0 for the others. Lines that follow these signs
  /// have one root, and need not be scanned for more.
  [[nodiscard]] virtual std::vector<int> worsening() const { return {}; }
};

using Function = std::function<double(std::span<const double>)>;

/// A user's function of named variables, as a limit state.
class FunctionLimitState : public LimitState {
 public:
  FunctionLimitState(Function function, random::Joint joint, std::vector<std::string> names = {});

  [[nodiscard]] int dimension() const override { return joint_.dimension(); }

  /// A NaN throws std::domain_error with the point that gave it, unless `is_remote`: there it
  /// counts as failure.
  void evaluate(const random::Block& u, LaneMask wanted, random::Lanes& g) override;

 private:
  Function function_;
  random::Joint joint_;
  std::vector<std::string> names_;
  random::Block x_;
  std::vector<double> point_;
};

/// Whether all points as far out as this lane's hold less than 1e-18 of probability together.
/// Searches stray that far, where a formula need not make sense.
bool is_remote(const random::Block& u, int dimension, int lane);

/// Throws std::domain_error: "<what> is not a number at a = 1, b = 2".
[[noreturn]] void report_nan(std::string_view what, const std::vector<std::string>& names,
                             std::span<const double> point);

}  // namespace pipebound::reliability
