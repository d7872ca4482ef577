#include "planning/estimate/expression_estimator.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "pipebound/reliability/analysis.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {
namespace {

class ExpressionEstimator : public Estimator {
 public:
  explicit ExpressionEstimator(const Study& study)
      : study_(study),
        names_(random::names_of(study.variables)),
        expression_(study.limit_state, names_) {}

  Answer estimate(const Variables& variables, const Question& /*question*/,
                  random::Key key) override {
    const reliability::Analysis analysis = analyse(variables, study_.solver.accuracy(false), key);
    return {{analysis.pf}, {}, {}, 0, analysis.method, analysis.directions, analysis.evaluations};
  }

  std::vector<Estimate> coarse_estimate(const Variables& variables, const Question& /*question*/,
                                        random::Key key, bool careful) override {
    reliability::Accuracy accuracy = study_.solver.accuracy(false);
    if (!careful) accuracy.target_cov *= tuning::coarse_cov_factor;
    accuracy.max_evaluations /=
        careful ? tuning::careful_budget_divisor : tuning::coarse_budget_divisor;
    const reliability::Analysis analysis = analyse(variables, accuracy, key);
    evaluations_ += analysis.evaluations;
    return {analysis.pf};
  }

 private:
  reliability::Analysis analyse(const Variables& variables, const reliability::Accuracy& accuracy,
                                random::Key key) {
    reliability::FunctionLimitState limit_state(std::cref(expression_),
                                                joint_of(study_, expression_, variables), names_);
    return reliability::analyse(limit_state, study_.solver.method, accuracy, key);
  }

  const Study& study_;
  std::vector<std::string> names_;
  reliability::Expression expression_;
};

}  // namespace

random::Joint joint_of(const Study& study, const reliability::Expression& expression,
                       const Variables& variables) {
  std::vector<random::Marginal> marginals;
  for (int i = 0; i < static_cast<int>(variables.size()); ++i) {
    const random::Distribution unused{random::Family::constant, variables[i].central_mean()};
    try {
      marginals.emplace_back(expression.uses(i) ? variables[i].distribution() : unused);
    } catch (const std::domain_error& error) {
      throw std::domain_error(fmt::format("variables.{}: {}", variables[i].name, error.what()));
    }
  }
  return random::Joint(marginals, study.correlations);
}

std::unique_ptr<Estimator> expression_estimator(const Study& study) {
  return std::make_unique<ExpressionEstimator>(study);
}

}  // namespace pipebound::planning
