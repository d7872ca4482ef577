// What each command puts on its page.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/report/draw/page.hpp"
#include "io/wording/advice.hpp"
#include "io/wording/real_pipe.hpp"
#include "pipebound/io/result_table.hpp"

namespace pipebound::io::report {

void write_assessment(const Field& summary, const std::vector<ResultTable>& tables, Page& page);
void write_reliability(const Field& summary, Page& page);
void write_plan(const Field& summary, Page& page);
void write_growth(const Field& summary, Page& page);
void write_match(const Field& summary, const std::vector<ResultTable>& tables, Page& page);
void write_calibration(const Field& summary, Page& page);
void write_hot_spots(const Field& summary, Page& page);
void write_fleet(const Field& summary, Page& page);

/// Which models were used, if that is known, and how far they have been checked.
void state_failure_models(const std::vector<std::string>& models, Page& page);

/// How many rows of a listing were used, and why the others were not.
void state_listing(const Field& tally, Page& page);

/// The first of the rows holds the headings.
Grid grid_with_headings(const std::string& title, const Rows& rows);

/// NaN where a cell is empty or there is no such column.
std::vector<double> column_of(const ResultTable& table, const std::string& name);

/// What `read` makes of each item.
template <class Read>
auto each(const std::vector<Field>& items, const Read& read) {
  std::vector<std::invoke_result_t<Read, Field>> values;
  values.reserve(items.size());
  for (const Field& item : items) values.push_back(std::invoke(read, item));
  return values;
}

/// The number under `key` in each item.
inline std::vector<double> numbers_at(const std::vector<Field>& items, std::string_view key) {
  return each(items, [&](const Field& item) { return item[key].number(); });
}

inline std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

}  // namespace pipebound::io::report
