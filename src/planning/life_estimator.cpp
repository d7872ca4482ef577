#include <algorithm>
#include <bit>
#include <stdexcept>

#include "planning/estimator.hpp"
#include "planning/risk_sample.hpp"
#include "planning/steering.hpp"
#include "planning/totals.hpp"

namespace pipebound::planning {
namespace {

using random::Key;
using reliability::Accuracy;
using reliability::Round;

constexpr int prior_samples = 1 << 18;

Round empty_round(const Timeline& timeline) {
  return {std::vector<Estimate>(output::first_window + timeline.windows.size()), {}};
}

class LifeEstimator : public Estimator {
 public:
  LifeEstimator(const Study& study, pipe::Model model) : study_(study), population_(study, model) {}

  Answer estimate(const Variables& variables, const Question& question, Key key) override {
    return in_parts(question, parts(variables, question, key), [&](const Question& part, int i) {
      return estimate_together(variables, part, key.with(i));
    });
  }

  /// A search follows a sample of a long tally, drawn by each group's part in the risk at any of
  /// the points. Final estimates always take every group.
  void prepare_sketches(const std::vector<Variables>& points, const Question& question,
                        Key key) override {
    constexpr double quick_size = 40;
    constexpr double careful_size = 256;
    const Timeline timeline(study_, question);
    const Totals all(population_, timeline);
    repaired_at_once_ = all.repaired_at_once();
    quick_sample_ = careful_sample_ = all.members();
    if (all.members().size() <= 4) return;

    std::vector<Round> pilots;
    pilots.reserve(points.size());
    for (const Variables& variables : points)
      pilots.push_back(sketch_round(variables, timeline, all.members(), key, 1));
    quick_sample_ = sample_by_risk(all.members(), pilots, quick_size);
    careful_sample_ = sample_by_risk(all.members(), pilots, careful_size);
  }

  [[nodiscard]] double doubt() const override { return is_sampled() ? 0.4 : 0; }

  std::vector<double> sketch(const Variables& variables, const Question& question, Key key,
                             bool careful) override {
    const Timeline timeline(study_, question);
    const std::vector<Member>& sample = careful ? careful_sample_ : quick_sample_;
    const Totals totals(population_, timeline, sample, repaired_at_once_);
    Round round = sketch_round(variables, timeline, sample, key, careful && !is_sampled() ? 4 : 1);
    if (!study_.observations.empty()) {
      const Timeline before(study_, {});
      const double evidence =
          sketch_round(variables, before, sample, key, 4).totals[output::likelihood].value;
      for (Estimate& total : round.totals) total.value /= std::max(evidence, 1e-300);
    }
    return values_of(totals.values(round));
  }

 private:
  [[nodiscard]] bool is_sampled() const { return quick_sample_.size() < careful_sample_.size(); }

  /// One line serves many times, but not those at which Pf is far smaller: it would be aimed
  /// elsewhere. So times go together while Pf stays within a factor, under the last of them.
  std::vector<double> parts(const Variables& variables, const Question& question, Key key) {
    constexpr double widest_ratio = 20;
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
        population_.groups().size() > 8 ||
        study_.solver.method == reliability::Method::monte_carlo) {
      return part_of;
    }
    std::sort(history.quantities.begin(), history.quantities.end(),
              [](const Quantity& a, const Quantity& b) { return a.time > b.time; });
    prepare_sketches({variables}, history, key);
    const std::vector<double> rough = sketch(variables, history, key.with(-1), false);
    // Lines are steered by a gamma process's growth over the whole span, which says little of
    // how far it had got much earlier.
    const bool jumps = study_.growth.law == pipe::GrowthLaw::gamma_process;
    const double floor = study_.solver.accuracy(!question.schedule.times.empty()).floor;
    for (std::size_t i = 0, head = 0; i < rough.size(); ++i) {
      if (jumps || widest_ratio * std::max(rough[i], 0.01 * floor) < rough[head]) head = i;
      for (std::size_t q = 0; q < quantities.size(); ++q) {
        if (quantities[q].counts_failures() && quantities[q].time == history.quantities[i].time) {
          part_of[q] = history.quantities[head].time;
        }
      }
    }
    return part_of;
  }

  [[nodiscard]] std::unique_ptr<reliability::Sampler> sampler(const Variables& variables,
                                                              const Timeline& timeline,
                                                              const Member& member, Key key,
                                                              Answer& effort) const {
    using reliability::Method;
    auto life = std::make_shared<Life>(
        DefectModel(population_, *member.group, variables, timeline.span), timeline);
    life->learn_prior(prior_samples, key);
    const Method method = study_.solver.method;
    const bool plain = method == Method::monte_carlo;
    auto mixture = plain ? reliability::Mixture(Eigen::VectorXd::Zero(life->model().dimension()))
                         : steer(*life, effort.evaluations);
    reliability::LineRule rule = plain ? reliability::plain_sampling : reliability::LineRule{};
    if (method == Method::importance_sampling) rule.nodes = 1;
    effort.method = rule.nodes == 1 ? method : Method::line_sampling;
    effort.directions = plain ? 0 : std::max(effort.directions, mixture.size());
    return std::make_unique<reliability::LineIntegrator>(life, std::move(mixture), rule,
                                                         member.weight);
  }

