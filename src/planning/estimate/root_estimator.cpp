#include "pipebound/reliability/analysis.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/estimate/failure_by.hpp"
#include "planning/estimate/tuning.hpp"
#include "reliability/line_sampling/fitted_lines.hpp"
#include "reliability/line_sampling/ridges.hpp"

namespace pipebound::planning {
namespace {

using reliability::Method;

using Seeds = std::vector<reliability::Seed>;

/// By fitted lines, or empty if they do not suit the limit state. Adds the evaluations taken.
std::optional<Estimate> by_fitted_lines(FailureBy& limit_state, const Seeds& regions,
                                        const reliability::Accuracy& accuracy, random::Key key,
                                        std::int64_t& evaluations) {
  reliability::Strata strata;
  const auto& lines = strata.emplace_back(fitted_lines(limit_state, regions, evaluations));
  if (!lines) return std::nullopt;
  std::optional<Estimate> pf;
  constexpr std::int64_t pilot_size = tuning::root_fit_blocks * lanes;
  constexpr std::int64_t size = tuning::root_blocks * lanes;
  const Estimate pilot = lines->run(pilot_size, key.with(0))[0];
  if (reliability::is_well_fitted(pilot, pilot_size)) {
    // Usually the pilot run is itself well within the target, so the least fresh run will do.
    if (pilot.se <= tuning::root_fit_margin * accuracy.tolerance(pilot.value))
      pf = accuracy.judged(lines->run(size, key.with(1))[0]);
    if (!pf || pf->status == reliability::Status::missed)
      pf = refine(strata, accuracy, tuning::root_refit_blocks * lanes, key.with(2)).totals[0];
  }
  evaluations += lines->evaluations();
  return pf;
}

/// One run of a fixed size. Roots move smoothly with the point, so their noise cancels between
/// points.
double by_few_lines(FailureBy& limit_state, const Seeds& regions, bool careful, random::Key key,
                    std::int64_t& evaluations) {
  if (const auto lines = fitted_lines(limit_state, regions, evaluations)) {
    const std::int64_t size =
        (careful ? tuning::careful_root_blocks : tuning::root_fit_blocks) * lanes;
    const Estimate pf = lines->run(size, key)[0];
    evaluations += lines->evaluations();
    if (reliability::is_well_fitted(pf, size)) return pf.value;
  }
  const std::int64_t size = (careful ? tuning::careful_root_blocks : tuning::root_blocks) * lanes;
  double sum = 0;
  for (const auto& family : line_families(limit_state, distinct_seeds(regions))) {
    sum += family->run(size, key)[0].value;
    evaluations += family->evaluations();
  }
  return sum;
}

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
      const auto regions = known_regions(limit_state, evaluations_);
      if (regions.empty()) {
        const auto analysis = analyse(model, quantity.time, key);
        values.push_back({analysis.pf.value});
        evaluations_ += analysis.evaluations;
      } else {
        values.push_back({by_few_lines(limit_state, regions, careful, key, evaluations_)});
      }
    }
    return values;
  }

 private:
  /// The built-in models' regions are known, so they need no exploring. Empty if they do.
  Seeds known_regions(const FailureBy& limit_state, std::int64_t& evaluations) const {
    const Method method = study_.solver.method;
    const bool known = (method == Method::automatic || method == Method::line_sampling) &&
                       defect_groups_.model() != pipe::Model::custom && limit_state.dimension() > 0;
    return known ? limit_state.regions(evaluations) : Seeds{};
  }

  [[nodiscard]] reliability::Analysis analyse(const DefectModel& model, double time,
                                              random::Key key) const {
    FailureBy limit_state(model, time);
    const reliability::Accuracy accuracy = study_.solver.accuracy(false);
    std::int64_t evaluations = 0;
    const auto regions = known_regions(limit_state, evaluations);
    if (regions.empty())
      return reliability::analyse(limit_state, study_.solver.method, accuracy, key);

    Seeds seeds = distinct_seeds(regions);
    auto pf = by_fitted_lines(limit_state, regions, accuracy, key.with(-1), evaluations);
    if (!pf) {
      add_ridge_seeds(outlying_roots(limit_state, seeds[0], evaluations), seeds);
      const auto round = refine(line_families(limit_state, seeds), accuracy,
                                tuning::root_blocks * lanes, key, tuning::longest_root_leap);
      pf = round.totals[0];
      evaluations += round.evaluations;
    }
    pf->value = std::clamp(pf->value, 0.0, 1.0);
    return {*pf, Method::line_sampling, static_cast<int>(seeds.size()), evaluations};
  }

  const Study& study_;
  DefectGroups defect_groups_;
};

}  // namespace

std::unique_ptr<Estimator> root_estimator(const Study& study, pipe::Model model) {
  return std::make_unique<RootEstimator>(study, model);
}

}  // namespace pipebound::planning
