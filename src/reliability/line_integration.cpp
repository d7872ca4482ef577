#include "pipebound/reliability/line_integration.hpp"

#include <numeric>

#include "pipebound/random/normal.hpp"
#include "reliability/kernels.hpp"
#include "reliability/mirror.hpp"

namespace pipebound::reliability {
namespace {

/// The random numbers of a block of lines are rows: the uniform that picks each line's component,
/// then a normal for each coordinate, then the nodes along the line. The first coordinate's row is
/// what the nodes are made from.
void draw_lines(random::Draws& draws, int dimension, int nodes, Block& rows) {
  rows.resize(1 + dimension + nodes);
  draws.next_uniform(rows);
  for (int j = 2; j <= dimension; ++j) random::normal_quantile(rows[j], rows[j]);
  for (int k = 0; k < nodes; ++k) {
    Lanes& node = rows[1 + dimension + k];
    node.fill(static_cast<double>(k) / nodes);
    kernel().add_scaled(1.0 / nodes, rows[1], node);
    random::normal_quantile(node, node);
  }
}

/// Sums of the weighted integrand over the nodes of many lines, lane by lane.
class LineSums {
 public:
  LineSums(const Integrand& integrand, const Mixture& mixture)
      : integrand_(integrand),
        mixture_(mixture),
        steered_(mixture.dimension()),
        offsets_(mixture.offsets()),
        mirrors_(steered_, mixture.size()),
        thresholds_(mixture.size() - 1),
        foot_(steered_),
        direction_(steered_),
        u_(integrand.dimension()),
        values_(integrand.outputs()),
        sums_(integrand.outputs()) {
    for (int k = 0; steered_ > 0 && k < mixture.size(); ++k) {
      mirrors_.col(k) = mirror_onto(mixture.direction(k));
    }
    std::partial_sum(mixture.shares().begin(), mixture.shares().end() - 1, thresholds_.begin());
    integrand.prepare(work_);
  }

  /// Calls `observe(u, weight, values)` for each node.
  template <class Observer>
  void add(const Block& rows, int nodes, const Observer& observe) {
    place(rows);
    for (int k = 0; k < nodes; ++k) {
      const Lanes& node = rows[rows.size() - nodes + k];
      kernel().along_own(foot_.data(), direction_.data(), steered_, node, u_.data());
      kernel().mixture_weight(u_.data(), steered_, mixture_.centres().data(), offsets_.data(),
                              mixture_.size(), weight_);
      integrand_.evaluate(u_, work_, values_);
      kernel().accumulate(weight_, values_.data(), integrand_.outputs(), sums_.data());
      kernel().add_scaled(1, weight_, weights_);
      observe(u_, weight_, values_);
    }
    count_ += static_cast<std::int64_t>(nodes) * lanes;
  }

  [[nodiscard]] Estimate mean(int output) const {
    const Estimate direct = from_replicates(sums_[output], count_);
    if (direct.value <= 0.5 || !integrand_.is_probability(output)) return direct;
    Lanes complement = weights_;
    kernel().add_scaled(-1, sums_[output], complement);
    const Estimate rest = from_replicates(complement, count_);
    return {1 - std::clamp(rest.value, 0.0, 1.0), rest.se};
  }

 private:
  void place(const Block& rows) {
    for (int lane = 0; lane < lanes; ++lane) {
      int component = 0;
      for (const double threshold : thresholds_) component += rows[0][lane] > threshold ? 1 : 0;
      const double* centre = mixture_.centres().col(component).data();
      const double* mirror = mirrors_.col(component).data();
      for (int j = 0; j < steered_; ++j) {
        foot_[j][lane] = centre[j];
        direction_[j][lane] = mirror[j];
      }
    }
    if (steered_ > 0) kernel().reflect(&rows[1], steered_, foot_.data(), direction_.data());
    for (int j = steered_; j < integrand_.dimension(); ++j)
      u_[j] = j == 0 ? rows.back() : rows[1 + j];
  }

