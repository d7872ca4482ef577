#include <algorithm>
#include <stdexcept>

#include "planning/estimate/coarse_life_estimates.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/estimate/life_sampling.hpp"
#include "planning/estimate/survivors.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {
namespace {

using random::Key;
using reliability::Accuracy;
using reliability::Round;

class LifeEstimator : public Estimator {
 public:
  LifeEstimator(const Study& study, pipe::Model model, const std::vector<Dig>& digs)
      : study_(study), defect_groups_(study, model, digs) {}

  Answer estimate(const Variables& variables, const Question& question, Key key) override {
    return in_parts(question, parts(variables, question, key), [&](const Question& part, int i) {
      return estimate_together(variables, part, key.with(i));
    });
  }

  void prepare_search(const std::vector<Variables>& points, const Question& question,
                      Key key) override {
    coarse_.prepare(points, question, key, evaluations_);
  }

  [[nodiscard]] double noise_margin() const override { return coarse_.noise_margin(); }

  std::vector<Estimate> coarse_estimate(const Variables& variables, const Question& question,
                                        Key key, bool careful) override {
    return coarse_.coarse_estimate(variables, question, key, careful, evaluations_);
  }

  reliability::Reweighter reweighter(const random::Box& box, const std::vector<bool>& wanted,
                                     const Question& question, Key key) override {
    return coarse_.reweighter(box, wanted, question, key, evaluations_);
  }

 private:
  /// One line serves many times, but not those at which Pf is far smaller: its design point lies
  /// elsewhere. So times go together while Pf stays within a factor, under the last of them.
  std::vector<double> parts(const Variables& variables, const Question& question, Key key) {
    const auto& quantities = question.quantities;
    std::vector<double> part_of(quantities.size(), question.horizon());
    Question history{question.schedule};
    for (const Quantity& quantity : quantities) {
      if (quantity.counts_failures())
        history.quantities.push_back({Quantity::Kind::failures, quantity.time});
    }
    const auto is_earlier = [&](const Quantity& quantity) {
      return quantity.time < question.horizon();
    };
    if (std::none_of(history.quantities.begin(), history.quantities.end(), is_earlier) ||
        defect_groups_.groups().size() > tuning::most_groups_in_parts ||
        study_.solver.method == reliability::Method::monte_carlo) {
      return part_of;
    }
    std::sort(history.quantities.begin(), history.quantities.end(),
              [](const Quantity& a, const Quantity& b) { return a.time > b.time; });
    prepare_search({variables}, history, key);
    const std::vector<double> rough =
        values_of(coarse_estimate(variables, history, key.with(-1), false));
    // The importance density follows a gamma process's growth over the whole span, which says
    // little of how far it had got much earlier.
    const bool jumps = pipe::has_jumps(study_.growth.law);
    const double floor = study_.solver.accuracy(!question.schedule.times.empty()).floor;
    for (std::size_t i = 0, head = 0; i < rough.size(); ++i) {
      if (jumps ||
          tuning::widest_pf_ratio * std::max(rough[i], tuning::irrelevant_of_floor * floor) <
              rough[head])
        head = i;
      for (std::size_t q = 0; q < quantities.size(); ++q) {
        if (quantities[q].counts_failures() && quantities[q].time == history.quantities[i].time) {
          part_of[q] = history.quantities[head].time;
        }
      }
    }
    return part_of;
  }

  /// The prior mean of the observations' likelihood, which every posterior is divided by.
  [[nodiscard]] Estimate marginal_likelihood(const Variables& variables, Key key,
                                             Answer& effort) const {
    LifeSampling sampling(defect_groups_, {});
    sampling.add(variables, {defect_groups_.groups().data(), 1}, key);
    const auto tolerances = [&](const Round& round) {
      std::vector<double> limits(round.totals.size(), HUGE_VAL);
      limits[output::likelihood] = tuning::likelihood_error * study_.solver.target_cov *
                                       round.totals[output::likelihood].value +
                                   1e-300;
      return reliability::Tolerances{limits};
    };
    const Round round =
        refine(sampling.strata(), tolerances,
               {tuning::likelihood_blocks * lanes, study_.solver.max_evaluations}, key.with(1));
    effort.evaluations += round.evaluations;
    sampling.account(effort);
    if (!(round.totals[output::likelihood].value > 1e-100)) {
      throw std::domain_error(
          std::string("the observations are impossible under the deck's prior") +
          (study_.load.survived ? " and load.survived" : "") +
          ": check their depths, times and units");
    }
    return round.totals[output::likelihood];
  }

  [[nodiscard]] Answer estimate_together(const Variables& variables, const Question& question,
                                         Key key) const {
    LifeSampling sampling(defect_groups_, question);
    const Totals totals(defect_groups_, sampling.timeline());
    const Accuracy target = sampling.timeline().accuracy;
    if (totals.members().empty()) return totals.answer(empty_round(sampling.timeline()), target);

    Answer effort;
    const Estimate divisor =
        study_.observations.empty() ? Estimate{1, 0} : marginal_likelihood(variables, key, effort);
    Accuracy share = target;
    if (divisor.se > 0) share.target_cov *= tuning::posterior_error;
    for (const auto& [group, weight] : totals.members())
      sampling.add(variables, {group, weight / divisor.value}, key);
    Round round = sampling.refine(
        [&](const Round& so_far) { return totals.tolerances(so_far, share); }, key.with(2));
    if (study_.load.survived && study_.observations.empty())
      check_survival(totals.members(), round);
    for (Estimate& total : round.totals)
      total.se = std::hypot(total.se, total.value * divisor.se / divisor.value);

    Answer answer = totals.answer(round, target);
    answer.directions = effort.directions;
    answer.evaluations += effort.evaluations;
    sampling.account(answer);
    return answer;
  }

  const Study& study_;
  DefectGroups defect_groups_;
  CoarseLifeEstimates coarse_{defect_groups_};
};

}  // namespace

std::unique_ptr<Estimator> life_estimator(const Study& study, pipe::Model model,
                                          const std::vector<Dig>& digs) {
  return std::make_unique<LifeEstimator>(study, model, digs);
}

}  // namespace pipebound::planning
