#pragma once

#include "planning/enclosure/free_axes.hpp"
#include "planning/estimate/courses.hpp"

namespace pipebound::planning {

/// What a task of the kind `enclose` is about. The master sets it up too, to plan the tasks.
struct OuterProblem {
  /// The study and the task must outlive it.
  OuterProblem(const Study& of_study, const Task& of_task);
  OuterProblem(const OuterProblem&) = delete;
  OuterProblem& operator=(const OuterProblem&) = delete;
  ~OuterProblem() = default;

  /// Whether the quantity's own trends say at which corner of the box its bound lies.
  [[nodiscard]] bool is_settled() const;
  /// Why sampling can give no outer bound, or empty.
  [[nodiscard]] std::string obstacle() const;

  const Study& study;
  const Task& task;
  random::Box box;
  std::unique_ptr<DefectGroups> groups;  ///< Null for a limit state.
  std::vector<Member> members;           ///< For a limit state, one that has no group.
  Measure measure;
  FreeAxes axes;
  /// For quick samples, which share their design points. Only a few defects get those.
  std::optional<Courses> courses;
};

}  // namespace pipebound::planning
