#include "planning/importance/sequence_list.hpp"

#include <algorithm>
#include <set>

#include "planning/importance/tuning.hpp"

namespace pipebound::planning {
namespace {

class SequenceLister {
 public:
  explicit SequenceLister(const Life& life)
      : life_(life),
        study_(life.model().study()),
        question_(life.timeline().question),
        inspections_(question_.schedule.times),
        greatest_penalty_(tuning::penalty_beyond_floor - std::log(life.timeline().accuracy.floor)) {
    // A yearly rate matters only where it is a fair part of the whole, so it needs no component of
    // its own.
    for (const Window& window : life.timeline().windows) {
      if (window.from < 0) times_.push_back(window.to);
    }
    std::sort(times_.begin(), times_.end());
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());

    add_survival();
    if (question_.quantities.empty()) {
      add_measurements();
      return;
    }
    std::set<double> ends(times_.begin(), times_.end());
    ends.insert(inspections_.begin(), inspections_.end());
    if (!inspections_.empty()) technique_ = &study_.techniques.at(question_.schedule.technique);
    if (technique_ != nullptr) miss_ = miss_at_criterion();
    const auto is_repairs = [](const Quantity& quantity) { return quantity.kind == Kind::repairs; };
    if (std::all_of(question_.quantities.begin(), question_.quantities.end(), is_repairs))
      ends.clear();
    for (const double end : ends) add_failures_by(end);
    if (technique_ != nullptr && (question_.asks(Kind::repairs) || question_.asks(Kind::cost)))
      add_repairs();
  }

  SequenceList take() {
    return {std::move(sequences_), times(), technique_ != nullptr ? penalty(1, 2) : 0};
  }

 private:
  using Kind = Quantity::Kind;

  [[nodiscard]] int times() const { return static_cast<int>(times_.size()); }

  /// The chance of not detecting a typical defect that is just deep enough for repair.
  [[nodiscard]] double miss_at_criterion() const {
    const DefectModel& model = life_.model();
    const Criterion& criterion = life_.criterion();
    Sizes sizes{};
    sizes.length.fill(model.defect_groups().central_mean(model.group(), "length"));
    std::array<Lanes, 3> margins{};
    kernel().repair_margins(model.defect_groups().model(), criterion, sizes, margins.data());
    const double depth = std::max(-margins[margins[2][0] > 0 ? 1 : 0][0],
                                  tuning::least_repair_depth * criterion.pipe.wall);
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
    const pipe::Model model = life_.model().defect_groups().model();
    for (EventSequence mode : failure_modes(model, end, starts_)) {
      mode.region.group = first_failure_group + place(times_);
      // Each mode is watched where it is likeliest: before any inspection, and at the very end.
      mode.region.watched = mode.start == 0 && (count == 0 || end == times_.back());
      // A gamma process can jump between inspections, and so needs none of them to miss.
      const bool jumps = pipe::has_jumps(study_.growth.law) && end == times_.back();
      add_failure(mode, jumps ? std::min(penalty(count, count), tuning::jump_penalty)
                              : penalty(count, count));
      for (int missed = 0; missed < count; missed = 2 * missed + 1) {
        // Having been spared for long rules out the extreme defects that other starts look for.
        if (mode.start > 0 && count - missed > tuning::most_passes_of_extremes &&
            end != times_.back())
          continue;
        mode.earlier_inspections = count - 1 - missed;
        mode.inspection_time = inspections_[mode.earlier_inspections];
        mode.previous_time = inspections_[std::max(mode.earlier_inspections - 1, 0)];
        const double cost = penalty(missed, count);
        const EventSequence not_repaired =
            mode.with(Condition::not_repaired, sizing_noise(*technique_));
        if (!has_branches_) {
          add_failure(not_repaired, cost);
          continue;
        }
        add_failure(not_repaired.with(Condition::measured_short, technique_->length_sd), cost);
        const Condition way = mode.conditions[0];
        if (way == Condition::bursts_long || (way == Condition::leaks && study_.leak_depth < 1)) {
          add_failure(mode.with(Condition::not_repaired_long, technique_->depth_sd), cost);
        }
      }
    }
  }

