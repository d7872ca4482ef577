#include "reliability/enclosure/kept_nodes.hpp"

#include <algorithm>

namespace pipebound::reliability {

using random::LogDensity;

KeptNodes::KeptNodes(std::span<const KeptColumn> columns, std::vector<MovingVariable> variables)
    : columns_(columns), variables_(std::move(variables)), units_(columns.size()) {}

void KeptNodes::begin(double share, Key key) {
  share_ = share;
  rows_.clear();
  heights_.fill(0);
  for (std::size_t j = 0; j < units_.size(); ++j) units_[j] = columns_[j].least_kept;
  for (int lane = 0; lane < lanes; ++lane)
    chances_[lane] = static_cast<float>(key.with(lane).uniform());
}

void KeptNodes::see(const SingleBlock& u, const Lanes& weight, const Block& values) {
  using Row = Eigen::Array<double, lanes, 1>;
  if (std::isinf(units_.front())) return;
  thread_local Eigen::Array<double, lanes, Eigen::Dynamic> added;
  added.resize(lanes, std::ssize(columns_));
  Row size = Row::Zero();
  for (Eigen::Index j = 0; j < added.cols(); ++j) {
    Row value = Row::Constant(columns_[j].constant);
    for (const auto& [output, factor] : columns_[j].terms)
      value += factor * Row::Map(values[output].data());
    added.col(j) = value * Row::Map(weight.data()) * (share_ / units_[j]);
    size = size.max(added.col(j).abs());
  }

  const auto stride = static_cast<std::size_t>(rows_per_block());
  for (int lane = 0; lane < lanes; ++lane) {
    if (size[lane] < 1) {
      chances_[lane] += static_cast<float>(size[lane]);
      if (chances_[lane] < 1) continue;
      chances_[lane] -= 1;
    }
    const std::size_t start = stride * heights_[lane]++;
    if (start == rows_.size()) rows_.resize(start + stride);
    Singles* row = &rows_[start + 1];
    for (const MovingVariable& variable : variables_) (*row++)[lane] = u[variable.coordinate][lane];
    const double boost = size[lane] < 1 ? 1 / size[lane] : 1;
    for (const double value : added.row(lane)) (*row++)[lane] = static_cast<float>(boost * value);
  }
}

void KeptNodes::rescale() {
  using Row = Eigen::Array<float, lanes, 1>;
  constexpr float greatest_value = 1e6F;
  constexpr float least_value = 1e-7F;
  for (int j = 0; j < columns(); ++j) {
    const auto row_in = [&](int block) {
      return Row::Map(rows_[block * rows_per_block() + first_column() + j].data());
    };
    float greatest = greatest_value;
    for (int block = 0; block < blocks(); ++block)
      greatest = std::max(greatest, row_in(block).abs().maxCoeff());
    units_[j] *= greatest / greatest_value;
    for (int block = 0; block < blocks(); ++block) {
      auto row = row_in(block);
      row *= greatest_value / greatest;
      row = (row.abs() > least_value).select(row, 0);
    }
  }
}

void KeptNodes::finish() {
  // Where a draw has rounded to the end of its range.
  constexpr double farthest_z = 700;
  rows_.shrink_to_fit();
  rescale();
  std::vector<DensityTerm> own;
  for (int v = 0; v < std::ssize(variables_); ++v) own.push_back(term_of(v, variables_[v].density));
  for (auto block = rows_.begin(); block != rows_.end(); block += rows_per_block()) {
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      const auto& [coordinate, marginal, density] = variables_[v];
      const bool is_normal_score = density.shape == LogDensity::Shape::normal &&
                                   std::isinf(density.lower) && std::isinf(density.upper);
      if (is_normal_score) continue;
      Singles& row = block[1 + static_cast<std::ptrdiff_t>(v)];
      Lanes x;
      random::convert(row, x);
      marginal.map(x, x);
      for (int i = 0; i < lanes; ++i) {
        row[i] = static_cast<float>(
            std::clamp(density.z_of(density.y_of(x[i])), -farthest_z, farthest_z));
      }
    }
    kernel().add_log_densities(own, -1, &*block);
  }
}

DensityTerm KeptNodes::term_of(int variable, const LogDensity& density) const {
  const LogDensity& own = variables_[variable].density;
  return {density.shape,
          1 + variable,
          static_cast<float>(density.z_of(own.offset)),
          static_cast<float>(own.width / density.width),
          static_cast<float>(density.a),
          static_cast<float>(density.b),
          static_cast<float>(density.constant - own.constant)};
}

void KeptNodes::reweigh(std::span<const LogDensity* const> densities, int leading,
                        std::span<const Alternative> alternatives, Block& sums) const {
  thread_local std::vector<DensityTerm> terms;
  thread_local std::vector<Replacement> replacements;
  thread_local SingleBlock in_units;
  terms.clear();
  replacements.clear();
  for (int v = 0; v < std::ssize(densities); ++v) terms.push_back(term_of(v, *densities[v]));
  for (const auto& [variable, density] : alternatives)
    replacements.push_back({term_of(variable, *density), variable});
  const std::size_t columns = columns_.size();
  in_units.assign(2 * columns + alternatives.size(), {});
  kernel().reweigh({rows_.data(), blocks(), rows_per_block(), static_cast<int>(columns)}, terms,
                   leading, replacements, in_units.data());
  sums.resize(in_units.size());
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const double unit = j < columns       ? units_[j]
                        : j < 2 * columns ? std::pow(units_[j - columns], 2)
                                          : units_[leading];
    for (int i = 0; i < lanes; ++i) sums[j][i] = unit * in_units[j][i];
  }
}

}  // namespace pipebound::reliability
