#include "pipebound/reliability/line_integration.hpp"

#include "reliability/importance/line_sums.hpp"
#include "reliability/importance/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// Deals a run of lines to the components in order: line i of n chooses (i + shift)/n, with one
/// uniform shift for each of the independent runs that share a block. Every component then gets its
/// due to within a line, and the lanes of a block mostly lead like lives, which is quicker.
class Choices {
 public:
  Choices(std::int64_t lines, int runs, Key key)
      : step_(static_cast<double>(lanes) / static_cast<double>(lines)) {
    const double stride = step_ * runs / lanes;
    for (int lane = 0; lane < lanes; ++lane) {
      choice_[lane] =
          lane < runs ? key.with(lane).uniform() * stride - step_ : choice_[lane - runs] + stride;
    }
  }

  const Lanes& next() {
    for (double& choice : choice_) choice += step_;
    return choice_;
  }

 private:
  Lanes choice_{};
  double step_;
};

}  // namespace

void Integrand::prepare_workspace(Workspace& work) const {
  work.point.resize(dimension());
  work.doubles.clear();
  prepare(work.doubles);
}

void Integrand::evaluate_singles(const SingleBlock& u, Workspace& work, Block& values) const {
  for (std::size_t j = 0; j < work.point.size(); ++j) random::convert(u[j], work.point[j]);
  evaluate(work.point, work.doubles, values);
}

LineIntegrator::LineIntegrator(std::shared_ptr<const SingleIntegrand> integrand, Mixture mixture,
                               LineRule rule, double multiplicity)
    : integrand_(std::move(integrand)),
      mixture_(std::move(mixture)),
      rule_(rule),
      multiplicity_(multiplicity) {}

std::vector<Estimate> LineIntegrator::run(std::int64_t size, Key key) {
  adapt();
  const std::int64_t nodes = size * rule_.nodes;
  const bool learning = rule_.adaptive && !scales_.empty() && nodes >= tuning::fewest_to_learn_from;
  const int outputs = integrand_->outputs();

  if (watcher_ != nullptr)
    watcher_->begin(multiplicity_ / static_cast<double>(nodes), key.with(-2));
  const auto learn = [&](const SingleBlock& u, const Lanes& weight, const Block& values) {
    if (watcher_ != nullptr) watcher_->see(u, weight, values);
    if (!learning) return;
    Lanes importance;
    kernel().importance(weight, values.data(), scales_.data(), outputs, importance);
    keep_important(u, importance, static_cast<double>(nodes) / tuning::points_to_keep);
  };
  LineDraws draws(integrand_->dimension(), rule_, key);
  Choices choices(size, random::replicates, key.with(-1));
  LineSums sums(*integrand_, mixture_);
  DrawnLines drawn;
  for (std::int64_t done = 0; done < size; done += lanes) {
    draws.next(drawn);
    sums.add(choices.next(), drawn, learn);
  }
  evaluations_ += nodes;

  last_means_.resize(outputs);
  std::vector<Estimate> means = sums.means(last_means_);
  for (int j = 0; j < outputs; ++j) {
    auto [value, se, status] = means[j];
    last_means_[j] = value;
    // Plain sampling that has seen nothing knows only that the mean is below about 1/n.
    const bool blind = rule_.sequence == random::Sequence::independent && value == 0;
    if (blind && integrand_->is_probability(j) && integrand_->dimension() > 0) {
      se = 1 / static_cast<double>(nodes);
    }
    means[j] = {multiplicity_ * value, multiplicity_ * se, status};
  }
  return means;
}

void LineIntegrator::focus(const std::vector<Estimate>& sums,
                           const std::vector<double>& tolerances) {
  // A stratum that sat out the first round goes by its stand-in's means.
  for (std::size_t j = last_means_.size(); j < sums.size(); ++j)
    last_means_.push_back(sums[j].value / multiplicity_);
  double worst = 0;
  for (std::size_t j = 0; j < sums.size(); ++j) worst = std::max(worst, sums[j].se / tolerances[j]);
  scales_.resize(sums.size());
  double typical = 0;
  for (std::size_t j = 0; j < sums.size(); ++j) {
    // An output that is already known far better than the worst needs less say.
    const double say =
        worst > 0 ? std::max(sums[j].se / tolerances[j] / worst, tuning::least_say) : 1;
    scales_[j] = say * multiplicity_ / tolerances[j];
    typical = std::hypot(typical, scales_[j] * sums[j].value / multiplicity_);
  }
  const std::optional<int> condition = integrand_->condition();
  const double given = condition ? std::max(sums[*condition].value / multiplicity_, 1e-30) : 1;
  for (double& scale : scales_) scale /= std::max(typical, 1e-6) * given;
  // An unlikely condition needs as many lines as what is divided by it.
  if (condition && given < tuning::complement_above) scales_[*condition] = 1 / given;
}

// Systematic resampling, except that a node heavier than the spacing is kept once, with its weight.
void LineIntegrator::keep_important(const SingleBlock& u, const Lanes& importance, double spacing) {
  if (const double all = Eigen::Array<double, lanes, 1>::Map(importance.data()).sum();
      all < until_next_kept_) {
    until_next_kept_ -= all;
    return;
  }
  for (int lane = 0; lane < lanes; ++lane) {
    if (importance[lane] < spacing) {
      until_next_kept_ -= importance[lane];
      if (until_next_kept_ >= 0) continue;
      until_next_kept_ += spacing;
    }
    if (kept_weights_.size() == tuning::most_points_kept) return;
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

CommonLines::CommonLines(int dimension, int lines, Key key)
    : CommonLines(dimension, lines, key, LineRule{}.nodes) {}

CommonLines::CommonLines(int dimension, int lines, Key key, int nodes)
    : size_(lines / lanes * lanes), key_(key) {
  LineDraws draws(dimension, {nodes, random::Sequence::single_sobol}, key);
  auto blocks = std::make_shared<std::vector<DrawnLines>>(lines / lanes);
  for (DrawnLines& block : *blocks) draws.next(block);
  blocks_ = std::move(blocks);
}

std::vector<Estimate> CommonLines::estimate(const SingleIntegrand& integrand,
                                            const Mixture& mixture, int first, int lines) const {
  LineSums sums(integrand, mixture);
  Choices choices(lines, 1, key_.with(-1, first));
  for (int block = first / lanes; block < (first + lines) / lanes; ++block) {
    sums.add(choices.next(), blocks_->at(block), [](const auto&... /*node*/) {});
  }
  // The lanes scatter about this much more than their mean errs, since they make up for each other.
  std::vector<Estimate> means = sums.means(std::vector<std::optional<double>>(integrand.outputs()));
  for (Estimate& mean : means) mean.se /= tuning::overstatement;
  return means;
}

void CommonLines::show(const SingleIntegrand& integrand, const Mixture& mixture, int first,
                       int lines, double multiplicity, NodeWatcher& watcher) const {
  LineSums sums(integrand, mixture);
  Choices choices(lines, 1, key_.with(-1, first));
  watcher.begin(multiplicity / lines / blocks_->front().nodes, key_.with(-2, first));
  for (int block = first / lanes; block < (first + lines) / lanes; ++block) {
    sums.add(choices.next(), blocks_->at(block),
             [&](const auto&... node) { watcher.see(node...); });
  }
}

std::vector<double> CommonLines::integrate(const SingleIntegrand& integrand, const Mixture& mixture,
                                           int first, int lines) const {
  std::vector<double> values;
  for (const Estimate& mean : estimate(integrand, mixture, first, lines))
    values.push_back(mean.value);
  return values;
}

}  // namespace pipebound::reliability