  void add_failure(EventSequence sequence, double penalty) {
    if (penalty > greatest_penalty_) return;
    sequence.region.penalty = penalty;
    add_for_survivors(sequence);
    for (const auto& observation : study_.observations) {
      if (!observation.is_sized()) continue;
      sequence.region.group += times();
      add_for_survivors(sequence.with(observation));
    }
  }

  /// Adds a sequence, for a defect that held at time 0 if that is known. A condition for which
  /// there is no room is left out, which only makes the component wider than it need be.
  void add_for_survivors(const EventSequence& sequence) {
    const auto also = [](const EventSequence& shorter, Condition condition) {
      return shorter.region.conditions < reliability::most_conditions ? shorter.with(condition)
                                                                      : shorter;
    };
    if (!survived_) return sequences_.push_back(sequence);
    const Condition first = sequence.conditions[0];
    if (first != Condition::bursts_long && first != Condition::repair_due_long)
      return sequences_.push_back(also(sequence, Condition::held));
    sequences_.push_back(also(sequence, Condition::held_long));
    // A defect that lengthens may have held only because it was short.
    if (lengthens())
      sequences_.push_back(also(also(sequence, Condition::held), Condition::was_short));
  }

  [[nodiscard]] bool lengthens() const {
    return life_.model().joint().marginal(role::length_rate).map(tuning::far_tail) > 0;
  }

  /// Survival may itself be rare, and then its probability needs lines of its own.
  void add_survival() {
    if (!survived_) return;
    EventSequence survival;
    survival.region.group = evidence_group;
    const EventSequence held = survival.with(Condition::held);
    sequences_.push_back(has_branches_ ? held.with(Condition::was_short) : held);
    if (has_branches_) sequences_.push_back(survival.with(Condition::held_long));
  }

  /// On one of the model's branches, if it has two.
  [[nodiscard]] EventSequence repair_at(double time, bool is_long) const {
    EventSequence repair = is_long ? EventSequence{}
                                         .with(Condition::repair_due_long, technique_->depth_sd)
                                         .with(Condition::no_burst_long)
                                   : EventSequence{}
                                         .with(Condition::repair_due, sizing_noise(*technique_))
                                         .with(Condition::no_burst);
    repair = repair.with(Condition::no_leak);
    if (has_branches_)
      repair = repair.with(is_long ? Condition::measured_long : Condition::measured_short,
                           technique_->length_sd);
    repair.region.group = repair_group;
    repair.failure_time = repair.inspection_time = time;
    return repair;
  }

  void add_repairs() {
    for (const double time : inspections_) {
      if (has_branches_) add_for_survivors(repair_at(time, true));
      add_for_survivors(repair_at(time, false));
    }
    // A defect may also be called for its length, which a search from the origin overlooks.
    for (EventSequence last = sequences_.back(); ++last.start < starts_;)
      sequences_.push_back(last);
    add_measurements();
  }

  void add_measurements() {
    for (const auto& observation : study_.observations) {
      EventSequence seen;
      seen.region.group = evidence_group;
      if (observation.is_sized()) add_for_survivors(seen.with(observation));
    }
  }

  const Life& life_;
  const Study& study_;
  const Question& question_;
  const std::vector<double>& inspections_;
  const pipe::Technique* technique_ = nullptr;
  double greatest_penalty_, miss_ = 0;
  int starts_ = static_cast<int>(starting_points(life_.model()).cols());
  bool has_branches_ = pipe::has_branches(life_.model().defect_groups().model());
  bool survived_ = life_.model().survived().has_value();
  std::vector<double> times_;
  std::vector<EventSequence> sequences_;
};

}  // namespace

SequenceList list_sequences(const Life& life) { return SequenceLister(life).take(); }

}  // namespace pipebound::planning
