#include "planning/model/gamma_path.hpp"

#include <Eigen/Core>
#include <cmath>

#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {
namespace {

using Numbers = Eigen::Array<double, lanes, 1>;

random::Marginal gamma_of_shape(double shape) {
  return random::Marginal({random::Family::gamma, shape, std::sqrt(shape)});
}

Lanes mapped(const random::Marginal& marginal, const Singles& u) {
  Lanes x;
  random::convert(u, x);
  marginal.map(x, x);
  return x;
}

void add_steps(const std::vector<std::size_t>& steps, const Block& increments, Numbers& sum) {
  for (const std::size_t k : steps) sum += Numbers::Map(increments[k].data());
}

}  // namespace

GammaPath::GammaPath(double shape_rate, const std::vector<Step>& steps) : intervals_(1) {
  double whole = 0;
  times_.push_back(steps[0].time);
  for (std::size_t k = 1; k < steps.size(); ++k) {
    times_.push_back(steps[k].time);
    const double shape = shape_rate * (times_[k] - times_[k - 1]);
    if (shape < tuning::least_gamma_shape) {
      // A step too short to tabulate is a rounding error apart from the one before, or nearly.
      increments_.emplace_back(random::Distribution{random::Family::constant, shape});
    } else {
      increments_.push_back(gamma_of_shape(shape));
      intervals_.back().steps.push_back(k);
      intervals_.back().shape += shape;
      whole += shape;
    }
    if (steps[k].inspected) intervals_.emplace_back();
  }
  std::erase_if(intervals_, [](const Interval& interval) { return interval.steps.empty(); });
  if (intervals_.size() == 1) intervals_.clear();

  // The shares are Dirichlet distributed with or without a jump, and this is the densities' ratio.
  for (Interval& interval : intervals_) {
    for (std::size_t m = 0; m < jump_shapes.size(); ++m) {
      const double jump = jump_shapes[m];
      interval.gearing[m] =
          std::exp((std::lgamma(whole + jump) - std::lgamma(whole) + std::lgamma(interval.shape) -
                    std::lgamma(interval.shape + jump)) /
                   jump);
    }
  }
}

int GammaPath::dimension() const {
  return static_cast<int>(increments_.size()) + (intervals_.empty() ? 0 : 2);
}

std::optional<Lanes> GammaPath::draw(const Singles* u, const Singles& birth, Block& clocks) const {
  const Singles* per_step = intervals_.empty() ? u : u + 2;
  for (std::size_t k = 0; k < increments_.size(); ++k) {
    Lanes& increment = clocks[k + 1];
    random::convert(per_step[k], increment);
    increments_[k].map(increment, increment);
    Numbers::Map(increment.data()) += 1e-300;  // A small shape's can underflow.
  }
  std::optional<Lanes> weight;
  if (!intervals_.empty()) {
    add_jumps(u[0], u[1], clocks);
    weight = weights(clocks);
  }
  accumulate(birth, clocks);
  return weight;
}

void GammaPath::add_jumps(const Singles& choice, const Singles& size, Block& increments) const {
  static const random::Marginal uniform({random::Family::uniform, 0, 0, 0, 1});
  static const std::array jumps{gamma_of_shape(jump_shapes[0]), gamma_of_shape(jump_shapes[1]),
                                gamma_of_shape(jump_shapes[2])};
  const Lanes chosen = mapped(uniform, choice);
  const std::array sizes{mapped(jumps[0], size), mapped(jumps[1], size), mapped(jumps[2], size)};
  const std::size_t kinds = sizes.size() * intervals_.size();
  for (int i = 0; i < lanes; ++i) {
    const auto kind =
        static_cast<std::size_t>(chosen[i] / tuning::jumping_share * static_cast<double>(kinds));
    if (kind >= kinds) continue;
    const std::vector<std::size_t>& steps = intervals_[kind % intervals_.size()].steps;
    double sum = 0;
    for (const std::size_t k : steps) sum += increments[k][i];
    // Within the interval the steps keep their shares, which are independent of its sum.
    for (const std::size_t k : steps)
      increments[k][i] += increments[k][i] / sum * sizes.at(kind / intervals_.size())[i];
  }
}

Lanes GammaPath::weights(const Block& increments) const {
  Numbers whole = Numbers::Zero();
  for (const Interval& interval : intervals_) add_steps(interval.steps, increments, whole);
  const Numbers per_whole = 1 / whole;
  Numbers ratios = Numbers::Zero();
  for (const Interval& interval : intervals_) {
    Numbers sum = Numbers::Zero();
    add_steps(interval.steps, increments, sum);
    // The floor keeps high powers clear of subnormal numbers, which are slow.
    const auto fourth_power = [&](int m) {
      return (interval.gearing.at(m) * sum * per_whole).max(1e-4).square().square();
    };
    static_assert(jump_shapes == std::array{4, 12, 36});
    ratios += fourth_power(0) + fourth_power(1).cube() + fourth_power(2).cube().cube();
  }
  const auto kinds = static_cast<double>(jump_shapes.size() * intervals_.size());
  Lanes weight;
  Numbers::Map(weight.data()) =
      1 / (1 - tuning::jumping_share + tuning::jumping_share / kinds * ratios);
  return weight;
}

void GammaPath::accumulate(const Singles& birth, Block& clocks) const {
  const std::size_t last = increments_.size();
  for (std::size_t k = 1; k <= last; ++k)
    Numbers::Map(clocks[k].data()) += Numbers::Map(clocks[k - 1].data());
  const Numbers scale = times_[last] / Numbers::Map(clocks[last].data());
  const Numbers born = Eigen::Array<float, lanes, 1>::Map(birth.data()).cast<double>();
  const double latest = born.maxCoeff();
  Numbers at_birth = Numbers::Zero();
  for (std::size_t k = 1; k <= last; ++k) {
    // A new defect starts to grow at the step nearest its birth.
    const double middle = 0.5 * (times_[k - 1] + times_[k]);
    auto clock = Numbers::Map(clocks[k].data());
    if (latest > middle) at_birth = (born > middle).select(clock, at_birth);
    clock = (clock - at_birth) * scale;
  }
}

}  // namespace pipebound::planning
