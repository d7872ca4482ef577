#include "planning/steering.hpp"

#include <algorithm>
#include <set>

#include "pipebound/random/normal.hpp"
#include "planning/pathways.hpp"

namespace pipebound::planning {
namespace {

using Kind = Quantity::Kind;

/// Pathways compete within a group. The groups are repair, the observations, and failure by each
/// time asked about; all failure groups come again for each measurement, and once for none.
constexpr int repair_group = 0;
constexpr int evidence_group = 1;
constexpr int first_failure_group = 2;

class PathwayList {
 public:
  PathwayList(const Life& life, double floor)
      : life_(life),
        study_(life.model().study()),
        question_(life.timeline().question),
        inspections_(question_.schedule.times),
        greatest_penalty_(7 - std::log(floor)) {
    // A yearly rate matters only where it is a fair part of the whole, so it needs no aim of its
    // own.
    for (const Window& window : life.timeline().windows) {
      if (window.from < 0) times_.push_back(window.to);
    }
    std::sort(times_.begin(), times_.end());
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());

    if (question_.quantities.empty()) {
      add_measurements();
      return;
    }
    std::set<double> ends(times_.begin(), times_.end());
    ends.insert(inspections_.begin(), inspections_.end());
    if (!inspections_.empty()) technique_ = &study_.techniques.at(question_.schedule.technique);
    if (technique_ != nullptr) miss_ = miss_at_criterion();
    for (const double end : ends) add_failures_by(end);
    if (technique_ != nullptr && (question_.asks(Kind::repairs) || question_.asks(Kind::cost)))
      add_repairs();
  }

  [[nodiscard]] const std::vector<Pathway>& pathways() const { return pathways_; }
  [[nodiscard]] int times() const { return static_cast<int>(times_.size()); }

 private:
  /// The chance of not detecting a typical defect that is just deep enough for repair.
  [[nodiscard]] double miss_at_criterion() const {
    const DefectModel& model = life_.model();
    const Criterion& criterion = life_.criterion();
    Sizes sizes{};
    sizes.length.fill(model.population().central_mean(model.group(), "length"));
    std::array<Lanes, 3> margins{};
    kernel().repair_margins(model.population().model(), criterion, sizes, margins.data());
    const double depth =
        std::max(-margins[margins[2][0] > 0 ? 1 : 0][0], 0.1 * criterion.pipe.wall);
    return technique_->pod.miss(depth, criterion.pipe.wall);
  }

  /// −ln of the chance that the last `missed` of `count` inspections did not find the defect.
  [[nodiscard]] double penalty(int missed, int count) const {
    if (missed == 0) return 0;
    const double coverage = technique_->coverage;
    if (!technique_->same_area) return -missed * std::log(1 - coverage * (1 - miss_) + 1e-30);
    return -std::log(coverage * std::pow(miss_, missed) + (missed == count ? 1 - coverage : 0) +
                     1e-100);
  }

  /// A defect reaches `end` because at some inspection it was too small for repair and every
  /// later one missed it, or because all of them did.
  void add_failures_by(double end) {
    const auto place = [end](const std::vector<double>& times) {
      return static_cast<int>(std::lower_bound(times.begin(), times.end(), end) - times.begin());
    };
    const int count = place(inspections_);
    const pipe::Model model = life_.model().population().model();
    for (Pathway mode : failure_modes(model, end, starts_)) {
      mode.region.group = first_failure_group + place(times_);
      // A gamma process can jump between inspections, and so needs none of them to miss.
      const bool jumps =
          study_.growth.law == pipe::GrowthLaw::gamma_process && end == times_.back();
      add_failure(mode, jumps ? std::min(penalty(count, count), 2.0) : penalty(count, count));
      for (int missed = 0; missed < count; missed = 2 * missed + 1) {
        // Having been spared for long rules out the extreme defects that other starts look for.
        if (mode.start > 0 && count - missed > 2 && end != times_.back()) continue;
        mode.inspection_time = inspections_[count - 1 - missed];
        const double cost = penalty(missed, count);
        const Pathway spared = mode.with(Condition::spared, technique_->depth_sd);
        if (model != pipe::Model::b31g) {
          add_failure(spared, cost);
          continue;
        }
        add_failure(spared.with(Condition::seems_short, technique_->length_sd), cost);
        const Condition way = mode.conditions[0];
        if (way == Condition::bursts_long || (way == Condition::leaks && study_.leak_depth < 1)) {
          add_failure(mode.with(Condition::spared_long, technique_->depth_sd), cost);
        }
      }
    }
  }

