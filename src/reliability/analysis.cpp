#include "pipebound/reliability/analysis.hpp"

#include <stdexcept>

#include "pipebound/random/normal.hpp"
#include "pipebound/reliability/subset_simulation.hpp"
#include "reliability/design_point/exploration.hpp"
#include "reliability/importance/failure_sampler.hpp"
#include "reliability/tuning.hpp"

namespace pipebound::reliability {
namespace {

double value_at_origin(LimitState& limit_state) {
  Lanes g{};
  limit_state.evaluate(Block(limit_state.dimension()), 1, g);
  return g[0];
}

Analysis sample(const Strata& strata, Method method, int directions, const Accuracy& accuracy,
                std::int64_t first_size, Key key) {
  const Round round = refine(strata, accuracy, first_size, key.with(method));
  Estimate pf = round.totals[0];
  pf.value = std::clamp(pf.value, 0.0, 1.0);
  return {pf, method, directions, round.evaluations};
}

Strata only(std::unique_ptr<Sampler> sampler) {
  Strata strata;
  strata.push_back(std::move(sampler));
  return strata;
}

Analysis by_lines(LimitState& limit_state, const std::vector<Seed>& seeds, const Accuracy& accuracy,
                  Key key) {
  return sample(line_families(limit_state, seeds), Method::line_sampling,
                static_cast<int>(seeds.size()), accuracy, tuning::first_line_blocks * lanes, key);
}

Analysis by_importance(LimitState& limit_state, const std::vector<Seed>& seeds,
                       const Accuracy& accuracy, Key key) {
  return sample(only(failure_integrator(limit_state, seeds)), Method::importance_sampling,
                static_cast<int>(seeds.size()), accuracy, tuning::first_importance_blocks * lanes,
                key);
}

Analysis by_monte_carlo(LimitState& limit_state, const Accuracy& accuracy, Key key) {
  const Strata strata = only(failure_integrator(limit_state, {}));
  return sample(strata, Method::monte_carlo, 0, accuracy, tuning::first_plain_blocks * lanes, key);
}

Analysis by_form(LimitState& limit_state) {
  // Seen from inside the failed region, the design point is that of safety.
  const bool origin_fails = value_at_origin(limit_state) <= 0;
  class Mirrored : public LimitState {
   public:
    explicit Mirrored(LimitState& inner) : inner_(inner) {}
    [[nodiscard]] int dimension() const override { return inner_.dimension(); }
    void evaluate(const Block& u, LaneMask wanted, Lanes& g) override {
      inner_.evaluate(u, wanted, g);
      for (double& value : g) value = -value;
    }

   private:
    LimitState& inner_;
  } mirrored(limit_state);

  const Exploration found =
      follow_gradient(origin_fails ? mirrored : limit_state, tuning::form_tolerance);
  if (!found.found_failure) {
    throw std::domain_error(
        "FORM found no design point: the limit state has no usable gradient, or none within 16 "
        "standard deviations; use solver.method = \"auto\"");
  }
  const double index = found.seeds[0].centre.norm();
  const double pf = random::normal_cdf(origin_fails ? index : -index);
  return {{pf, 0, Status::approximate}, Method::form, 1, found.evaluations + 1};
}

Analysis by_exploring(LimitState& limit_state, Method method, const Accuracy& accuracy, Key key) {
  auto subset = std::make_unique<SubsetSimulation>(limit_state, accuracy.floor, key.with(100));
  const auto by_subsets = [&](const Accuracy& budget) {
    return sample(only(std::move(subset)), Method::subset_simulation, 0, budget,
                  SubsetSimulation::first_size, key);
  };
  if (method == Method::subset_simulation) return by_subsets(accuracy);

  const double rough = subset->pilot_estimate();
  const std::int64_t pilot_cost = subset->evaluations();
  const Exploration found = explore(limit_state, subset->pilot_failures(), key.with(101));
  // A pilot run is seldom out by a factor of 10, and a sampler that has lost a region often is.
  const auto checked = [&](Analysis analysis) {
    if (analysis.pf.value < tuning::lost_region_ratio * rough && rough > accuracy.floor)
      analysis.pf.status = Status::missed;
    return analysis;
  };
  const auto is_good = [](const Analysis& analysis) {
    return analysis.pf.status != Status::missed;
  };

  Accuracy budget = accuracy;
  if (method == Method::automatic) budget.max_evaluations /= tuning::budget_parts;
  std::vector<Analysis> tried;
  if (method != Method::importance_sampling) {
    tried.push_back(checked(by_lines(limit_state, found.seeds, budget, key)));
  }
  if (tried.empty() || (method == Method::automatic && !is_good(tried.back()))) {
    tried.push_back(checked(by_importance(limit_state, found.seeds, budget, key)));
  }
  if (method == Method::automatic && !is_good(tried.back())) {
    budget.max_evaluations *= 2;
    tried.push_back(by_subsets(budget));
    tried.back().evaluations -= pilot_cost;
  }

  // If none met the target, take the closest of those that do not fall far short of the last.
  Analysis best = tried.back();
  std::int64_t evaluations = pilot_cost + found.evaluations;
  for (const Analysis& other : tried) {
    evaluations += other.evaluations;
    const bool closer = other.pf.se * best.pf.value < best.pf.se * other.pf.value;
    const bool agrees =
        other.pf.value >= tried.back().pf.value - tuning::agreement_sigmas * tried.back().pf.se;
    if (!is_good(best) && closer && agrees) best = other;
  }
  best.evaluations = evaluations;
  return best;
}

}  // namespace

Analysis analyse(LimitState& limit_state, Method method, const Accuracy& accuracy, Key key) {
  if (limit_state.dimension() == 0) {
    return {accuracy.judged({value_at_origin(limit_state) <= 0 ? 1.0 : 0.0, 0}), method, 0, 1};
  }
  if (method == Method::form) return by_form(limit_state);
  if (method == Method::monte_carlo) return by_monte_carlo(limit_state, accuracy, key);
  return by_exploring(limit_state, method, accuracy, key);
}

Analysis analyse(const Function& function, const std::vector<random::Distribution>& variables,
                 const std::vector<random::Correlation>& correlations, Method method,
                 const Accuracy& accuracy, std::uint64_t seed) {
  const std::vector<random::Marginal> marginals(variables.begin(), variables.end());
  FunctionLimitState limit_state(function, random::Joint(marginals, correlations));
  return analyse(limit_state, method, accuracy, Key(seed));
}

}  // namespace pipebound::reliability
