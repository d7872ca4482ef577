// The units of work. A task is a pure function of its study and itself, which also keys its random
// streams, so it gives the same numbers on whichever rank and in whichever order it is performed.
#pragma once

#include <functional>

#include "pipebound/planning/programme.hpp"
#include "pipebound/reliability/box_search.hpp"

namespace pipebound::planning {

/// What is asked of an outer bound, in the units of its quantity.
struct OuterAim {
  bool greatest = true;
  double attained = 0;  ///< The bound that the search found.
  double wanted = 0;    ///< An outer bound within the gap of that.
  double enough = 0;    ///< That, or one further out if it would settle a limit.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(greatest, attained, wanted, enough);
  }
};

struct Task {
  enum class Kind {
    search,     ///< Where in one sub-box each quantity is least and greatest.
    estimate,   ///< The quantities at one point, to full accuracy.
    dates,      ///< The best times for the schedule's inspections.
    tolerable,  ///< The greatest imprecision at which the first quantity meets `max_pf`.
    regret,     ///< How much more than the best of the `rivals` each of them can cost.
    digs,       ///< The best programme of digs for the schedule, by all the models together.
    workable,   ///< The greatest imprecision at which the schedule controls the risk.
    next_run,   ///< The whole years for which the schedule's digs alone meet the limits on rates.
    enclose,    ///< An outer bound on the one quantity over one sub-box.
  };

  Kind kind = Kind::estimate;
  int model = 0;  ///< Position in the study's list.
  double level = 0;
  Question question{};
  random::Point point{};
  int part = 0;  ///< Which sub-box; for regret, which side of the box to start from.
  bool upper_only = false;
  std::vector<Schedule> rivals{};
  OuterAim aim{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, model, level, question, point, part, upper_only, rivals, aim);
  }
};

struct TaskResult {
  Answer answer{};
  std::vector<reliability::Candidate> candidates{};
  std::vector<double> times{};
  Programme programme{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(answer, candidates, times, programme);
  }
};

/// Throws std::domain_error if the study is at fault.
TaskResult perform(const Study& study, const Task& task);

struct Job {
  const Study* study;
  Task task;
};

/// Performs jobs, anywhere and in any order, and returns their results in the order given.
using Executor =
    std::function<std::vector<TaskResult>(const std::string& label, const std::vector<Job>& jobs)>;

/// The executor that uses the calling thread.
std::vector<TaskResult> perform_here(const std::string& label, const std::vector<Job>& jobs);

}  // namespace pipebound::planning
