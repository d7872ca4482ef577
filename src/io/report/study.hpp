// What the pages of `reliability` and `plan` share.
#pragma once

#include "io/report/sections.hpp"

namespace pipebound::io::report {

inline constexpr const char* cost_label = "Expected cost (deck's currency)";

/// The cases of one model, from the least imprecise to the most.
struct ModelCases {
  std::string model;
  std::vector<Field> levels;

  const Field& widest() const { return levels.back(); }
};

std::vector<ModelCases> by_model(const Field& cases);

/// The cases of `model`; if there are none, those of the first model.
ModelCases cases_of(const Field& study, const std::string& model);

/// The value of one side of a {lower, nominal, upper}.
double side_of(const Field& bounds, const char* side);

/// A {lower, nominal, upper} at each x.
struct BoundsCurve {
  std::vector<double> x{};
  std::vector<Field> bounds{};

  std::vector<double> side(const char* which) const;
  void add(double at, const Field& found);
};

/// The field `key` against the number `x_key`, over `items`.
BoundsCurve curve_of(const std::vector<Field>& items, const char* x_key, const char* key);

/// A band, and its nominal line of the given kind.
void draw_bounds(const BoundsCurve& curve, const std::string& name, const char* colour,
                 Chart& chart, Series::Kind line = Series::line);

/// A band for each level, one inside the other, round their common nominal line.
void draw_levels(const ModelCases& cases,
                 const std::function<BoundsCurve(const Field&)>& curve_of_case, Chart& chart);

/// A log axis that stops where the target error stops applying.
Axis pf_axis(const Field& summary, bool inspected,
             const std::string& label = "Probability of failure");

/// The axis of a sweep, and where each point lies on it.
struct SweepAxis {
  explicit SweepAxis(const Field& sweep);

  Axis axis;
  std::vector<std::pair<double, Field>> points;  ///< From left to right.
};

/// Bounds against the level of imprecision, for each model.
Chart levels_chart(const Field& summary, Chart chart,
                   const std::function<Field(const Field&)>& bounds_of);

void state_study(const Field& summary, Page& page);
void show_tolerable_levels(const Field& summary, Page& page);

/// `bounds_now` gives a case's bounds of "pf" or "cost" with nothing more known.
void show_what_to_measure(const Field& summary,
                          const std::function<Field(const Field&, const char*)>& bounds_now,
                          Page& page);
void show_spread(const Field& summary, Page& page);
void show_line(const Field& summary, const std::string& when, Page& page);

}  // namespace pipebound::io::report
