#pragma once

#include <functional>
#include <memory>

#include "pipebound/planning/question.hpp"
#include "pipebound/random/key.hpp"
#include "pipebound/reliability/box_search.hpp"

namespace pipebound::planning {

using Variables = std::vector<random::Variable>;

/// Answers questions about one model of a study, for variables that have no intervals left.
class Estimator {
 public:
  virtual ~Estimator() = default;

  /// To the study's accuracy, with standard errors.
  virtual Answer estimate(const Variables& variables, const Question& question,
                          random::Key key) = 0;

  /// Call it before the first coarse estimate, for points that span the search and a typical
  /// question.
  virtual void prepare_search(const std::vector<Variables>& /*points*/,
                              const Question& /*question*/, random::Key /*key*/) {}

  /// By how much, in natural logarithms, coarse estimates may misjudge one point against another.
  [[nodiscard]] virtual double noise_margin() const { return 0; }

  /// Quickly and roughly, for a search. Calls with the same key share their random numbers.
  virtual std::vector<Estimate> coarse_estimate(const Variables& variables,
                                                const Question& question, random::Key key,
                                                bool careful) = 0;

  /// Draws samples that a search can reweight along the `wanted` axes of the box. Empty if this
  /// estimator has none. The arguments must outlive it.
  virtual reliability::Reweighter reweighter(const random::Box& /*box*/,
                                             const std::vector<bool>& /*wanted*/,
                                             const Question& /*question*/, random::Key /*key*/) {
    return {};
  }

  /// Spent on coarse estimates so far.
  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 protected:
  std::int64_t evaluations_ = 0;
};

/// The box's centre, and the two corners at which every parameter is least and greatest.
std::vector<Variables> spanning_points(const random::Box& box);

/// For a user's limit state.
std::unique_ptr<Estimator> expression_estimator(const Study& study);

/// For one defect without inspection, where every line has a root: only `Quantity::Kind::pf`.
std::unique_ptr<Estimator> root_estimator(const Study& study, pipe::Model model);

/// For everything else: integrates whole lives along the lines.
std::unique_ptr<Estimator> life_estimator(const Study& study, pipe::Model model,
                                          const std::vector<Dig>& digs = {});

/// Whichever suits the question. Every question to it must have the same digs. The study must
/// outlive it.
std::unique_ptr<Estimator> estimator_for(const Study& study, int model, const Question& question);

/// Answers a question in parts, each of the quantities with one number in `part_of`, from the
/// smallest number to the greatest. `estimate` gets each part and its position.
Answer in_parts(const Question& question, const std::vector<double>& part_of,
                const std::function<Answer(const Question&, int)>& estimate);

/// The values without their errors.
std::vector<double> values_of(const std::vector<Estimate>& estimates);

}  // namespace pipebound::planning
