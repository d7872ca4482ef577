// The strata of one estimate to full accuracy: one for each group of defects.
#pragma once

#include "planning/estimate/courses.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/estimate/pilot_representatives.hpp"
#include "planning/estimate/totals.hpp"

namespace pipebound::planning {

class LifeSampling {
 public:
  using TolerancesOf = std::function<reliability::Tolerances(const reliability::Round&)>;

  /// The groups must outlive it.
  LifeSampling(const DefectGroups& defect_groups, const Question& question)
      : defect_groups_(defect_groups),
        own_courses_(std::in_place, defect_groups.study(), question),
        courses_(*own_courses_) {}
  /// Moves the design points that earlier samplings on these courses found, where it can.
  LifeSampling(const DefectGroups& defect_groups, Courses& shared)
      : defect_groups_(defect_groups), courses_(shared) {}
  LifeSampling(const LifeSampling&) = delete;
  LifeSampling& operator=(const LifeSampling&) = delete;
  ~LifeSampling() = default;

  [[nodiscard]] const Timeline& timeline() const { return courses_.whole(); }
  [[nodiscard]] const reliability::Strata& strata() const { return strata_; }

  struct Stratum {
    const random::Joint& joint;
    reliability::LineIntegrator& integrator;
  };
  Stratum add(const Variables& variables, const Member& member, random::Key key);

  /// Samples within the study's budget, or another. There must be a stratum.
  reliability::Round refine(const TolerancesOf& tolerances, random::Key key,
                            std::optional<std::int64_t> max_evaluations = {});

  /// One round of the size of a pilot run. Returns its evaluations.
  std::int64_t run_once(random::Key key);

  /// Notes the method, and adds what was spent on importance densities.
  void account(Answer& answer) const;

 private:
  [[nodiscard]] std::int64_t pilot_size() const;

  const DefectGroups& defect_groups_;
  std::optional<Courses> own_courses_;
  Courses& courses_;
  reliability::Strata strata_;
  PilotRepresentatives representatives_;
  int jump_intervals_ = 1;  ///< The pilot run must see some jumps in each.
  reliability::Method method_ = reliability::Method::line_sampling;
  int directions_ = 0;
};

}  // namespace pipebound::planning