  void add_failure(Pathway pathway, double penalty) {
    if (penalty > greatest_penalty_) return;
    pathway.region.penalty = penalty;
    pathways_.push_back(pathway);
    for (const auto& observation : study_.observations) {
      if (!observation.is_sized()) continue;
      pathway.region.group += times();
      pathways_.push_back(pathway.with(observation));
    }
  }

  void add_repairs() {
    const int count = static_cast<int>(inspections_.size());
    for (int i = 1; i < 2 * count; i *= 2) {
      Pathway repair;
      repair.region.group = repair_group;
      repair.failure_time = repair.inspection_time = inspections_[std::min(i, count) - 1];
      pathways_.push_back(repair.with(Condition::called, technique_->depth_sd)
                              .with(Condition::holds)
                              .with(Condition::is_tight));
    }
    add_measurements();
  }

  void add_measurements() {
    for (const auto& observation : study_.observations) {
      Pathway seen;
      seen.region.group = evidence_group;
      if (observation.is_sized()) pathways_.push_back(seen.with(observation));
    }
  }

  const Life& life_;
  const Study& study_;
  const Question& question_;
  const std::vector<double>& inspections_;
  const pipe::Technique* technique_ = nullptr;
  double greatest_penalty_, miss_ = 0;
  int starts_ = static_cast<int>(starting_points(life_.model()).cols());
  std::vector<double> times_;
  std::vector<Pathway> pathways_;
};

/// Gives each group, together with the earlier failure times that it includes, one unit of share.
std::vector<double> shares(const PathwayList& list, const Eigen::VectorXd& distances,
                           double floor) {
  const std::vector<Pathway>& pathways = list.pathways();
  std::vector<double> weights;
  int groups = 0;
  for (const Pathway& pathway : pathways) {
    const double distance = distances[static_cast<Eigen::Index>(weights.size())];
    // First-order estimates are rough, so lesser pathways get more than their due.
    weights.push_back(
        std::pow(random::normal_cdf(-distance) * std::exp(-pathway.region.penalty), 0.8));
    groups = std::max(groups, pathway.region.group + 1);
  }
  std::vector<double> result(weights.size());
  for (int group = 0; group < groups; ++group) {
    const int time = group < first_failure_group ? 0 : (group - first_failure_group) % list.times();
    const auto counts = [&](std::size_t i) {
      return pathways[i].region.group <= group && pathways[i].region.group >= group - time;
    };
    double total = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) total += counts(i) ? weights[i] : 0;
    const bool is_last = group < first_failure_group || time == list.times() - 1;
    if (total == 0 || (!is_last && total < std::pow(1e-2 * floor, 0.8))) continue;
    const double unit = group == repair_group ? 0.4 : 1;
    for (std::size_t i = 0; i < weights.size(); ++i)
      result[i] += counts(i) ? unit * weights[i] / total : 0;
  }
  return result;
}

}  // namespace

reliability::Mixture steer(const Life& life, std::int64_t& evaluations) {
  const double floor = life.timeline().accuracy.floor;
  constexpr double origin_share = 0.12;
  const int dimension = life.model().dimension();
  const PathwayList list(life, floor);
  if (dimension == 0 || list.pathways().empty())
    return reliability::Mixture(Eigen::VectorXd::Zero(dimension));

  const bool inspected = !life.timeline().question.schedule.times.empty();
  const auto found = find_design_points(life.model(), inspected ? &life.criterion() : nullptr,
                                        list.pathways(), 0.15);
  evaluations += found.evaluations;

  const std::vector<double> share = shares(list, found.distances, floor);
  std::vector<reliability::Mixture::Component> components;
  for (Eigen::Index i = 0; i < found.points.cols(); ++i) {
    if (share[i] > 1e-5) components.push_back({found.points.col(i), share[i]});
  }
  const auto likeliest = std::max_element(share.begin(), share.end()) - share.begin();
  return {found.directions.col(likeliest), origin_share, components,
          std::min(10 + 2 * list.times(), 40)};
}

}  // namespace pipebound::planning
