#pragma once

#include "planning/importance/importance_densities.hpp"

namespace pipebound::planning {

/// A question's timeline, and a shorter one for the defects of each year's digs. Each has
/// importance densities of its own.
class Courses {
 public:
  struct Course {
    Timeline timeline;
    ImportanceDensities densities{};
  };

  Courses(const Study& study, Question question) : study_(&study), question_(std::move(question)) {
    until(HUGE_VAL);
  }

  [[nodiscard]] const Question& question() const { return question_; }
  /// Of a defect that is not dug up.
  [[nodiscard]] const Timeline& whole() const { return courses_.at(HUGE_VAL).timeline; }

  Course& until(double dug_at) {
    const auto found = courses_.find(dug_at);
    if (found != courses_.end()) return found->second;
    return courses_.emplace(dug_at, Course{Timeline(*study_, question_, dug_at)}).first->second;
  }

  [[nodiscard]] std::int64_t evaluations() const {
    std::int64_t sum = 0;
    for (const auto& [dug_at, course] : courses_) sum += course.densities.evaluations();
    return sum;
  }

 private:
  const Study* study_;
  Question question_;
  std::map<double, Course> courses_;
};

}  // namespace pipebound::planning
