// One sample of every member, drawn at one site of the box and reweighted to others.
#pragma once

#include "planning/enclosure/outer_problem.hpp"
#include "planning/estimate/kept_stratum.hpp"

namespace pipebound::planning {

class KeptSample {
 public:
  struct Reweighted {
    Measured measured;
    double least_survival = 1;
    double effective_nodes = 0;  ///< (Σ value)²/Σ value², of the nodes that make up the measure.
  };

  /// Samples until the measure has this coefficient of variation, or about `budget` is spent.
  /// If it is infinite, lives get one quick round.
  KeptSample(OuterProblem& problem, const reliability::SubBox& site, double cov,
             std::int64_t budget, random::Key key);
  KeptSample(const KeptSample&) = delete;
  KeptSample& operator=(const KeptSample&) = delete;
  ~KeptSample() = default;

  /// False if the budget allowed only a pilot run.
  [[nodiscard]] bool is_drawn() const { return is_drawn_; }
  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  [[nodiscard]] double nodes() const { return nodes_; }

  [[nodiscard]] Reweighted at(const States& states) const;

  /// Lane by lane: the measure's part from each replicate, and then for each change the same sum
  /// with each node times the change in the logarithm of its density.
  [[nodiscard]] Block changes_at(const States& states, const Measured& measured,
                                 const std::vector<StateChange>& changes) const;

 private:
  /// `row_of` gives a variable's position in the joint distribution.
  reliability::NodeWatcher& add_stratum(const States& states, const random::Joint& joint,
                                        const std::function<int(const std::string&)>& row_of,
                                        bool is_conditioned);
  /// Sets how small a node must be to be thinned in the next round, for a sum of about `value`.
  void thin_for(double value, double cov);
  reliability::Tolerances after_round(const reliability::Round& round, double cov,
                                      const Totals* totals);
  void draw_lives(const Variables& variables, const States& states, double cov, std::int64_t budget,
                  random::Key key);
  void draw_limit_state(const Variables& variables, const States& states, double cov,
                        std::int64_t budget, random::Key key);

  OuterProblem& problem_;
  /// The measure's. Then, if survival is divided by, the probability of not having survived.
  std::vector<reliability::KeptColumn> columns_;
  std::vector<KeptStratum> strata_;
  bool is_drawn_ = false;
  std::int64_t evaluations_ = 0;
  std::size_t bytes_ = 0;
  double nodes_ = 0;
};

}  // namespace pipebound::planning
