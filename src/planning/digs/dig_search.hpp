// A programme of digs that holds over the whole box. The worst point moves with the digs, so worst
// points are gathered until the programme that holds at them has no other (the exchange method).
#pragma once

#include "pipebound/planning/bounds.hpp"
#include "planning/digs/dig_problem.hpp"

namespace pipebound::planning {

/// For all of a study's models together, so that one programme holds by each.
class DigSearch {
 public:
  /// Any digs that the schedule has are ignored.
  DigSearch(Study study, double level, Schedule schedule);

  Programme best();

  /// After `best`: programmes that spend less on digs, or spread them over the years. A fleet may
  /// prefer one to keep within its budget.
  std::vector<Programme> leaner();

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  /// False if it is known already.
  bool watch(int model, const random::Point& point);
  /// Adds worst points of the box under a choice, or tightens the terms. False if neither is
  /// needed.
  bool challenge(const DigChoice& choice);

  Study study_;
  double level_;
  Schedule schedule_;
  DigProblem problem_;
  DigTerms terms_;
  double margin_;
  std::vector<Dig> best_digs_;
  std::vector<std::pair<int, random::Point>> watched_;
  std::int64_t evaluations_ = 0;
};

/// The digs that the rules demand under a schedule, each as late as they allow.
std::vector<Dig> digs_by_rules_alone(const Study& study, const Schedule& schedule);

}  // namespace pipebound::planning
