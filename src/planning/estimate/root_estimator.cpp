#include "pipebound/reliability/analysis.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/estimate/failure_by.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {
namespace {

using reliability::Method;

class RootEstimator : public Estimator {
 public:
  RootEstimator(const Study& study, pipe::Model model)
      : study_(study), defect_groups_(study, model) {}

  Answer estimate(const Variables& variables, const Question& question, random::Key key) override {
    const DefectModel model(defect_groups_, defect_groups_.groups()[0], variables, 0);
    std::vector<double> times;
    for (const Quantity& quantity : question.quantities) times.push_back(quantity.time);
    return in_parts(question, times, [&](const Question& part, int index) {
      const auto analysis = analyse(model, part.horizon(), key.with(index));
      return Answer{std::vector(part.quantities.size(), analysis.pf),
                    {},
                    {},
                    0,
                    analysis.method,
                    analysis.directions,
                    analysis.evaluations};
    });
  }

  std::vector<Estimate> coarse_estimate(const Variables& variables, const Question& question,
                                        random::Key key, bool careful) override {
    const DefectModel model(defect_groups_, defect_groups_.groups()[0], variables, 0);
    std::vector<Estimate> values;
    for (const Quantity& quantity : question.quantities) {
      FailureBy limit_state(model, quantity.time);
      const auto seeds = known_seeds(limit_state, evaluations_);
      Estimate sum;
      for (const auto& family : reliability::line_families(limit_state, seeds)) {
        // Roots move smoothly with the point, so their noise cancels between points.
        sum.value +=
            family
                ->run(careful ? tuning::careful_root_blocks * lanes : tuning::root_blocks * lanes,
                      key)[0]
                .value;
        evaluations_ += family->evaluations();
      }
      if (seeds.empty()) {
        const auto analysis = analyse(model, quantity.time, key);
        sum.value = analysis.pf.value;
        evaluations_ += analysis.evaluations;
      }
      values.push_back(sum);
    }
    return values;
  }

 private:
  /// The built-in models' regions are known, so they need no exploring. Empty if they do.
  std::vector<reliability::Seed> known_seeds(const FailureBy& limit_state,
                                             std::int64_t& evaluations) const {
    const Method method = study_.solver.method;
    const bool known = (method == Method::automatic || method == Method::line_sampling) &&
                       defect_groups_.model() != pipe::Model::custom && limit_state.dimension() > 0;
    return known ? limit_state.seeds(evaluations) : std::vector<reliability::Seed>{};
  }

  [[nodiscard]] reliability::Analysis analyse(const DefectModel& model, double time,
                                              random::Key key) const {
    FailureBy limit_state(model, time);
    const reliability::Accuracy accuracy = study_.solver.accuracy(false);
    std::int64_t evaluations = 0;
    const auto seeds = known_seeds(limit_state, evaluations);
    if (seeds.empty())
      return reliability::analyse(limit_state, study_.solver.method, accuracy, key);

    const auto round = refine(reliability::line_families(limit_state, seeds), accuracy,
                              tuning::root_blocks * lanes, key, tuning::longest_root_leap);
    Estimate pf = round.totals[0];
    pf.value = std::clamp(pf.value, 0.0, 1.0);
    return {pf, Method::line_sampling, static_cast<int>(seeds.size()),
            evaluations + round.evaluations};
  }

  const Study& study_;
  DefectGroups defect_groups_;
};

}  // namespace

std::unique_ptr<Estimator> root_estimator(const Study& study, pipe::Model model) {
  return std::make_unique<RootEstimator>(study, model);
}

}  // namespace pipebound::planning
