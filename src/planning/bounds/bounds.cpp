#include "pipebound/planning/bounds.hpp"

#include <algorithm>

#include "planning/bounds/tasks.hpp"
#include "planning/enclosure/enclose.hpp"

namespace pipebound::planning {
namespace {

using random::Point;
using reliability::Goal;

/// An estimate that may be a goal's bound: at which point, and its position in the answer there.
struct Source {
  std::size_t goal, point, position;
};

/// One request at one level, on its way through the phases.
struct LevelWork {
  Task task;
  random::Box box;
  std::vector<Goal> goals;
  std::size_t first_search = 0, searches = 0;
  std::size_t first_estimate = 0;
  std::vector<Point> points{};
  std::vector<Source> sources{};
  std::int64_t evaluations = 0;
};

/// The best candidate for a goal, or one already chosen if that is as good: estimates are dear.
Point choose(const Goal& goal, const std::vector<reliability::Candidate>& candidates,
             const std::vector<Point>& chosen, double slack) {
  if (goal.is_settled()) return goal.corner();
  const auto value = [&](const reliability::Candidate& candidate) {
    return candidate.values[goal.quantity];
  };
  const reliability::Candidate& best = *std::min_element(
      candidates.begin(), candidates.end(),
      [&](const auto& a, const auto& b) { return goal.prefers(value(a), value(b)); });
  for (const reliability::Candidate& candidate : candidates) {
    if (std::abs(value(candidate) - value(best)) <= slack * value(best) &&
        std::find(chosen.begin(), chosen.end(), candidate.point) != chosen.end()) {
      return candidate.point;
    }
  }
  return best.point;
}

/// Asks for a goal's quantity at its point, and for those akin to it.
void add_sources(LevelWork& work, const Goal& goal, std::size_t point,
                 std::vector<Quantity>& asked) {
  const std::vector<Quantity>& quantities = work.task.question.quantities;
  const Quantity& sought = quantities[goal.quantity];
  for (std::size_t g = 0; g < work.goals.size(); ++g) {
    const Quantity& other = quantities[work.goals[g].quantity];
    const auto is_this = [&](const Source& source) {
      return source.goal == g && source.point == point;
    };
    if (!are_akin(other, sought) || work.goals[g].greatest != goal.greatest ||
        std::any_of(work.sources.begin(), work.sources.end(), is_this)) {
      continue;
    }
    work.sources.push_back({g, point, asked.size()});
    asked.push_back(other);
  }
}

/// A search sees one window's rate in one year only roughly, and which window is worst changes
/// across the box. So the ends of each axis that has no known trend are estimated in full too.
std::vector<Point> other_ends(const Goal& goal, const Point& found) {
  std::vector<Point> others;
  for (std::size_t axis = 0; axis < found.size(); ++axis) {
    for (const double end : {0.0, 1.0}) {
      if (goal.trends[axis] == reliability::Trend::unknown && found[axis] != end)
        others.emplace_back(found)[axis] = end;
    }
  }
  return others;
}

void add_estimates(const Study& study, LevelWork& work, const std::vector<TaskResult>& searched,
                   std::vector<Job>& jobs) {
  std::vector<reliability::Candidate> candidates;
  for (std::size_t i = 0; i < work.searches; ++i) {
    const TaskResult& result = searched[work.first_search + i];
    candidates.insert(candidates.end(), result.candidates.begin(), result.candidates.end());
    work.evaluations += result.answer.evaluations;
  }
  work.first_estimate = jobs.size();
  const auto ask_at = [&](const Goal& goal, const Point& point) {
    const auto index = static_cast<std::size_t>(
        std::find(work.points.begin(), work.points.end(), point) - work.points.begin());
    if (index == work.points.size()) {
      work.points.push_back(point);
      jobs.push_back({&study,
                      {Task::Kind::estimate,
                       work.task.model,
                       work.task.level,
                       {work.task.question.schedule},
                       point}});
    }
    add_sources(work, goal, index, jobs[work.first_estimate + index].task.question.quantities);
  };
  for (const Goal& goal : work.goals) {
    const Point point = choose(goal, candidates, work.points, resolution(study));
    ask_at(goal, point);
    if (!goal.greatest ||
        work.task.question.quantities[goal.quantity].kind != Quantity::Kind::target_share)
      continue;
    for (const Point& other : other_ends(goal, point)) ask_at(goal, other);
  }
}

std::vector<Bounds> gather(LevelWork& work, const Answer& nominal,
                           const std::vector<TaskResult>& estimated) {
  const auto& quantities = work.task.question.quantities;
  const Place centre = place_of(work.box, work.box.centre());
  std::vector<Bounds> bounds;
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    const Value value = value_in(nominal, q, quantities[q], centre, work.task.model);
    bounds.push_back({value, value, value});
  }
  for (const auto& [g, point, index] : work.sources) {
    const Goal& goal = work.goals[g];
    const Value found =
        value_in(estimated[work.first_estimate + point].answer, index, quantities[goal.quantity],
                 place_of(work.box, work.points[point]), work.task.model);
    Bounds& of_goal = bounds[goal.quantity];
    take_if_beyond(goal.greatest ? of_goal.upper : of_goal.lower, found, goal.greatest, centre);
  }
  for (std::size_t i = 0; i < work.points.size(); ++i)
    work.evaluations += estimated[work.first_estimate + i].answer.evaluations;
  return bounds;
}

void include_smaller_levels(const std::vector<double>& levels,
                            std::vector<std::vector<Bounds>>& bounds) {
  for (std::size_t outer = 0; outer < levels.size(); ++outer) {
    for (std::size_t inner = 0; inner < levels.size(); ++inner) {
      for (std::size_t q = 0; levels[inner] < levels[outer] && q < bounds[outer].size(); ++q) {
        Bounds& wider = bounds[outer][q];
        take_if_beyond(wider.lower, bounds[inner][q].lower, false, wider.nominal.at);
        take_if_beyond(wider.upper, bounds[inner][q].upper, true, wider.nominal.at);
      }
    }
  }
}

void add_enclosures(const std::vector<BoundsRequest>& requests, std::vector<Bounded>& results,
                    const Executor& executor, const std::string& subject) {
  std::vector<Enclosing> work;
  for (std::size_t r = 0; r < requests.size(); ++r) {
    const auto& [study, model, levels, question, upper_only, enclosed] = requests[r];
    for (std::size_t level = 0; !enclosed.empty() && level < levels.size(); ++level)
      work.push_back({study, model, levels[level], question, enclosed, results[r].bounds[level]});
  }
  enclose(work, executor, subject);
  auto done = work.begin();
  for (std::size_t r = 0; r < requests.size(); ++r) {
    if (requests[r].enclosed.empty()) continue;
    for (std::size_t level = 0; level < requests[r].levels.size(); ++level, ++done) {
      results[r].bounds[level] = std::move(done->bounds);
      results[r].evaluations[level] += done->evaluations;
    }
    include_smaller_levels(requests[r].levels, results[r].bounds);
  }
}

}  // namespace

