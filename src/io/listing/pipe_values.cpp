#include "io/listing/pipe_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/listing/words/cell_forms.hpp"
#include "io/read/physical_sense.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// A row's cell as a source for the rows downstream: empty if it is blank, and NaN if unreadable.
std::optional<double> offered_value(const ListedRow& row, const PipeField& field) {
  if (row.may_be_summary && !is_anomaly(row.event.kind)) return std::nullopt;
  const bool is_weld = row.event.kind == EventKind::weld;
  std::optional<double> severest;
  for (const TallyValues::Column& column : row.values->columns(field.field)) {
    const std::string_view text = row.values->text(row.index, column);
    // On a weld, "unknown" is not "unchanged". On a fitting, 0 stands for blank.
    if (says_nothing(text) && (!is_weld || words_of(text) == " ")) continue;
    std::optional<Reading> reading;
    try {
      reading = row.values->find(row.index, column);
    } catch (const InputError&) {  // It is raised again if a feature needs this cell.
    }
    if (reading && reading->value == 0 && !is_weld) continue;
    if (!reading || reading->value <= 0) return NAN;
    severest = field.severer(severest.value_or(reading->value), reading->value);
  }
  return severest;
}

}  // namespace

std::optional<double> PipeValues::read_own(const ListedRow& row, const PipeField& field,
                                           Remarks& remarks) const {
  std::optional<double> severest;
  for (const TallyValues::Column& column : row.values->columns(field.field)) {
    const auto reading = row.values->read(row.index, column);
    if (!reading) continue;
    if (reading->value <= 0) row.values->fail(row.index, column, "must be above 0");
    if (const auto doubt = judge_value(name(field.field), reading->value, reading->as_written)) {
      const std::string cure = fmt::format("set units.{} if the unit is wrong", name(field.field));
      if (doubt->is_impossible)
        row.values->fail(row.index, column, "cannot be: " + doubt->cause + ", so " + cure);
      remarks.warn(
          table_.row_number(row.index),
          fmt::format("the {} is unlikely in a steel pipeline; {}", name(field.field), cure));
    }
    if (severest && std::abs(*severest / reading->value - 1) > agreement_tolerance) {
      remarks.warn(
          table_.row_number(row.index),
          fmt::format(
              "the {0} columns differ, and the more severe was used; choose with columns.{0}",
              name(field.field)));
    }
    severest = field.severer(severest.value_or(reading->value), reading->value);
  }
  return severest;
}

/// A row without a place follows the row above it, which is sound only if the file is in order.
const std::vector<std::size_t>& PipeValues::order_along_line() {
  if (!order_.empty()) return order_;
  std::vector<double> places(rows_.size());
  double place = -HUGE_VAL;
  std::size_t placed = 0;
  bool lacks_place = false;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const ListedRow& row = rows_[i];
    const bool matters =
        !row.may_be_summary && (is_anomaly(row.event.kind) || row.event.kind == EventKind::weld);
    std::optional<double> found;
    try {
      found = row.values->place_in_order(row.index);
    } catch (const InputError&) {
      if (matters) throw;
    }
    placed += found ? 1 : 0;
    lacks_place = lacks_place || (matters && !found);
    places[i] = place = found.value_or(place);
  }
  is_order_sure_ = placed > 0 && (!lacks_place || std::is_sorted(places.begin(), places.end()));
  order_.resize(rows_.size());
  std::iota(order_.begin(), order_.end(), 0);
  if (placed == 0) return order_;
  // A weld starts its joint, and so comes first among the rows at its place that give their own.
  const auto key = [&](std::size_t i) {
    return std::pair(places[i], lacks_place || rows_[i].event.kind != EventKind::weld);
  };
  std::stable_sort(order_.begin(), order_.end(), [&](auto a, auto b) { return key(a) < key(b); });
  return order_;
}

/// The source for each row is the most severe of the weld upstream and the rows since. A fitting
/// stands in for a weld until one gives a value.
const std::vector<PipeValues::Upstream>& PipeValues::upstream(const PipeField& field) {
  std::vector<Upstream>& found = upstream_[field.field];
  if (!found.empty()) return found;
  found.resize(rows_.size());
  Upstream now;
  double value = NAN;
  bool has_weld = false;
  const ListedRow* severest = nullptr;
  double severest_value = NAN;
  bool varies = false;
  for (const std::size_t i : order_along_line()) {
    const ListedRow& row = rows_[i];
    found[i] = now;
    const bool is_weld = row.event.kind == EventKind::weld;
    const auto offered = offered_value(row, field);
    if (!offered) {
      if (is_weld && row.section->has(TallyField::event) && now.doubt == Doubt::none)
        now.doubt = Doubt::blank_weld;
      continue;
    }
    const auto is_severer = [&](double than) { return field.severer(*offered, than) != than; };
    if (!std::isnan(*offered)) {
      varies = varies || (severest != nullptr && *offered != severest_value);
      if (severest == nullptr || is_severer(severest_value))
        std::tie(severest, severest_value) = std::pair(&row, *offered);
    }
    const bool starts_joint = is_weld || (!has_weld && !is_anomaly(row.event.kind));
    has_weld = has_weld || is_weld;
    if (starts_joint || now.source == nullptr) {
      now = {&row, starts_joint ? Doubt::none : Doubt::no_weld};
      value = *offered;
    } else if (!std::isnan(value) && (std::isnan(*offered) || is_severer(value))) {
      now = {&row, now.doubt == Doubt::no_weld ? now.doubt : Doubt::differs_from_weld};
      value = *offered;
    }
  }
  for (Upstream& entry : found) {
    if (!varies && entry.doubt == Doubt::blank_weld) entry.doubt = Doubt::none;
    if (varies && !is_order_sure_ && entry.doubt == Doubt::none) entry.doubt = Doubt::by_row_order;
    if (entry.doubt == Doubt::no_weld && offered_value(*entry.source, field) > 0.0)
      entry.source = severest;
  }
  return found;
}

std::optional<double> PipeValues::read(const ListedRow& row, const PipeField& field,
                                       Remarks& remarks) {
  if (const auto in_row = read_own(row, field, remarks)) return in_row;
  const auto [source, doubt] = upstream(field)[&row - rows_.data()];
  if (source == nullptr) return std::nullopt;
  const auto value = read_own(*source, field, remarks);
  const std::size_t number = table_.row_number(row.index);
  if (!value) {
    source->values->fail_to_read(source->index, source->values->columns(field.field).front(),
                                 fmt::format("is no number, and row {} needs it", number));
  }
  const auto warn = [&](std::string_view how) {
    remarks.warn(number, fmt::format("the {} is blank, and {}", name(field.field), how));
  };
  switch (doubt) {
    case Doubt::none:
      if (field.field == TallyField::wall)
        remarks.note(number, "wall taken from the weld upstream");
      break;
    case Doubt::no_weld:
      warn("no weld upstream gives one, so the most severe in the listing was used");
      break;
    case Doubt::blank_weld:
      warn("so is that of the weld upstream, so it was taken from an earlier joint");
      break;
    case Doubt::differs_from_weld:
      warn("was taken from a row in the same joint, which is more severe than the weld's");
      break;
    case Doubt::by_row_order:
      warn(
          "was taken from the weld above, which is right only if the rows are in order along the "
          "line");
      break;
  }
  return value;
}

}  // namespace pipebound::io
