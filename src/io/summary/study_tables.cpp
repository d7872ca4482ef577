#include <algorithm>

#include "io/summary/json_values.hpp"
#include "pipebound/io/study_results.hpp"

namespace pipebound::io {
namespace {

using NamedCells = std::vector<std::pair<std::string, ResultCell>>;

/// Builds a table from rows that need not all have the same columns.
class SparseTable {
 public:
  explicit SparseTable(std::string name) : table_{std::move(name), {}} {}

  void add(const NamedCells& cells) {
    auto& row = table_.rows.emplace_back();
    for (const auto& [name, cell] : cells) {
      const auto column = static_cast<std::size_t>(
          std::find(table_.columns.begin(), table_.columns.end(), name) - table_.columns.begin());
      if (column == table_.columns.size()) table_.columns.push_back(name);
      row.resize(std::max(row.size(), column + 1));
      row[column] = cell;
    }
  }

  void move_to(std::vector<ResultTable>& tables) {
    for (auto& row : table_.rows) row.resize(table_.columns.size());
    if (!table_.rows.empty()) tables.push_back(std::move(table_));
  }

 private:
  ResultTable table_;
};

ResultCell scalar_cell(const Json& value) {
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  return cell_of_json(value);
}

/// Adds an object's scalars, estimates and bounds, such as pf_upper and pf_upper_se.
void flatten(const Json& object, const std::string& prefix, NamedCells& cells) {
  for (const auto& [key, value] : object.items()) {
    if (key == "at" || key == "status" || key == "model" || key == "why" ||
        key == "reliability_index" || value.is_array())
      continue;
    const std::string name =
        key == "value" || key == "parts" ? prefix : prefix + (prefix.empty() ? "" : "_") + key;
    if (value.is_object()) {
      flatten(value, name, cells);
    } else {
      cells.emplace_back(name, scalar_cell(value));
    }
  }
}

NamedCells extended(NamedCells cells, const Json& object) {
  flatten(object, "", cells);
  int missed = 0;
  for (const Json& value : object) missed += value.is_object() ? count_missed(value) : 0;
  cells.emplace_back("missed_targets", missed);
  return cells;
}

const Json& list_in(const Json& object, const char* key) {
  static const Json none = Json::array();
  return object.contains(key) ? object[key] : none;
}

struct StudyTables {
  SparseTable schedules{"schedules"}, history{"history"}, if_known{"if_known"},
      features{"features"};

  void add_case(const Json& study_case, NamedCells labels) {
    labels.insert(labels.end(), {{"model", scalar_cell(study_case["model"])},
                                 {"imprecision", scalar_cell(study_case["imprecision"])}});
    if (study_case.contains("pf")) history.add(extended(labels, {{"pf", study_case["pf"]}}));
    for (const Json& point : list_in(study_case, "history")) history.add(extended(labels, point));
    for (const Json& entry : list_in(study_case, "if_known")) if_known.add(extended(labels, entry));
    int index = 0;
    for (const Json& schedule : list_in(study_case, "schedules")) {
      NamedCells cells = labels;
      cells.emplace_back("schedule", index);
      for (const Json& point : list_in(schedule, "history")) history.add(extended(cells, point));
      std::string times;
      for (const Json& time : schedule["times"])
        times += (times.empty() ? "" : " ") + scalar_cell(time).text();
      cells.insert(
          cells.end(),
          {{"recommended", study_case["recommended"] == index++ ? "yes" : "no"}, {"times", times}});
      schedules.add(extended(cells, schedule));
    }
  }

  void add_study(const Json& study, const NamedCells& labels) {
    for (const char* key : {"cases", "envelope"}) {
      for (const Json& study_case : list_in(study, key)) add_case(study_case, labels);
    }
  }

  void add_features(const Json& summary) {
    const Json& listed = summary["features"];
    for (std::size_t i = 0; i < listed["row"].size(); ++i) {
      NamedCells cells;
      for (const auto& [name, column] : listed.items())
        cells.emplace_back(name, scalar_cell(column[i]));
      for (const Json& study_case : summary["cases"]) {
        if (!study_case.contains("by_feature")) continue;
        const std::string name = "pf_" + study_case["model"].get<std::string>() + "_" +
                                 scalar_cell(study_case["imprecision"]).text();
        cells.insert(cells.end(), {{name, scalar_cell(study_case["by_feature"]["pf"][i])},
                                   {name + "_se", scalar_cell(study_case["by_feature"]["se"][i])}});
      }
      features.add(cells);
    }
  }
};

}  // namespace

std::vector<ResultTable> study_tables(const Json& summary) {
  StudyTables tables;
  const bool updated = summary.contains("prior");
  NamedCells labels;
  if (summary.contains("sweep")) labels.emplace_back("sweep_value", ResultCell());
  if (updated) labels.emplace_back("belief", "posterior");
  tables.add_study(summary, labels);
  if (summary.contains("sweep")) {
    for (const Json& point : summary["sweep"]["points"]) {
      NamedCells swept = labels;
      swept.front().second = scalar_cell(point["value"]);
      tables.add_study(point, swept);
    }
  }
  if (updated) {
    labels.back().second = "prior";
    tables.add_study(summary["prior"], labels);
  }
  if (summary.contains("features")) tables.add_features(summary);

  std::vector<ResultTable> all;
  for (SparseTable* table :
       {&tables.schedules, &tables.history, &tables.if_known, &tables.features})
    table->move_to(all);
  return all;
}

}  // namespace pipebound::io
