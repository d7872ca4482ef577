// Forecasts and plans as the fields of summary.json and as tables. docs/plan.md lists them.
#pragma once

#include "pipebound/io/results.hpp"
#include "pipebound/planning/plan.hpp"

namespace pipebound::io {

using Json = nlohmann::ordered_json;

/// A case's model by name, or "limit_state".
std::string model_name(const planning::Study& study, int model);

/// The calendar date of each time, or null where the study has no run date.
Json dates_json(const planning::Study& study, const std::vector<double>& times);

/// {value, se, status}.
Json estimate_json(const planning::Estimate& estimate);

/// {lower, nominal, upper}, each an estimate with the point that gives it.
Json bounds_json(const planning::Bounds& bounds);

/// The settings that a reader of the results needs beside them.
Json settings_json(const planning::Study& study);

/// An object with `cases`, and what else the study has.
Json forecast_json(const planning::Study& study, const std::vector<planning::ForecastCase>& cases);
Json plan_json(const planning::Study& study, const planning::Plan& plan);

/// The main tables of a summary whose top level, and each point of whose sweep, is one of those.
std::vector<ResultTable> study_tables(const Json& summary);

/// How many estimates anywhere in a summary missed their target.
int count_missed(const Json& summary);

/// How many bounds were to get an outer bound, and have none or one that is too far out.
int count_open_enclosures(const Json& summary);

}  // namespace pipebound::io
