// How one variable's density, for each row of a listing, moves across the box.
#pragma once

#include <deque>
#include <map>

#include "pipebound/planning/study.hpp"
#include "pipebound/reliability/box_search.hpp"
#include "reliability/enclosure/curvature.hpp"

namespace pipebound::planning {

/// A row for each member; null where there is no listing.
using Rows = std::vector<const pipe::Feature*>;

/// Whether a variable is tied to another, so that its density cannot change alone.
bool is_correlated(const Study& study, const std::string& variable);
/// By how much its correlations narrow a variable's normal score, as a ratio of variances, when the
/// other variables are held. Nothing if a Pearson coefficient makes that depend on the row.
std::optional<double> narrowing_of(const Study& study, const std::string& variable);
/// Whether it is drawn anew each year. It is then integrated exactly, and has no coordinate.
bool is_yearly(const Study& study, const std::string& variable);

class MovingDensities {
 public:
  /// Numbers the places in the variable's own axes that have been asked about.
  using State = std::size_t;

  /// `whole` is the part of the box that is left to bound.
  MovingDensities(const random::Box& box, int variable, const reliability::SubBox& whole,
                  const Rows& rows);

  [[nodiscard]] const random::Variable& variable() const { return own_box_.variables()[0]; }
  /// Those of its axes along which `whole` has a width.
  [[nodiscard]] const std::vector<int>& axes() const { return axes_; }
  /// Every corner of a cell in those axes. Bit k of a position tells the end of the k-th.
  [[nodiscard]] std::vector<random::Point> corners_of(const reliability::SubBox& cell) const;
  /// For the first row.
  [[nodiscard]] random::Distribution distribution_at(const random::Point& point) const;

  /// Whether each row that moves has a density all over the box, and whether its range stays put.
  [[nodiscard]] bool has_density() const { return has_density_; }
  [[nodiscard]] bool keeps_range() const { return keeps_range_; }
  /// Whether the box only adds a constant to each row's normal score.
  [[nodiscard]] bool only_shifts() const { return only_shifts_; }

  State state_at(const random::Point& point);
  /// Null for a member whose row makes the variable a constant.
  [[nodiscard]] const random::LogDensity* density(State state, std::size_t member) const;
  /// These two are for the rows that move most.
  double divergence(State from, State to);
  reliability::Curvature curvature(const reliability::SubBox& cell, int axis);

 private:
  struct Densities {
    std::vector<std::optional<random::LogDensity>> by_kind;
    std::vector<double> divergence_from{};  ///< By state; negative until it is known.
  };

  [[nodiscard]] random::Point own_part(const random::Point& point) const;
  void choose_leaders(const std::vector<random::Variable>& at_corners);

  random::Box own_box_;
  int first_axis_ = 0;
  std::vector<int> axes_;
  Rows kinds_;  ///< One of each set of rows that have the same distribution.
  std::vector<std::size_t> kind_of_, leaders_;
  bool has_density_ = true, keeps_range_ = true, only_shifts_ = true;
  std::map<random::Point, State> states_;
  std::deque<Densities> densities_;
  std::map<std::tuple<int, random::Point, random::Point>, reliability::Curvature> curvatures_;
};

}  // namespace pipebound::planning