  Lanes weight_{}, weights_{};
  const Integrand& integrand_;
  const Mixture& mixture_;
  int steered_;
  Eigen::VectorXd offsets_;
  Eigen::MatrixXd mirrors_;
  std::vector<double> thresholds_;
  Block foot_, direction_, u_, work_, values_, sums_;
  std::int64_t count_ = 0;
};

}  // namespace

LineIntegrator::LineIntegrator(std::shared_ptr<const Integrand> integrand, Mixture mixture,
                               LineRule rule, double multiplicity)
    : integrand_(std::move(integrand)),
      mixture_(std::move(mixture)),
      rule_(rule),
      multiplicity_(multiplicity) {}

std::vector<Estimate> LineIntegrator::run(std::int64_t size, Key key) {
  constexpr double points_to_keep = 256;
  constexpr std::int64_t fewest_to_learn_from = 1024;
  adapt();
  const std::int64_t nodes = size * rule_.nodes;
  const bool learning = rule_.adaptive && !scales_.empty() && nodes >= fewest_to_learn_from;
  const int dimension = std::max(integrand_->dimension(), 1);
  const int outputs = integrand_->outputs();

  const auto learn = [&](const Block& u, const Lanes& weight, const Block& values) {
    if (!learning) return;
    Lanes importance;
    kernel().importance(weight, values.data(), scales_.data(), outputs, importance);
    keep_important(u, importance, static_cast<double>(nodes) / points_to_keep);
  };
  random::Draws draws(1 + dimension, key, rule_.sequence);
  LineSums sums(*integrand_, mixture_);
  Block rows;
  for (std::int64_t done = 0; done < size; done += lanes) {
    draw_lines(draws, dimension, rule_.nodes, rows);
    sums.add(rows, rule_.nodes, learn);
  }
  evaluations_ += nodes;

  std::vector<Estimate> means(outputs);
  for (int j = 0; j < outputs; ++j) {
    auto [value, se, status] = sums.mean(j);
    // Plain sampling that has seen nothing knows only that the mean is below about 1/n.
    const bool blind = rule_.sequence == random::Sequence::independent && value == 0;
    if (blind && integrand_->is_probability(j) && integrand_->dimension() > 0) {
      se = 1 / static_cast<double>(nodes);
    }
    means[j] = {multiplicity_ * value, multiplicity_ * se, status};
  }
  return means;
}

void LineIntegrator::focus(const std::vector<Estimate>& own,
                           const std::vector<double>& tolerances) {
  double worst = 0;
  for (std::size_t j = 0; j < own.size(); ++j) worst = std::max(worst, own[j].se / tolerances[j]);
  scales_.resize(own.size());
  double typical = 0;
  for (std::size_t j = 0; j < own.size(); ++j) {
    // An output that is already known far better than the worst needs less say.
    const double say = worst > 0 ? std::max(own[j].se / tolerances[j] / worst, 0.2) : 1;
    scales_[j] = say * multiplicity_ / tolerances[j];
    typical = std::hypot(typical, scales_[j] * own[j].value / multiplicity_);
  }
  for (double& scale : scales_) scale /= std::max(typical, 1e-6);
}

// Systematic resampling, except that a node heavier than the spacing is kept once, with its weight.
void LineIntegrator::keep_important(const Block& u, const Lanes& importance, double spacing) {
  constexpr std::size_t most = 8192;
  for (int lane = 0; lane < lanes; ++lane) {
    if (importance[lane] < spacing) {
      until_next_kept_ -= importance[lane];
      if (until_next_kept_ >= 0) continue;
      until_next_kept_ += spacing;
    }
    if (kept_weights_.size() == most) return;
    kept_weights_.push_back(std::max(importance[lane], spacing));
    for (int j = 0; j < mixture_.dimension(); ++j) kept_points_.push_back(u[j][lane]);
  }
}

void LineIntegrator::adapt() {
  const auto count = static_cast<Eigen::Index>(kept_weights_.size());
  if (count > 0 && mixture_.dimension() > 0) {
    mixture_ = mixture_.adapted(
        Eigen::Map<Eigen::MatrixXd>(kept_points_.data(), mixture_.dimension(), count),
        Eigen::Map<Eigen::VectorXd>(kept_weights_.data(), count));
  }
  kept_points_.clear();
  kept_weights_.clear();
  until_next_kept_ = 0;
}

CommonLines::CommonLines(int dimension, int lines, Key key) : blocks_(lines / lanes) {
  dimension = std::max(dimension, 1);
  random::Draws draws(1 + dimension, key, random::Sequence::single_sobol);
  for (Block& rows : blocks_) draw_lines(draws, dimension, LineRule{}.nodes, rows);
}

std::vector<double> CommonLines::integrate(const Integrand& integrand, const Mixture& mixture,
                                           int first, int lines) const {
  LineSums sums(integrand, mixture);
  for (int block = first / lanes; block < (first + lines) / lanes; ++block) {
    sums.add(blocks_.at(block), LineRule{}.nodes, [](const auto&... /*node*/) {});
  }
  std::vector<double> means(integrand.outputs());
  for (int j = 0; j < integrand.outputs(); ++j) means[j] = sums.mean(j).value;
  return means;
}

}  // namespace pipebound::reliability
