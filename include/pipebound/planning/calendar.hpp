// One schedule for each line of a fleet, within yearly limits.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace pipebound::planning {

/// Year k is (k − 1, k]. A time within rounding of a year's end belongs to that year.
int year_of(double time);

using Years = std::set<int>;

bool avoids(const std::vector<double>& times, const Years& closed);

/// Other dates for the same number of inspections: all of them moved together by whole years, up to
/// `most_shift` or half the mean gap, and then any in a `closed` year moved to the nearest open
/// one.
std::vector<std::vector<double>> staggered(const std::vector<double>& times, double mission_years,
                                           int most_shift, const Years& closed);

struct YearLimits {
  std::optional<int> inspections{};
  std::optional<double> spend{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(inspections, spend);
  }
};

/// A schedule that a line could follow.
struct Candidate {
  double cost = 0;
  std::vector<double> times{};
  std::vector<double> spend{};                    ///< At each time.
  std::vector<std::pair<double, double>> digs{};  ///< The time and the price of each.

  bool operator==(const Candidate&) const = default;
  template <class Archive>
  void serialize(Archive& archive) {
    archive(cost, times, spend, digs);
  }
};

struct CalendarProblem {
  std::vector<std::vector<Candidate>> lines{};  ///< At least one for each line.
  std::vector<YearLimits> years{};              ///< From year 1 to the last inspection's.
  double gap = 1e-4;  ///< The search stops when proved this near the least cost, as a share of it,
  int max_nodes = 2000;  ///< or after this many nodes.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(lines, years, gap, max_nodes);
  }
};

/// Lines and limits that cannot be satisfied together, whatever the other lines do.
struct Conflict {
  std::vector<std::size_t> lines;
  std::vector<int> inspection_years;
  std::vector<int> spend_years;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(lines, inspection_years, spend_years);
  }
};

struct Calendar {
  /// A candidate's index for each line. Empty if there is a conflict, or if the search ran out of
  /// nodes before it found either a calendar or a proof that there is none.
  std::vector<std::size_t> chosen;
  double cost = 0;
  double bound = 0;  ///< No calendar of these candidates costs less.
  std::optional<Conflict> conflict;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(chosen, cost, bound, conflict);
  }
};

/// The calendar of least total cost.
Calendar choose_calendar(const CalendarProblem& problem);

/// Problems in a row that differ only in the size of their limits share most of the work.
std::vector<Calendar> choose_calendars_here(const std::vector<CalendarProblem>& problems);

struct YearUse {
  int inspections = 0;
  double spend = 0;
  int digs = 0;
  double dig_spend = 0;  ///< A part of `spend`.

  bool within(const YearLimits& limits) const;
};

/// What the schedules take in each of the first `years` years.
std::vector<YearUse> yearly_use(const std::vector<Candidate>& schedules, std::size_t years);

}  // namespace pipebound::planning
