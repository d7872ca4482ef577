#include "pipebound/reliability/subset_simulation.hpp"

#include <algorithm>

#include "pipebound/random/draws.hpp"
#include "reliability/kernels.hpp"
#include "reliability/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// Each level keeps about one sample in this many, and each chain is this long.
constexpr int chain_length = 8;
constexpr int smallest_population = chain_length * lanes;

}  // namespace

struct SubsetSimulation::Population {
  Eigen::MatrixXd points;
  std::vector<double> values;

  Population(int dimension, int size) : points(dimension, size), values(size) {}

  [[nodiscard]] int size() const { return static_cast<int>(values.size()); }

  void put(int first, const Block& u, const Lanes& g) {
    for (int lane = 0; lane < lanes; ++lane) {
      values[first + lane] = g[lane];
      for (int j = 0; j < points.rows(); ++j) points(j, first + lane) = u[j][lane];
    }
  }

  [[nodiscard]] std::vector<int> at_or_below(double threshold) const {
    std::vector<int> members;
    for (int i = 0; i < size(); ++i) {
      if (values[i] <= threshold) members.push_back(i);
    }
    return members;
  }

  [[nodiscard]] double fraction(double threshold) const {
    return static_cast<double>(at_or_below(threshold).size()) / size();
  }

  /// The next level's threshold. On a plateau it is the first value below, if there is one.
  [[nodiscard]] double next_threshold() const {
    std::vector<double> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    auto chosen = sorted.begin() + size() / chain_length;
    while (chosen != sorted.begin() && *chosen == sorted.back()) --chosen;
    return *chosen;
  }
};

SubsetSimulation::SubsetSimulation(LimitState& limit_state, double floor, Key key)
    : limit_state_(limit_state) {
  Population population = draw(2 * smallest_population, key);
  double step = tuning::first_chain_step;
  while (levels_.size() < tuning::most_subset_levels &&
         pilot_estimate_ > tuning::subset_floor_share * floor) {
    Level level{population.next_threshold(), step};
    const double kept = population.fraction(level.threshold);
    if (level.threshold <= 0 || kept == 1) break;
    pilot_estimate_ *= kept;
    double accepted = 0;
    for (int trial = 0;
         trial < tuning::most_step_trials && accepted < 0.5 * tuning::best_acceptance; ++trial) {
      level.step = step;
      accepted = multiply(population, level, key.with(levels_.size() + 1, trial));
      step = std::min(
          step * std::max(accepted / tuning::best_acceptance, tuning::least_step_factor), 1.0);
    }
    levels_.push_back(level);
  }
  pilot_estimate_ *= population.fraction(0);
  pilot_failures_ = population.points(Eigen::all, population.at_or_below(0));
}

SubsetSimulation::Population SubsetSimulation::draw(int size, Key key) {
  const int dimension = limit_state_.dimension();
  Population population(dimension, size);
  random::Draws draws(dimension, key, random::Sequence::independent);
  Block u(dimension);
  Lanes g{};
  for (int first = 0; first < size; first += lanes) {
    draws.next_normal(u);
    limit_state_.evaluate(u, all_lanes, g);
    population.put(first, u, g);
  }
  evaluations_ += size;
  return population;
}

double SubsetSimulation::multiply(Population& population, const Level& level, Key key) {
  const int dimension = limit_state_.dimension();
  const int chains = population.size() / chain_length;
  const std::vector<int> members = population.at_or_below(level.threshold);
  const double spacing = static_cast<double>(members.size()) / chains;
  Population next(dimension, population.size());
  random::Draws draws(dimension, key, random::Sequence::independent);
  Block u(dimension);
  Block proposal(dimension);
  Lanes g{};
  Lanes proposed{};
  int accepted = 0;
  for (int first = 0; first < chains; first += lanes) {
    for (int lane = 0; lane < lanes; ++lane) {
      const auto place = static_cast<std::size_t>((first + lane + key.uniform()) * spacing);
      const int start = members[std::min(place, members.size() - 1)];
      g[lane] = population.values[start];
      for (int j = 0; j < dimension; ++j) u[j][lane] = population.points(j, start);
    }
    for (int move = 0; move < chain_length; ++move) {
      // This proposal leaves the standard normal unchanged, so only the level can reject it.
      draws.next_normal(proposal);
      for (int j = 0; j < dimension; ++j) {
        for (double& value : proposal[j]) value *= level.step;
        kernel().add_scaled(std::sqrt(1 - level.step * level.step), u[j], proposal[j]);
      }
      limit_state_.evaluate(proposal, all_lanes, proposed);
      for (int lane = 0; lane < lanes; ++lane) {
        if (proposed[lane] > level.threshold) continue;
        ++accepted;
        g[lane] = proposed[lane];
        for (int j = 0; j < dimension; ++j) u[j][lane] = proposal[j][lane];
      }
      next.put(move * chains + first, u, g);
    }
  }
  evaluations_ += population.size();
  population = std::move(next);
  return static_cast<double>(accepted) / population.size();
}

double SubsetSimulation::run_once(int size, Key key) {
  Population population = draw(size, key);
  double probability = 1;
  for (std::size_t i = 0; i < levels_.size(); ++i) {
    probability *= population.fraction(levels_[i].threshold);
    if (probability == 0) return 0;
    multiply(population, levels_[i], key.with(i + 1));
  }
  return probability * population.fraction(0);
}

std::vector<Estimate> SubsetSimulation::run(std::int64_t size, Key key) {
  const std::int64_t multiple = (size + first_size - 1) / first_size;
  const std::int64_t runs =
      (multiple + tuning::largest_subset_multiple - 1) / tuning::largest_subset_multiple;
  const auto population = static_cast<int>(multiple / runs) * smallest_population;
  Lanes sums{};
  for (int replicate = 0; replicate < random::replicates; ++replicate) {
    for (int i = 0; i < runs; ++i) sums[replicate] += run_once(population, key.with(replicate, i));
  }
  return {from_replicates(sums, runs * random::replicates)};
}

}  // namespace pipebound::reliability
