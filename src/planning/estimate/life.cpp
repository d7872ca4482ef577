#include "planning/estimate/life.hpp"

#include <algorithm>

#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

int nodes_per_line(const Study& study) {
  return study.load.is_yearly && study.tally ? tuning::yearly_listing_nodes
                                             : reliability::LineRule{}.nodes;
}

Life::Life(DefectModel model, const Timeline& timeline)
    : model_(std::move(model)), timeline_(timeline) {
  const Study& study = model_.study();
  const Schedule& schedule = timeline.question.schedule;
  scenario_.burst = model_.defect_groups().burst();
  scenario_.leak_depth = study.leak_depth;
  scenario_.steps = timeline.steps;
  scenario_.windows = timeline.windows;
  scenario_.negligible = std::clamp(tuning::negligible_life * timeline.accuracy.floor,
                                    tuning::least_followed, tuning::always_followed);
  const auto tells_failures_apart = [](const Window& window) {
    return window.counts != Window::Counts::failures;
  };
  if (timeline.question.asks(Quantity::Kind::cost) ||
      std::any_of(timeline.windows.begin(), timeline.windows.end(), tells_failures_apart))
    scenario_.costs = &study.costs;
  scenario_.failure_costs = model_.group().failure_costs;
  scenario_.log_discount = -std::log1p(study.costs.discount_rate);
  if (const YearlyPressure* yearly = model_.yearly_pressure())
    scenario_.yearly_pressure = &yearly->exceedance;
  scenario_.survived = model_.survived();
  if (!schedule.times.empty()) {
    scenario_.technique = &study.techniques.at(schedule.technique);
    scenario_.criterion = model_.defect_groups().criterion(model_.group(), schedule.rule);
    if (scenario_.technique->length_sd > 0)
      length_errors_ = static_cast<int>(schedule.times.size());
  }
  if (pipe::has_jumps(study.growth.law) && timeline.steps.size() > 1)
    gamma_path_.emplace(study.growth.shape_rate, timeline.steps);
  first_length_error_ = model_.dimension() + (gamma_path_ ? gamma_path_->dimension() : 0);
  // Steps beyond the horizon serve only the observations.
  std::erase_if(scenario_.steps,
                [&](const Step& step) { return step.time > timeline.windows[0].to; });
  for (const auto& observation : study.observations) {
    likelihoods_.emplace_back(observation,
                              model_.defect_groups().central_mean(model_.group(), "wall"));
  }
}

int Life::outputs() const {
  return output::first_window + static_cast<int>(timeline_.windows.size());
}

bool Life::is_probability(int row) const {
  const bool can_repair = scenario_.technique != nullptr;
  if (!likelihoods_.empty()) return false;
  if (row < output::first_window)
    return (row == output::repairs && can_repair) || row == condition();
  const Window& window = timeline_.windows[row - output::first_window];
  return window.counts != Window::Counts::cost && window.from < window.to;
}

// With observations, the estimator divides by the whole likelihood instead.
std::optional<int> Life::condition() const {
  return scenario_.survived && likelihoods_.empty() ? std::optional<int>(output::likelihood)
                                                    : std::nullopt;
}

void Life::prepare_workspace(Workspace& work) const {
  const bool has_clocks = !pipe::is_linear(model_.study().growth.law);
  model_.joint().prepare(work.singles);
  work.doubles.resize(has_clocks ? timeline_.steps.size() : 0);
  for (std::size_t k = 0; k < work.doubles.size(); ++k)
    work.doubles[k].fill(model_.clock(timeline_.steps[k].time));
}

std::optional<Lanes> Life::sample(const SingleBlock& u, Workspace& work) const {
  model_.sample(u, work.singles);
  const Singles& birth = work.singles[row::birth];
  Block& clocks = work.doubles;
  if (gamma_path_) return gamma_path_->draw(&u[model_.dimension()], birth, clocks);
  for (std::size_t k = 0; model_.group().is_new && k < clocks.size(); ++k) {
    for (int i = 0; i < lanes; ++i)
      clocks[k][i] = model_.clock(std::max(timeline_.steps[k].time - birth[i], 0.0));
  }
  return std::nullopt;
}

void Life::observed_sizes(const Workspace& work, std::size_t observation, Sizes& sizes) const {
  const double time = model_.study().observations[observation].time;
  Singles age;
  age.fill(static_cast<float>(time));
  Singles clock = age;
  if (!work.doubles.empty()) random::convert(work.doubles[timeline_.step_at(time)], clock);
  kernel().singles.grow(work.singles.data(), age, clock, sizes);
}

void Life::learn_prior(int samples, random::Key key) {
  const auto needs_prior = [](const auto& likelihood) { return likelihood.needs_prior(); };
  if (std::none_of(likelihoods_.begin(), likelihoods_.end(), needs_prior)) return;

  random::Draws draws(dimension(), key, random::Sequence::single_sobol);
  Block u(dimension());
  SingleBlock rounded(dimension());
  Workspace work;
  prepare_workspace(work);
  Sizes sizes{};
  for (int done = 0; done < samples; done += lanes) {
    draws.next_normal(u);
    Lanes weight{};
    for (int j = 0; j < model_.dimension(); ++j) {
      const int variable = model_.joint().variable_of(j);
      if (!deepens(variable) && variable != role::pressure) continue;
      for (int i = 0; i < lanes; ++i) {
        weight[i] += 0.5 * u[j][i] * u[j][i] * (1 - tuning::prior_width * tuning::prior_width);
        u[j][i] *= tuning::prior_width;
      }
    }
    for (double& value : weight) value = std::exp(value);
    for (int j = 0; j < dimension(); ++j) random::convert(u[j], rounded[j]);
    if (const auto path_weight = sample(rounded, work)) {
      for (int i = 0; i < lanes; ++i) weight[i] *= (*path_weight)[i];
    }
    for (std::size_t k = 0; k < likelihoods_.size(); ++k) {
      if (!likelihoods_[k].needs_prior()) continue;
      observed_sizes(work, k, sizes);
      for (int i = 0; i < lanes; ++i) likelihoods_[k].add_prior(sizes.depth[i], weight[i]);
    }
  }
  for (auto& likelihood : likelihoods_) likelihood.finish_prior();
}

void Life::evaluate_singles(const SingleBlock& u, Workspace& work, Block& values) const {
  const std::optional<Lanes> weight = sample(u, work);
  const Paths paths{work.doubles.empty() ? nullptr : work.doubles.data(),
                    length_errors_ > 0 ? &u[first_length_error_] : nullptr};
  kernel().follow(scenario_, work.singles.data(), paths, values.data());
  for (const int window : timeline_.windows_after_dig)
    values[output::first_window + window].fill(0);
  if (likelihoods_.empty() && !weight) return;

  Lanes likelihood;
  likelihood.fill(1);
  if (weight) likelihood = *weight;
  Sizes sizes{};
  for (std::size_t k = 0; k < likelihoods_.size(); ++k) {
    observed_sizes(work, k, sizes);
    for (int i = 0; i < lanes; ++i) likelihood[i] *= likelihoods_[k](sizes.depth[i]);
  }
  if (!scenario_.survived) values[output::likelihood].fill(1);
  for (int row = output::likelihood; row < outputs(); ++row) {
    for (int i = 0; i < lanes; ++i) values[row][i] *= likelihood[i];
  }
}

}  // namespace pipebound::planning
