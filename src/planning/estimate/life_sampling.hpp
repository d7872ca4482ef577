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
      : defect_groups_(defect_groups), courses_(defect_groups.study(), question) {}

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

  /// Notes the method, and adds what was spent on importance densities.
  void account(Answer& answer) const;

 private:
  const DefectGroups& defect_groups_;
  Courses courses_;
  reliability::Strata strata_;
  PilotRepresentatives representatives_;
  int jump_intervals_ = 1;  ///< The pilot run must see some jumps in each.
  reliability::Method method_ = reliability::Method::line_sampling;
  int directions_ = 0;
};

}  // namespace pipebound::planning
