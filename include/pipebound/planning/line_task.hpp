// A fleet's unit of work: one schedule of one line, from the search of its box to its bounds.
// A fleet has tasks enough at that size, and the master is spared the bookkeeping of each search.
#pragma once

#include "pipebound/planning/bounds.hpp"

namespace pipebound::planning {

/// One quantity by one model.
struct LinePart {
  int model = 0;
  Quantity::Kind quantity = Quantity::Kind::cost;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(model, quantity);
  }
};

struct LineTask {
  enum class Kind {
    listed,     ///< Upper bounds for a deck's schedule, after moving its dates if they are free.
    staggered,  ///< Upper bounds at the dates given.
    afresh,     ///< All bounds, on random streams that the other kinds do not use.
  };

  Kind kind = Kind::listed;
  Schedule schedule{};
  double level = 0;
  bool repairs_by_date = false;
  std::optional<LinePart> part{};  ///< Of an estimate afresh, if it is not all done in this task.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, schedule, level, repairs_by_date, part);
  }
};

/// Over all of the line's models.
struct LineBounds {
  Bounds cost, pf, repairs;
};

struct LineResult {
  Schedule schedule{};
  Estimate upper_cost{};
  double upper_pf = 0;               ///< 0 if not needed to judge the schedule.
  bool admissible = true;            ///< By the line's own limits.
  std::vector<LineBounds> bounds{};  ///< One for an estimate afresh, else none.

  /// If asked for: the number expected at each inspection, at the centre of the box and by the
  /// model that expects most.
  std::vector<Estimate> repairs_by_date{};

  Programme programme{};         ///< If the line has joints, and the digs were chosen in this task.
  std::optional<Peak> breach{};  ///< Where its target per km is broken, if it is.
  std::vector<LineResult> leaner{};  ///< The same inspections with other programmes of digs.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(schedule, upper_cost, upper_pf, admissible, bounds, repairs_by_date, programme, breach,
            leaner);
  }
};

template <class Archive>
void serialize(Archive& archive, LineBounds& line) {
  for (Bounds* bounds : {&line.cost, &line.pf, &line.repairs}) {
    for (Value* side : {&bounds->lower, &bounds->nominal, &bounds->upper}) {
      archive(static_cast<Estimate&>(*side), side->at, side->breakdown, side->model);
    }
  }
}

/// A pure function. Throws std::domain_error if the study is at fault.
LineResult perform_line_task(const Study& study, const LineTask& task);

/// A study's features times its models, which the time of its tasks goes by.
std::size_t line_size(const Study& study);

/// The tasks that an estimate afresh is done in: itself, or its parts if the line is so large that
/// other ranks would wait for it.
std::vector<LineTask> parts_of(const Study& study, const LineTask& afresh);

/// Adds the result of one of those tasks to the results of all before it.
void add_part(LineResult& whole, const LineTask& task, LineResult part);

}  // namespace pipebound::planning