  /// The prior mean of the observations' likelihood, which every posterior is divided by.
  [[nodiscard]] Estimate evidence(const Variables& variables, Key key, Answer& effort) const {
    const Timeline before(study_, {});
    reliability::Strata strata;
    strata.push_back(sampler(variables, before, {population_.groups().data(), 1}, key, effort));
    const auto tolerances = [&](const Round& round) {
      std::vector<double> limits(round.totals.size(), HUGE_VAL);
      limits[output::likelihood] =
          0.4 * study_.solver.target_cov * round.totals[output::likelihood].value + 1e-300;
      return reliability::Tolerances{limits};
    };
    const Round round =
        refine(strata, tolerances, {16 * lanes, study_.solver.max_evaluations}, key.with(1));
    effort.evaluations += round.evaluations;
    if (!(round.totals[output::likelihood].value > 1e-100)) {
      throw std::domain_error(
          "the observations are impossible under the deck's prior: check their depths, times and "
          "units");
    }
    return round.totals[output::likelihood];
  }

  [[nodiscard]] Answer estimate_together(const Variables& variables, const Question& question,
                                         Key key) const {
    const Timeline timeline(study_, question);
    const Totals totals(population_, timeline);
    const Accuracy target = timeline.accuracy;
    if (totals.members().empty()) return totals.answer(empty_round(timeline), target);

    Answer effort;
    const Estimate divisor =
        study_.observations.empty() ? Estimate{1, 0} : evidence(variables, key, effort);
    Accuracy share = target;
    if (divisor.se > 0) share.target_cov *= 0.9;
    reliability::Strata strata;
    for (const auto& [group, weight, sketch_effort] : totals.members()) {
      strata.push_back(sampler(variables, timeline, {group, weight / divisor.value}, key, effort));
    }
    // A long tally gets the budget of one defect on top of a few rounds of the least size.
    const auto count = static_cast<std::int64_t>(strata.size());
    const reliability::Effort budget{std::max<std::int64_t>(8 * lanes / count, lanes),
                                     target.max_evaluations + count * 32 * lanes};
    Round round = refine(
        strata, [&](const Round& so_far) { return totals.tolerances(so_far, share); }, budget,
        key.with(2));
    for (Estimate& total : round.totals)
      total.se = std::hypot(total.se, total.value * divisor.se / divisor.value);

    Answer answer = totals.answer(round, target);
    answer.method = effort.method;
    answer.directions = effort.directions;
    answer.evaluations += effort.evaluations;
    return answer;
  }

  /// Lines for one quick sketch, shared among the members.
  [[nodiscard]] int sketch_lines(std::size_t members) const {
    const double finer = std::clamp(0.01 / study_.solver.target_cov, 0.25, 4.0);
    const double blocks =
        finer * (study_.observations.empty() ? 8 : 32) / static_cast<double>(members);
    return lanes * static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::ceil(blocks))));
  }

  Round sketch_round(const Variables& variables, const Timeline& timeline,
                     const std::vector<Member>& members, Key key, int multiple) {
    Round round = empty_round(timeline);
    if (members.empty()) return round;
    const int pool =
        study_.is_line() ? std::max(16 * sketch_lines(1), 128 * lanes) : 4 * sketch_lines(1);
    for (std::size_t i = 0; i < members.size(); ++i) {
      Life life(DefectModel(population_, *members[i].group, variables, timeline.span), timeline);
      life.learn_prior(prior_samples / 32, key);
      // Members take different stretches of the lines, so that their errors tend to cancel.
      const int lines = std::min(multiple * members[i].effort * sketch_lines(members.size()), pool);
      const auto& common =
          common_lines_.try_emplace({key.bits(), life.dimension()}, life.dimension(), pool, key)
              .first->second;
      const auto means = common.integrate(life, steer(life, evaluations_),
                                          static_cast<int>(i * lines % pool), lines);
      evaluations_ += static_cast<std::int64_t>(lines) * reliability::LineRule{}.nodes;
      auto& own = round.strata.emplace_back(means.size());
      for (std::size_t j = 0; j < means.size(); ++j) {
        own[j].value = members[i].weight * means[j];
        round.totals[j].value += own[j].value;
      }
    }
    return round;
  }

  const Study& study_;
  Population population_;
  std::map<std::pair<std::uint64_t, int>, reliability::CommonLines> common_lines_;
  std::vector<Member> quick_sample_, careful_sample_;
  int repaired_at_once_ = 0;
};

}  // namespace

std::unique_ptr<Estimator> life_estimator(const Study& study, pipe::Model model) {
  return std::make_unique<LifeEstimator>(study, model);
}

}  // namespace pipebound::planning
