#pragma once

#include "planning/model/defect_groups.hpp"

namespace pipebound::planning {

/// A variable's distribution for a row of the listing, if there is one.
inline random::Distribution distribution_for(const pipe::Feature* row,
                                             const random::Variable& variable) {
  return variable.mean_from_row ? row_distribution(*row, variable) : variable.distribution();
}

/// One group's variables at one point of the box.
class DefectModel {
 public:
  /// `variables` have no intervals left. A gamma process is drawn over `span` years.
  DefectModel(const DefectGroups& defect_groups, const DefectGroup& group,
              const std::vector<random::Variable>& variables, double span);

  [[nodiscard]] const DefectGroups& defect_groups() const { return defect_groups_; }
  [[nodiscard]] const Study& study() const { return defect_groups_.study(); }
  [[nodiscard]] const DefectGroup& group() const { return group_; }
  [[nodiscard]] const random::Joint& joint() const { return joint_; }
  [[nodiscard]] int dimension() const { return joint_.dimension(); }

  /// Null unless each year has a random pressure of its own. That one takes no coordinate.
  [[nodiscard]] const YearlyPressure* yearly_pressure() const { return yearly_pressure_.get(); }
  /// A search for design points gives one year's pressure a last coordinate.
  [[nodiscard]] int search_dimension() const { return dimension() + (yearly_pressure_ ? 1 : 0); }
  /// The pressure that this group is known to have held at time 0.
  [[nodiscard]] std::optional<double> survived() const {
    return group_.is_new ? std::nullopt : study().load.survived;
  }

  /// Fills the rows of `x`, which `joint().prepare` has readied, from standard normal points.
  void sample(const Block& u, Block& x) const;
  void sample(const SingleBlock& u, SingleBlock& x) const;

  /// The growth law's clock at an age; for a gamma process, if it ran evenly over the span.
  [[nodiscard]] double clock(double age) const { return pipe::clock(study().growth, age); }

  /// The defect's size at a time for each lane, by that clock, for a search by gradients. A new
  /// defect is never quite unborn here, since nothing would then lead to an earlier birth.
  void grow(const Block& x, const Lanes& time, Sizes& sizes) const;

 private:
  [[nodiscard]] bool has_formula() const { return defect_groups_.model() == pipe::Model::custom; }

  const DefectGroups& defect_groups_;
  const DefectGroup& group_;
  std::shared_ptr<const YearlyPressure> yearly_pressure_;
  random::Joint joint_;
  unsigned too_low_ = 0;  ///< A bit for each role whose draws can fall below its least value.
};

}  // namespace pipebound::planning
