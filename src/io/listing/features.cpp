#include "io/listing/features.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/read/physical_sense.hpp"

namespace pipebound::io {
namespace {

using pipe::Feature;

constexpr std::string_view is_missing = "is missing; skip_incomplete = true leaves such rows out";

const TallyValues::Column& depth_column(const ListedRow& row) {
  const bool has_depth = row.values->has(TallyField::depth);
  return row.values->columns(has_depth ? TallyField::depth : TallyField::remaining_wall).front();
}

std::optional<Reading> read_non_negative(const ListedRow& row, const TallyValues::Column& column) {
  const auto reading = row.values->read(row.index, column);
  if (reading && reading->value < 0) row.values->fail(row.index, column, "is negative");
  return reading;
}

void read_place(const ListedRow& row, Feature& feature) {
  feature.distance = row.values->read(row.index, TallyField::distance);
  if (const auto clock = row.values->read(row.index, TallyField::clock)) {
    feature.clock = *clock - 360 * std::floor(*clock / 360);
  }
  for (const TallyValues::Column& column : row.values->columns(TallyField::width)) {
    if (const auto width = read_non_negative(row, column)) feature.width = width->value;
  }
}

/// A separator inside a value moves every later value one column on.
void check_alignment(const Table& table, const ListedRow& row) {
  const std::size_t fields = table.fields(row.section->header.first);
  const std::size_t in_row = table.fields(row.index);
  if (in_row <= std::max(fields, row.section->header.cells.size())) return;
  if (table.width(row.index) <= fields && in_row == table.fields(row.section->rows.front())) return;
  table.fail(
      row.index, fields,
      fmt::format(
          "this row has {} fields and the header {}; put a value that holds \"{}\" in quotes",
          in_row, fields, table.separator()));
}

}  // namespace

/// The first column that gives a depth is used, unless another gives a greater one.
void FeatureReader::read_depth(const ListedRow& row, FeatureReading& found,
                               Remarks& remarks) const {
  constexpr double rounding = 0.03;  // Of the wall, between a depth in % and one in mm.
  Feature& feature = found.feature;
  const std::optional<double> wall = feature.wall ? feature.wall : stated_wall_;
  const auto share = [&](const Reading& depth) {
    return depth.is_relative ? depth.value : depth.value / wall.value_or(NAN);
  };
  std::optional<Reading> used;
  for (const TallyField field : {TallyField::depth, TallyField::remaining_wall}) {
    for (const TallyValues::Column& column : row.values->columns(field)) {
      auto depth = used ? row.values->find(row.index, column) : read_non_negative(row, column);
      if (!depth) continue;
      if (field == TallyField::remaining_wall) {
        if (used && !(share(*depth) <= 1)) continue;
        if (std::isnan(share(*depth)))
          row.values->fail(row.index, column, "needs a wall, in the listing or the deck");
        if (share(*depth) > wall_and_sizing_error)
          row.values->fail(row.index, column, "is more than the wall; check the units");
        depth = {std::max(1 - share(*depth), 0.0), depth->as_written, true, depth->is_class};
      }
      if (used && std::abs(share(*depth) - share(*used)) > rounding && !used->is_class) {
        remarks.warn(feature.row,
                     "the depth columns disagree, and the greater depth was used; choose with "
                     "columns.depth");
        if (share(*depth) > share(*used)) used = depth;
      }
      if (!used) used = depth;
    }
  }
  if (!used) row.values->fail_to_read(row.index, depth_column(row), is_missing);

  found.depth_is_share = used->is_relative;
  found.depth_is_class = used->is_class;
  (used->is_relative ? feature.relative_depth : feature.depth) = used->value;
  if (feature.wall && feature.depth) feature.relative_depth = used->value / *feature.wall;
  if (feature.wall && !feature.depth) feature.depth = used->value * *feature.wall;
  if (used->is_class)
    remarks.note(feature.row, "the depth is given as a class, and its deep end was used");
}

FeatureReading FeatureReader::read(const ListedRow& row, Remarks& remarks) {
  TallyValues& values = *row.values;
  FeatureReading found;
  Feature& feature = found.feature;
  feature.row = table_.row_number(row.index);
  const auto attempt = [&](const auto& step, bool is_size = true) {
    try {
      step();
    } catch (const InputError& error) {
      const bool is_incomplete = is_size && dynamic_cast<const UnreadableCell*>(&error) != nullptr;
      std::optional<InputError>& kept = is_incomplete ? found.incomplete : found.fault;
      if (!kept) kept = error;
    }
  };
  for (const PipeField& field : pipe_fields) {
    if (!values.has(field.field)) continue;
    attempt([&] {
      feature.*field.member = pipe_.read(row, field, remarks);
      if (!(feature.*field.member))
        values.fail_to_read(row.index, values.columns(field.field).front(), is_missing);
    });
  }
  attempt([&] { read_depth(row, found, remarks); });
  for (const TallyValues::Column& column : values.columns(TallyField::length)) {
    attempt([&] {
      const auto length = read_non_negative(row, column);
      if (!length) values.fail_to_read(row.index, column, is_missing);
      if (length->is_class)
        remarks.note(feature.row, "the length is given as a class, and its long end was used");
      feature.length = length->value;
    });
  }
  attempt([&] { read_place(row, feature); }, false);
  for (const auto& [field, member] :
       {std::pair{TallyField::effective_area_pressure, &Feature::effective_area_pressure},
        {TallyField::fitted_depth, &Feature::fitted_depth},
        {TallyField::fitted_depth_sd, &Feature::fitted_depth_sd},
        {TallyField::depth_rate, &Feature::depth_rate},
        {TallyField::depth_rate_sd, &Feature::depth_rate_sd}}) {
    const std::optional<double> value = values.supplement(row.index, field);
    if (value >= 0.0) feature.*member = value;
  }
  return found;
}

void FeatureReader::check(const ListedRow& row, const Feature& feature, Remarks& remarks) const {
  check_alignment(table_, row);
  const auto judge = [&](const std::optional<Implausibility>& doubt, TallyField field) {
    if (!doubt) return;
    if (doubt->is_impossible)
      table_.fail(row.index, row.values->columns(field).front().place.index, doubt->cause);
    remarks.warn(feature.row, doubt->cause);
  };
  if (feature.wall && feature.diameter) {
    judge(judge_proportions(*feature.diameter, *feature.wall), TallyField::wall);
  }
  if (feature.yield_strength && feature.tensile_strength) {
    judge(judge_strengths(*feature.yield_strength, *feature.tensile_strength),
          TallyField::yield_strength);
  }
  if (feature.relative_depth > wall_and_sizing_error) {
    row.values->fail(row.index, depth_column(row), "is far deeper than the wall; check the units");
  }
  if (feature.relative_depth >= 1.0) remarks.note(feature.row, "through the wall");
  constexpr double least_reported = 0.01;
  if (feature.depth == 0.0 ||
      (feature.relative_depth && *feature.relative_depth < least_reported)) {
    remarks.warn(feature.row,
                 "the depth is under 1% of the wall; it may be a fraction, "
                 "in another unit, or a formula that was never calculated");
  }
  if (feature.length && judge_value("length", *feature.length, 0)) {
    remarks.warn(feature.row, "the length is unlikely; set units.length if the unit is wrong");
  }
}

}  // namespace pipebound::io
