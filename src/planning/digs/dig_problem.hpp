// The digs of least worst-case cost that meet the limits at some points of the box. Each joint is a
// group of a knapsack, whose items are the times at which it could be dug.
#pragma once

#include <set>

#include "pipebound/planning/programme.hpp"
#include "planning/digs/broken_limits.hpp"
#include "planning/digs/tuning.hpp"
#include "planning/knapsack/separate_parts.hpp"

namespace pipebound::planning {

struct DigTerms {
  double allowance = 1;  ///< The share of each limit on failures that may be taken.
  std::optional<int> per_year{};
  bool obeys_rules = true;
  double price_factor = 1;  ///< On the cost of each dig, for the choice alone.
};

struct DigChoice {
  DigYears years;
  double gap = 0;
  bool meets_terms = true;  ///< Otherwise they were eased until some choice met them.
};

/// The last time at which the rules let a joint be dug under a schedule, or `never_dug`.
int deadline_of(const Study& study, const Joint& joint, const Schedule& schedule);

std::vector<Dig> digs_of(const DigYears& years);

class DigProblem {
 public:
  /// The study must outlive it, and the schedule must have no digs.
  DigProblem(const Study& study, Schedule schedule);
  DigProblem(const DigProblem&) = delete;
  DigProblem& operator=(const DigProblem&) = delete;

  void add_point(RiskProfile profile);

  DigChoice solve(DigTerms terms);

  /// The position of the point at which a choice costs most, and that cost.
  [[nodiscard]] std::pair<std::size_t, double> worst_cost(const DigYears& years,
                                                          double price_factor = 1) const;
  /// How much more the first costs at its worst point than the second at its own.
  [[nodiscard]] Estimate extra_cost(const DigYears& years, const DigYears& other) const;
  [[nodiscard]] Programme programme_of(const DigChoice& choice) const;

 private:
  /// What a joint's defects cost at one point.
  struct JointCosts {
    double if_left = 0;
    std::vector<Estimate> avoided;  ///< By the time of its dig.
  };
  /// A choice, and a cost that no other goes below.
  using Found = std::optional<std::pair<DigYears, double>>;

  [[nodiscard]] double price(std::size_t joint, int year) const;
  [[nodiscard]] double cost(std::size_t point, std::size_t joint, int year,
                            double price_factor) const;
  [[nodiscard]] std::vector<int> times_open_to(std::size_t joint, const DigTerms& terms) const;
  [[nodiscard]] Knapsack knapsack_of(const DigTerms& terms,
                                     const std::vector<std::size_t>& mix) const;
  Found pack(const DigTerms& terms, const std::vector<std::size_t>& mix);
  Found cheapest(const DigTerms& terms, const std::vector<std::size_t>& mix);
  std::optional<DigChoice> least_worst(const DigTerms& terms);
  [[nodiscard]] DigGrounds grounds_of(const Dig& dig, std::size_t point) const;

  const Study& study_;
  Schedule schedule_;
  std::vector<std::vector<std::size_t>> features_;  ///< Of each joint.
  std::vector<RiskProfile> points_;
  std::vector<std::vector<JointCosts>> costs_;  ///< By point, and then by joint.
  BrokenLimits limits_{study_, points_};
  std::set<LimitRow> rows_;  ///< Those that some choice has broken.
  PartwisePacker packer_{{tuning::dig_gap, tuning::dig_nodes, tuning::dig_choices}};
};

}  // namespace pipebound::planning
