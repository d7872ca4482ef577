#include "reliability/importance/line_sums.hpp"

#include "random/kernels.hpp"
#include "reliability/importance/tuning.hpp"

namespace pipebound::reliability {
namespace {

double plain_mean(const Lanes& sums, std::int64_t count) {
  return Eigen::Array<double, lanes, 1>::Map(sums.data()).sum() / static_cast<double>(count);
}

}  // namespace

// The nodes and the place across the line matter most, so they take the best Sobol coordinates.
LineDraws::LineDraws(int dimension, const LineRule& rule, Key key)
    : draws_(2 + dimension, key, rule.sequence), uniforms_(2 + dimension), nodes_(rule.nodes) {}

void LineDraws::next(DrawnLines& lines) {
  lines.nodes = nodes_;
  lines.rows.resize(uniforms_.size() - 1 + nodes_);
  draws_.next_uniform(uniforms_);
  auto row = lines.rows.begin();
  for (std::size_t j = 1; j < uniforms_.size(); ++j)
    random::kernel().draw_normal(0, 1, uniforms_[j], *row++);
  for (int k = 0; k < nodes_; ++k)
    random::kernel().draw_normal(k, 1.0 / nodes_, uniforms_[0], *row++);
}

LineSums::LineSums(const SingleIntegrand& integrand, const Mixture& mixture)
    : integrand_(integrand),
      memory_(std::move(spare_memory())),
      lines_{mixture.dimension(), nullptr, nullptr} {
  take_targets(mixture);
  memory_.lines.resize(2 * static_cast<std::size_t>(lines_.dimension));
  lines_.base = memory_.lines.data();
  lines_.direction = lines_.base + lines_.dimension;
  memory_.u.resize(integrand.dimension());
  memory_.values.assign(integrand.outputs(), {});
  memory_.sums.assign(integrand.outputs(), {});
  integrand.prepare_workspace(memory_.work);
}

LineSums::~LineSums() { spare_memory() = std::move(memory_); }

LineSums::Memory& LineSums::spare_memory() {
  thread_local Memory spare;
  return spare;
}

void LineSums::take_targets(const Mixture& mixture) {
  const Eigen::Index dimension = mixture.dimension();
  memory_.vectors.resize(3 * dimension * mixture.size());
  Eigen::Map<Eigen::MatrixXf> vectors(memory_.vectors.data(), 3 * dimension, mixture.size());
  vectors.topRows(dimension) = mixture.centres().cast<float>();
  vectors.bottomRows(2 * dimension) = mixture.axes().cast<float>();

  memory_.targets.resize(mixture.size());
  double before = 0;
  for (int k = 0; k < mixture.size(); ++k) {
    const Mixture::Density density = mixture.density(k);
    const double share = mixture.shares()[k];
    Target& target = memory_.targets[k];
    target.vectors = vectors.col(k).data();
    target.narrow_until =
        density.narrow_part > 0 ? static_cast<float>(before + density.narrow_part * share) : -1;
    target.until = static_cast<float>(before += share);
    target.wide = static_cast<float>(density.wide);
    target.narrow = static_cast<float>(density.narrow);
    Eigen::Array2f::Map(target.widths.data()) = mixture.widths().col(k).cast<float>();
    Eigen::Array2f::Map(target.squeeze.data()) = density.squeeze.cast<float>();
    Eigen::Array2f::Map(target.middle.data()) = density.middle.cast<float>();
  }
  memory_.targets.back().until = HUGE_VALF;
}

void LineSums::direct(const Lanes& choice, const std::vector<Singles>& drawn,
                      std::span<const Singles> nodes) {
  kernel().direct(choice, memory_.targets.data(), drawn[0], &drawn[1], lines_);
  for (int j = lines_.dimension; j < integrand_.dimension(); ++j) memory_.u[j] = drawn[1 + j];
  memory_.weights.resize(nodes.size());
  if (memory_.targets.size() > 1)
    return kernel().weigh(lines_, memory_.targets, nodes, memory_.weights.data());
  for (Lanes& weight : memory_.weights) weight.fill(1);
}

void LineSums::add_node(const Singles& node, const Lanes& weight) {
  kernel().along_each(lines_, node, memory_.u.data());
  integrand_.evaluate_singles(memory_.u, memory_.work, memory_.values);
  kernel().accumulate(weight, memory_.values.data(), static_cast<int>(memory_.sums.size()),
                      memory_.sums.data());
  kernel().add_scaled(1, weight, weights_);
  count_ += lanes;
}

bool LineSums::is_likely(int output, double expected) const {
  return expected > tuning::complement_above && integrand_.is_probability(output);
}

Estimate LineSums::mean(int output, std::optional<double> expected) const {
  const Estimate direct = from_replicates(memory_.sums[output], count_);
  if (!is_likely(output, expected.value_or(direct.value))) return direct;
  Lanes complement = weights_;
  kernel().add_scaled(-1, memory_.sums[output], complement);
  const Estimate rest = from_replicates(complement, count_);
  return {1 - std::clamp(rest.value, 0.0, 1.0), rest.se};
}

// The error is that of the residuals, so it allows for the noise that the two sums share.
Estimate LineSums::ratio(int output, const Lanes& divisor, double its_mean) const {
  // Lines that never met the condition say nothing.
  if (!(its_mean > 0)) return {0, 1};
  const double value = plain_mean(memory_.sums[output], count_) / its_mean;
  if (value == 0) return {};
  Lanes residuals = memory_.sums[output];
  kernel().add_scaled(-value, divisor, residuals);
  return {value, from_replicates(residuals, count_).se / its_mean};
}

std::vector<Estimate> LineSums::means(const std::vector<std::optional<double>>& expected) const {
  std::vector<Estimate> found(memory_.sums.size());
  const std::optional<int> condition = integrand_.condition();
  if (!condition) {
    for (int j = 0; j < std::ssize(found); ++j) found[j] = mean(j, expected[j]);
    return found;
  }
  const Estimate given = found[*condition] = mean(*condition, expected[*condition]);
  const bool is_usual = is_likely(*condition, expected[*condition].value_or(given.value));
  const Lanes& direct = memory_.sums[*condition];
  Lanes by_complement;
  by_complement.fill(static_cast<double>(count_) / lanes);
  kernel().add_scaled(-1, weights_, by_complement);
  kernel().add_scaled(1, direct, by_complement);
  const double direct_mean = plain_mean(direct, count_);
  const double complement_mean = plain_mean(by_complement, count_);
  for (int j = 0; j < std::ssize(found); ++j) {
    if (j == *condition) continue;
    // The weights' noise cancels between a likely event and its condition. A rare one is better
    // off without that noise in its divisor.
    const bool shares_noise =
        !is_usual || is_likely(j, expected[j] ? *expected[j]
                                              : plain_mean(memory_.sums[j], count_) / direct_mean);
    found[j] =
        shares_noise ? ratio(j, direct, direct_mean) : ratio(j, by_complement, complement_mean);
  }
  return found;
}

}  // namespace pipebound::reliability