Place place_of(const random::Box& box, const Point& point) {
  Place place;
  for (int axis = 0; axis < box.dimension(); ++axis)
    place.emplace_back(box.name(axis), box.value(axis, point[axis]));
  return place;
}

Point point_of(const random::Box& box, const Place& place) {
  Point point = box.centre();
  for (int axis = 0; axis < box.dimension(); ++axis) {
    const double low = box.value(axis, 0);
    for (const auto& [name, value] : place) {
      if (name == box.name(axis))
        point[axis] = std::clamp((value - low) / (box.value(axis, 1) - low), 0.0, 1.0);
    }
  }
  return point;
}

std::vector<Bounded> bound(const std::vector<BoundsRequest>& requests, const Executor& executor,
                           const std::string& subject) {
  std::vector<std::vector<LevelWork>> works(requests.size());
  std::vector<Job> jobs;
  for (std::size_t r = 0; r < requests.size(); ++r) {
    const auto& [study, model, levels, question, upper_only, enclosed] = requests[r];
    for (const double level : levels) {
      Task task{Task::Kind::search, model, level, {question.schedule, question.quantities}, {}, 0,
                upper_only};
      LevelWork work{task, parameter_box(*study, model, level), {}, jobs.size()};
      if (work.box.dimension() > 0) work.goals = task_goals(*study, task, work.box);
      work.searches = sub_box_count(*study, work.goals);
      for (; task.part < static_cast<int>(work.searches); ++task.part)
        jobs.push_back({study, task});
      works[r].push_back(std::move(work));
    }
  }
  const std::vector<TaskResult> searched = executor("Searching the box for " + subject, jobs);

  jobs.clear();
  std::vector<std::size_t> nominal_job;
  for (std::size_t r = 0; r < requests.size(); ++r) {
    nominal_job.push_back(jobs.size());
    jobs.push_back(
        {requests[r].study, {Task::Kind::estimate, requests[r].model, 0, requests[r].question}});
    for (LevelWork& work : works[r]) add_estimates(*requests[r].study, work, searched, jobs);
  }
  const std::vector<TaskResult> estimated = executor("Estimating " + subject, jobs);

  std::vector<Bounded> results(requests.size());
  for (std::size_t r = 0; r < requests.size(); ++r) {
    Bounded& result = results[r];
    result.nominal = estimated[nominal_job[r]].answer;
    for (LevelWork& work : works[r]) {
      result.bounds.push_back(gather(work, result.nominal, estimated));
      result.evaluations.push_back(work.evaluations + result.nominal.evaluations);
    }
    include_smaller_levels(requests[r].levels, result.bounds);
  }
  add_enclosures(requests, results, executor, subject);
  return results;
}

}  // namespace pipebound::planning
