#include "planning/model/moving_densities.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <set>

#include "planning/model/defect_model.hpp"

namespace pipebound::planning {

using random::Distribution;
using random::LogDensity;
using random::Point;

namespace {

bool is_shift_of(const Distribution& first, const Distribution& other) {
  constexpr double rounding = 1e-9;
  const std::optional<LogDensity> from = LogDensity::of(first);
  const std::optional<LogDensity> to = LogDensity::of(other);
  return from && to && from->shape == LogDensity::Shape::normal && std::isinf(first.lower) &&
         std::isinf(first.upper) && std::abs(to->width / from->width - 1) < rounding;
}

}  // namespace

bool is_correlated(const Study& study, const std::string& variable) {
  return std::any_of(study.correlations.begin(), study.correlations.end(), [&](const auto& c) {
    return study.variables[c.first].name == variable || study.variables[c.second].name == variable;
  });
}

std::optional<double> narrowing_of(const Study& study, const std::string& variable) {
  const auto is_own_score = [&](int position) {
    const random::Variable& one = study.variables[position];
    return one.family == random::Family::normal && std::isinf(one.lower.high) &&
           std::isinf(one.upper.low);
  };
  const auto count = std::ssize(study.variables);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(count, count);
  for (const auto& [first, second, coefficient, pearson] : study.correlations) {
    if (pearson && !(is_own_score(first) && is_own_score(second))) return std::nullopt;
    matrix(first, second) = matrix(second, first) = coefficient;
  }
  Eigen::VectorXd own(count);
  for (int i = 0; i < count; ++i) own[i] = study.variables[i].name == variable ? 1 : 0;
  const Eigen::LLT<Eigen::MatrixXd> factor(matrix);
  if (factor.info() != Eigen::Success) return std::nullopt;
  return own.dot(factor.solve(own));
}

bool is_yearly(const Study& study, const std::string& variable) {
  return study.load.is_yearly && role::of(variable) == role::pressure;
}

MovingDensities::MovingDensities(const random::Box& box, int variable,
                                 const reliability::SubBox& whole, const Rows& rows)
    : own_box_({box.variables()[variable]}) {
  while (box.variable_of(first_axis_) != variable) ++first_axis_;
  for (int axis = first_axis_; axis < first_axis_ + own_box_.dimension(); ++axis) {
    if (whole.low[axis] < whole.high[axis]) axes_.push_back(axis);
  }
  std::vector<random::Variable> at_corners;
  for (const Point& corner : corners_of(whole))
    at_corners.push_back(own_box_.at(own_part(corner))[0]);

  std::map<std::array<double, 4>, std::size_t> known;
  for (const pipe::Feature* row : rows) {
    const Distribution first = distribution_for(row, at_corners.front());
    const Distribution last = distribution_for(row, at_corners.back());
    const auto [kind, is_new] =
        known.try_emplace({first.mean, first.sd, last.mean, last.sd}, kinds_.size());
    kind_of_.push_back(kind->second);
    if (is_new) kinds_.push_back(row);
  }
  choose_leaders(at_corners);
}

// A density moves further if its mean moves by more standard deviations, or its sd by a greater
// factor. Its cov sets its shape. So the rows at the extremes of those three bound the rest.
void MovingDensities::choose_leaders(const std::vector<random::Variable>& at_corners) {
  constexpr std::size_t scores = 4;
  std::array<std::pair<double, std::size_t>, scores> greatest;
  greatest.fill({-HUGE_VAL, 0});
  for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
    const Distribution first = distribution_for(kinds_[kind], at_corners.front());
    bool moves = false;
    bool lacks_density = false;
    for (const random::Variable& corner : at_corners) {
      const Distribution other = distribution_for(kinds_[kind], corner);
      random::validate(other);
      keeps_range_ = keeps_range_ && other.lower == first.lower && other.upper == first.upper;
      moves = moves || !keeps_range_ || other.mean != first.mean || other.sd != first.sd ||
              other.position != first.position;
      lacks_density = lacks_density || !LogDensity::of(other);
      if (lacks_density) continue;
      only_shifts_ = only_shifts_ && is_shift_of(first, other);
      const std::array<double, scores> score{std::abs(other.mean - first.mean) / other.sd,
                                             std::abs(std::log(other.sd / first.sd)),
                                             other.mean / other.sd, -other.mean / other.sd};
      for (std::size_t i = 0; i < scores; ++i)
        greatest[i] = std::max(greatest[i], {score[i], kind});
    }
    has_density_ = has_density_ && !(moves && lacks_density);
  }
  std::set<std::size_t> leaders;
  for (const auto& [score, kind] : greatest) {
    if (score > -HUGE_VAL) leaders.insert(kind);
  }
  leaders_.assign(leaders.begin(), leaders.end());
}

Point MovingDensities::own_part(const Point& point) const {
  return {point.begin() + first_axis_, point.begin() + first_axis_ + own_box_.dimension()};
}

std::vector<Point> MovingDensities::corners_of(const reliability::SubBox& cell) const {
  std::vector<Point> corners(std::size_t{1} << axes_.size(), cell.low);
  for (std::size_t corner = 0; corner < corners.size(); ++corner) {
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      if ((corner >> k & 1U) != 0) corners[corner][axes_[k]] = cell.high[axes_[k]];
    }
  }
  return corners;
}

Distribution MovingDensities::distribution_at(const Point& point) const {
  return distribution_for(kinds_.front(), own_box_.at(own_part(point))[0]);
}

MovingDensities::State MovingDensities::state_at(const Point& point) {
  const auto [known, is_new] = states_.try_emplace(own_part(point), densities_.size());
  if (is_new) {
    const random::Variable there = own_box_.at(known->first)[0];
    Densities& added = densities_.emplace_back();
    for (const pipe::Feature* row : kinds_)
      added.by_kind.push_back(LogDensity::of(distribution_for(row, there)));
  }
  return known->second;
}

const LogDensity* MovingDensities::density(State state, std::size_t member) const {
  const std::optional<LogDensity>& found = densities_[state].by_kind[kind_of_[member]];
  return found ? &*found : nullptr;
}

double MovingDensities::divergence(State from, State to) {
  if (from == to) return 0;
  std::vector<double>& known = densities_[to].divergence_from;
  if (known.size() <= from) known.resize(densities_.size(), -1);
  if (known[from] >= 0) return known[from];
  known[from] = 0;
  for (const std::size_t kind : leaders_) {
    known[from] =
        std::max(known[from], reliability::divergence(densities_[from].by_kind[kind].value(),
                                                      densities_[to].by_kind[kind].value()));
  }
  return known[from];
}

reliability::Curvature MovingDensities::curvature(const reliability::SubBox& cell, int axis) {
  const auto [known, is_new] =
      curvatures_.try_emplace({axis, own_part(cell.low), own_part(cell.high)});
  reliability::Curvature& greatest = known->second;
  if (!is_new) return greatest;
  for (const Point& start : corners_of(cell)) {
    if (start[axis] != cell.low[axis]) continue;
    std::vector<reliability::DensityPath> paths;
    for (const std::size_t kind : leaders_) {
      paths.emplace_back([&, kind](double place) {
        Point point = start;
        point[axis] = std::lerp(cell.low[axis], cell.high[axis], place);
        return LogDensity::of(distribution_for(kinds_[kind], own_box_.at(own_part(point))[0]))
            .value();
      });
    }
    const auto [rise, dip] = reliability::curvature_along(paths);
    greatest = {std::max(greatest.rise, rise), std::max(greatest.dip, dip)};
  }
  return greatest;
}

}  // namespace pipebound::planning
