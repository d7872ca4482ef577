#pragma once

#include <memory>

#include "pipebound/planning/question.hpp"
#include "pipebound/random/key.hpp"

namespace pipebound::planning {

using Variables = std::vector<random::Variable>;

/// Answers questions about one model of a study, for variables that have no intervals left.
class Estimator {
 public:
  virtual ~Estimator() = default;

  /// To the study's accuracy, with standard errors.
  virtual Answer estimate(const Variables& variables, const Question& question,
                          random::Key key) = 0;

  /// Call it before the first sketch, for a typical point and question.
  virtual void prepare_sketches(const Variables& /*variables*/, const Question& /*question*/,
                                random::Key /*key*/) {}

  /// Quickly and roughly, for a search. Calls with the same key share their random numbers.
  virtual std::vector<double> sketch(const Variables& variables, const Question& question,
                                     random::Key key, bool careful) = 0;

  /// Spent on sketches so far.
  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 protected:
  std::int64_t evaluations_ = 0;
};

/// For a user's limit state.
std::unique_ptr<Estimator> expression_estimator(const Study& study);

/// For one defect without inspection, where every line has a root: only `Quantity::Kind::pf`.
std::unique_ptr<Estimator> root_estimator(const Study& study, pipe::Model model);

/// For everything else: integrates whole lives along the lines.
std::unique_ptr<Estimator> life_estimator(const Study& study, pipe::Model model);

/// Whichever suits the question. The study must outlive it.
std::unique_ptr<Estimator> estimator_for(const Study& study, int model, const Question& question);

/// Answers by `estimate` for the quantities of each time on their own.
template <class Estimate>
Answer time_by_time(const Question& question, const Estimate& estimate) {
  Answer all;
  all.values.resize(question.quantities.size());
  std::vector<bool> done(question.quantities.size());
  for (std::size_t first = 0; first < done.size(); ++first) {
    if (done[first]) continue;
    Question part{question.schedule, {}, question.by_feature};
    std::vector<std::size_t> places;
    for (std::size_t q = first; q < done.size(); ++q) {
      if (question.quantities[q].time != question.quantities[first].time) continue;
      part.quantities.push_back(question.quantities[q]);
      places.push_back(q);
      done[q] = true;
    }
    Answer own = estimate(part, first);
    for (std::size_t k = 0; k < places.size(); ++k) all.values[places[k]] = own.values[k];
    own.values = std::move(all.values);
    own.evaluations += all.evaluations;
    all = std::move(own);
  }
  return all;
}

/// The values without their errors.
std::vector<double> values_of(const std::vector<Estimate>& estimates);

}  // namespace pipebound::planning
