#include "reliability/importance/failure_sampler.hpp"

#include "pipebound/random/normal.hpp"
#include "pipebound/reliability/subset_simulation.hpp"
#include "reliability/design_point/exploration.hpp"
#include "reliability/tuning.hpp"

namespace pipebound::reliability {
namespace {

class FailureIndicator : public Integrand {
 public:
  explicit FailureIndicator(LimitState& limit_state) : limit_state_(limit_state) {}

  [[nodiscard]] int dimension() const override { return limit_state_.dimension(); }
  [[nodiscard]] int outputs() const override { return 1; }
  [[nodiscard]] bool is_probability(int /*output*/) const override { return true; }

  void evaluate(const Block& u, Block& /*work*/, Block& values) const override {
    limit_state_.evaluate(u, all_lanes, values[0]);
    for (double& value : values[0]) value = value <= 0 ? 1 : 0;
  }

 private:
  LimitState& limit_state_;
};

}  // namespace

std::unique_ptr<LineIntegrator> failure_integrator(LimitState& limit_state,
                                                   const std::vector<Seed>& seeds) {
  const auto indicator = std::make_shared<FailureIndicator>(limit_state);
  if (seeds.empty()) {
    return std::make_unique<LineIntegrator>(
        indicator, Mixture(Eigen::VectorXd::Zero(limit_state.dimension())), plain_sampling);
  }
  std::vector<Mixture::Component> components;
  components.reserve(seeds.size());
  for (const Seed& seed : seeds)
    components.push_back({seed.centre, std::sqrt(random::normal_cdf(-seed.centre.norm()))});
  const Mixture mixture(seeds[0].direction, tuning::indicator_origin_share, components,
                        tuning::most_indicator_components);
  return std::make_unique<LineIntegrator>(indicator, mixture, LineRule{1});
}

FailureSampler::FailureSampler(LimitState& limit_state, double floor, Key key) {
  SubsetSimulation subset(limit_state, floor, key.with(-1));
  const Exploration found = explore(limit_state, subset.pilot_failures(), key.with(-2));
  explored_ = subset.evaluations() + found.evaluations;
  auto integrator = failure_integrator(limit_state, found.seeds);
  integrator_ = integrator.get();
  strata_.push_back(std::move(integrator));
}

std::int64_t FailureSampler::refine(const std::function<Tolerances(const Round&)>& tolerances,
                                    std::int64_t max_evaluations, Key key) {
  const Effort effort{tuning::first_importance_blocks * lanes, max_evaluations};
  return explored_ + reliability::refine(strata_, tolerances, effort, key).evaluations;
}

}  // namespace pipebound::reliability
