// The integral that is bounded in a quantity's place. It must be of a function that is never
// negative, and that the box does not move.
#pragma once

#include "pipebound/planning/task.hpp"
#include "planning/estimate/totals.hpp"
#include "reliability/enclosure/kept_nodes.hpp"

namespace pipebound::planning {

/// A measure's value, from each member's columns.
struct Measured {
  double value = 0;
  double cautious = 0;  ///< With its allowance for sampling error.
  /// The column that it is from, and how it changes with each member's value of that.
  int column = 0;
  std::vector<double> weights{};
  double greatest_hazard = 0;  ///< As in `reliability::Reading`.
};

class Measure {
 public:
  using ByMember = std::vector<std::vector<Estimate>>;

  /// Of the task's one quantity, on the side of its aim. The groups are null for a limit state.
  /// They and the members must outlive it.
  Measure(const Study& study, const Task& task, const random::Box& box, const DefectGroups* groups,
          const std::vector<Member>& members);

  /// Why the quantity has no such measure, or empty.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  /// Whether the measure's greatest value is sought, rather than its least.
  [[nodiscard]] bool is_from_above() const { return is_from_above_; }
  /// Why it only bounds the quantity, or empty if it stands for it exactly.
  [[nodiscard]] const std::string& looseness() const { return looseness_; }
  /// Of the measure, along each axis.
  [[nodiscard]] const std::vector<reliability::Trend>& trends() const { return trends_; }

  /// The measure that goes with a value of the quantity, and the other way.
  [[nodiscard]] double of(double quantity) const;
  [[nodiscard]] double quantity_at(double measure) const;

  /// No point of the box has a greater measure.
  [[nodiscard]] double ceiling() const { return ceiling_; }
  [[nodiscard]] double greatest_quantity() const { return greatest_quantity_; }
  /// Smaller values are not told apart.
  [[nodiscard]] double floor() const { return floor_; }

  [[nodiscard]] const std::vector<reliability::KeptColumn>& columns() const { return columns_; }
  /// Whether it is the greatest of several sums.
  [[nodiscard]] bool is_peak() const { return form_ >= Form::greatest_column; }
  [[nodiscard]] Measured combined(const ByMember& by_member) const;

 private:
  enum class Form { sum, complement, hazard, greatest_column, greatest_member, greatest_window };

  void take_costs(const Study& study, const Task& task, const random::Box& box,
                  const Timeline& timeline);
  void take_complement(const OuterAim& aim);
  [[nodiscard]] double cautious(double value, double variance) const;
  [[nodiscard]] Measured greatest_sum(const ByMember& by_member) const;
  [[nodiscard]] Measured hazard(const ByMember& by_member) const;
  [[nodiscard]] Measured greatest_member(const ByMember& by_member) const;
  [[nodiscard]] Measured greatest_window(const ByMember& by_member) const;

  const DefectGroups* groups_;
  const std::vector<Member>& members_;
  Form form_ = Form::sum;
  std::vector<reliability::KeptColumn> columns_;
  std::vector<FailureKind> kinds_;  ///< Of each column, for a target per km.
  std::vector<reliability::Trend> trends_;
  std::string obstacle_, looseness_;
  bool is_from_above_;
  double offset_ = 0;  ///< The part of the quantity that is the same all over the box.
  double ceiling_ = HUGE_VAL, greatest_quantity_ = HUGE_VAL, floor_ = 0;
};

/// The sampler's floor for an aim: low enough that nothing which could matter is left out.
double sampling_floor(const Study& study, const Task& task);

}  // namespace pipebound::planning
