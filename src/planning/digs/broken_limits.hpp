// The limits on failure that a choice of digs breaks. A line has far too many windows and years to
// give them all to the solver, so they are taken up as they are broken.
#pragma once

#include <compare>

#include "planning/estimate/risk_profile.hpp"
#include "planning/model/line_windows.hpp"

namespace pipebound::planning {

/// For each joint the time of its dig, or `never_dug`.
using DigYears = std::vector<int>;
inline constexpr int never_dug = 1 << 20;

/// One limit, at one point of the box, and in one year and window if it has those.
struct LimitRow {
  std::size_t point = 0;
  Quantity::Kind quantity = Quantity::Kind::pf;
  FailureKind kind = FailureKind::any;
  int year = 0;  ///< From 0 for the first, so a dig at this time is the last that helps.
  std::size_t place = 0;

  auto operator<=>(const LimitRow&) const = default;
};

/// All figures are shares of a limit.
class BrokenLimits {
 public:
  /// Both must outlive it. Points may be added meanwhile.
  BrokenLimits(const Study& study, const std::vector<RiskProfile>& points)
      : study_(study), points_(points), line_(study) {}

  /// The worst in each part of the line, of those that take more than `allowance`.
  [[nodiscard]] std::vector<LimitRow> under(const DigYears& digs, double allowance) const;

  /// The features that have a part in it.
  [[nodiscard]] std::vector<std::size_t> features_of(const LimitRow& row) const;
  /// What the `k`-th of those takes if it is dug up at a time.
  [[nodiscard]] double use(const LimitRow& row, std::size_t k, int dug_at) const;
  [[nodiscard]] double use_by_new_defects(const LimitRow& row) const;

 private:
  void add_windows(LimitRow row, const DigYears& digs, double allowance,
                   std::vector<LimitRow>& broken) const;

  const Study& study_;
  const std::vector<RiskProfile>& points_;
  LineWindows line_;
};

}  // namespace pipebound::planning
