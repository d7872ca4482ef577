// What can be asked of a study at one point of its box, and the answer.
#pragma once

#include "pipebound/planning/study.hpp"

namespace pipebound::planning {

using reliability::Estimate;

struct Quantity {
  enum class Kind {
    pf,         ///< Of any failure by `time`.
    failures,   ///< Expected number by `time`.
    max_pf,     ///< Of the defect likeliest to fail by `time`.
    rate,       ///< Expected failures in the year up to `time`.
    peak_rate,  ///< The greatest of those for whole years up to `time`.
    repairs,    ///< Over a mission that ends at `time`, as is the cost.
    cost,
    /// The greatest rate per km over its target, in any window and any year up to `time`.
    target_share,
    later_failure_cost,  ///< Of the failures after `time`, up to the question's horizon.
  };

  Kind kind = Kind::pf;
  double time = 0;

  [[nodiscard]] bool counts_failures() const { return kind <= Kind::max_pf; }
  [[nodiscard]] bool is_rate() const {
    return kind == Kind::rate || kind == Kind::peak_rate || kind == Kind::target_share;
  }

  bool operator==(const Quantity&) const = default;
  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, time);
  }
};

struct Question {
  Schedule schedule{};
  std::vector<Quantity> quantities{};
  bool by_feature = false;  ///< Also give each row of a tally its probability of failure.

  /// The latest time asked about.
  [[nodiscard]] double horizon() const;
  [[nodiscard]] bool asks(Quantity::Kind kind) const;

  bool operator==(const Question&) const = default;
  template <class Archive>
  void serialize(Archive& archive) {
    archive(schedule, quantities, by_feature);
  }
};

/// Found with a cost. Each part is accurate to the target as a share of its whole.
struct Breakdown {
  Estimate inspection, repair, failure;
  Estimate leaks;  ///< The expected failures that are leaks; the rest are bursts.
  double digs = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(inspection, repair, failure, leaks, digs);
  }
};

struct Answer {
  std::vector<Estimate> values;  ///< One for each quantity.
  std::optional<Breakdown> breakdown;
  std::vector<Estimate> by_feature;  ///< In the tally's order.
  int repaired_at_once = 0;
  reliability::Method method = reliability::Method::line_sampling;
  int directions = 0;
  std::int64_t evaluations = 0;
  std::optional<Peak> peak{};  ///< Of a `target_share`.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(values, breakdown, by_feature, repaired_at_once, method, directions, evaluations, peak);
  }
};

}  // namespace pipebound::planning
