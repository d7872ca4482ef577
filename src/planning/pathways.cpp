#include "planning/pathways.hpp"

#include <algorithm>

namespace pipebound::planning {
namespace {

constexpr int condition_count = static_cast<int>(Condition::as_measured) + 1;

class PathwayMargins {
 public:
  PathwayMargins(const DefectModel& model, const Criterion* criterion,
                 const std::vector<Pathway>& pathways)
      : model_(model), criterion_(criterion), pathways_(pathways) {
    model.joint().prepare(x_);
  }

  void evaluate(const Block& u, std::span<const int> pathway_of_lane, Block& margins) {
    const int used = static_cast<int>(pathway_of_lane.size());
    const auto grow_to = [&](const auto& time_of) {
      for (int i = 0; i < used; ++i) time_[i] = time_of(pathways_[pathway_of_lane[i]]);
      model_.grow(x_, time_, sizes_);
    };
    model_.sample(u, x_);

    grow_to([](const Pathway& pathway) { return pathway.failure_time; });
    kernel().burst_margins(model_.population().burst(), x_.data(), sizes_, &of(Condition::bursts));
    for (int i = 0; i < lanes; ++i) {
      of(Condition::leaks)[i] = model_.study().leak_depth * x_[role::wall][i] - sizes_.depth[i];
    }
    negate(Condition::bursts, Condition::holds);
    negate(Condition::leaks, Condition::is_tight);
    if (criterion_ != nullptr) {
      grow_to([](const Pathway& pathway) { return pathway.inspection_time; });
      kernel().repair_margins(model_.population().model(), *criterion_, sizes_,
                              &of(Condition::spared));
      negate(Condition::spared, Condition::called);
    }
    if (!model_.study().observations.empty()) {
      grow_to([](const Pathway& p) { return p.observation != nullptr ? p.observation->time : 0; });
      for (int i = 0; i < used; ++i) {
        const auto* observation = pathways_[pathway_of_lane[i]].observation;
        if (observation != nullptr)
          of(Condition::as_measured)[i] = sizes_.depth[i] - observation->depth;
      }
    }
    for (int i = 0; i < used; ++i) {
      const Pathway& pathway = pathways_[pathway_of_lane[i]];
      for (int k = 0; k < pathway.region.conditions; ++k)
        margins[k][i] = of(pathway.conditions[k])[i];
    }
  }

 private:
  Lanes& of(Condition condition) { return all_[static_cast<int>(condition)]; }

  void negate(Condition from, Condition to) {
    for (int i = 0; i < lanes; ++i) of(to)[i] = -of(from)[i];
  }

  std::array<Lanes, condition_count> all_{};
  Lanes time_{};
  Sizes sizes_{};
  const DefectModel& model_;
  const Criterion* criterion_;
  const std::vector<Pathway>& pathways_;
  Block x_;
};

}  // namespace

Pathway Pathway::with(Condition condition, double noise) const {
  Pathway longer = *this;
  longer.conditions.at(region.conditions) = condition;
  longer.region.noise.at(longer.region.conditions++) = noise;
  return longer;
}

Pathway Pathway::with(const evidence::Observation& measurement) const {
  Pathway longer = with(Condition::as_measured, measurement.depth_sd);
  longer.region.equality = region.conditions;
  longer.observation = &measurement;
  return longer;
}

std::vector<Pathway> failure_modes(pipe::Model model, double time, int starts) {
  Pathway by_then;
  by_then.failure_time = time;
  std::vector<Pathway> modes;
  if (model != pipe::Model::leak_only) modes.push_back(by_then.with(Condition::bursts));
  if (model == pipe::Model::b31g)
    modes.push_back(by_then.with(Condition::bursts_long).with(Condition::is_long));
  modes.push_back(by_then.with(Condition::leaks));
  const std::size_t count = modes.size();
  for (int start = 1; start < starts; ++start) {
    // A leak is nearly linear in the defect's size, so a large defect is no new start for it.
    for (std::size_t mode = 0; mode < (start == 1 ? count - 1 : count); ++mode) {
      modes.push_back(modes[mode]);
      modes.back().start = start;
    }
  }
  return modes;
}

Eigen::MatrixXd starting_points(const DefectModel& model) {
  const random::Joint& joint = model.joint();
  Eigen::MatrixXd starts = Eigen::MatrixXd::Zero(joint.dimension(), joint.dimension() + 2);
  Eigen::Index count = 2;
  for (int j = 0; j < joint.dimension(); ++j) {
    const int row = joint.variable_of(j);
    const bool deepens = row == role::depth || row == role::depth_rate ||
                         row == role::rate_factor || row == role::temperature || row == row::pace;
    if (deepens || row == role::length) starts(j, 1) = deepens ? 4 : 2;
  }
  for (int j = 0; j < joint.dimension(); ++j) {
    const int row = joint.variable_of(j);
    const random::Marginal& marginal = joint.marginal(row);
    const double median = marginal.map(0.0);
    const bool long_tailed =
        marginal.map(5.0) - median > 7.5 * (marginal.map(0.5) - marginal.map(-0.5));
    if (!long_tailed) continue;
    // Length alone does not fail a pipe.
    if (row == role::length || row == role::length_rate) starts.col(count) = 0.4 * starts.col(1);
    starts(j, count++) = 6;
  }
  return starts.leftCols(count);
}

reliability::DesignPoints find_design_points(const DefectModel& model, const Criterion* criterion,
                                             const std::vector<Pathway>& pathways,
                                             double tolerance) {
  std::vector<reliability::Region> regions;
  regions.reserve(pathways.size());
  const Eigen::MatrixXd known = starting_points(model);
  Eigen::MatrixXd starts(model.dimension(), pathways.size());
  for (const Pathway& pathway : pathways) {
    starts.col(static_cast<Eigen::Index>(regions.size())) = known.col(pathway.start);
    regions.push_back(pathway.region);
  }
  PathwayMargins margins(model, criterion, pathways);
  return reliability::find_design_points(
      regions,
      [&](const Block& u, std::span<const int> which, Block& out) {
        margins.evaluate(u, which, out);
      },
      std::move(starts), tolerance);
}

}  // namespace pipebound::planning
