#include "io/summary/dig_results.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/summary/json_values.hpp"
#include "io/summary/rule_results.hpp"
#include "io/text/dates.hpp"
#include "planning/model/limits.hpp"
#include "planning/model/stated_means.hpp"

namespace pipebound::io {
namespace {

using planning::Study;

/// Names become numbers only if all of them are plain ones, so that a column has one type.
bool has_numbered_joints(const Study& study) {
  constexpr std::size_t most_digits = 15;
  return std::all_of(study.joints->all.begin(), study.joints->all.end(),
                     [](const planning::Joint& joint) {
                       const std::string& name = joint.name;
                       return name.size() <= most_digits &&
                              name.find_first_not_of("0123456789") == std::string::npos &&
                              (name == "0" || !name.starts_with('0'));
                     });
}

Json to_thousandths(std::optional<double> value) {
  return value ? Json(std::round(*value * 1000) / 1000) : Json();
}

Json clock_face(std::optional<double> degrees) {
  if (!degrees) return {};
  const long minutes = std::lround(2 * *degrees) % 720;
  return fmt::format("{}:{:02}", minutes < 60 ? 12 : minutes / 60, minutes % 60);
}

std::string reason_text(planning::DigReason reason, const RuleVerdict& rule) {
  if (reason == planning::DigReason::rule)
    return fmt::format("{}: {}", rule.paragraph, rule.response);
  return reason == planning::DigReason::pays ? "avoids more than it costs"
                                             : "needed to meet a limit";
}

/// The rows of one dig. The main defect is the one that a rule demands first, or else the riskiest.
class DigRows {
 public:
  DigRows(const Study& study, const planning::Dig& dig, const planning::DigGrounds& grounds,
          const std::vector<std::size_t>& features, double next_run)
      : study_(study), dig_(dig), next_run_(next_run), main_(grounds.riskiest) {
    for (const std::size_t feature : features) {
      if (verdict(feature).due.value_or(HUGE_VAL) < verdict(main_).due.value_or(HUGE_VAL))
        main_ = feature;
    }
    reason_ = reason_text(grounds.reason, verdict(main_));
  }

  [[nodiscard]] std::size_t main_defect() const { return main_; }

  [[nodiscard]] Json row(std::size_t i) const {
    const pipe::Feature& feature = (*study_.tally)[i];
    const planning::Joints& joints = *study_.joints;
    const std::optional<double> offset = joints.weld_offsets[i];
    const std::optional<double> wall = planning::StatedMeans(study_, feature).find("wall");
    const RuleVerdict rule = verdict(i);
    return {{"due_date", or_null(date_after(study_.run_date, dig_.time))},
            {"due_year", dig_.time},
            {"joint", joints.all[dig_.joint].name},
            {"upstream_weld",
             offset && feature.distance ? to_thousandths(*feature.distance - *offset) : Json()},
            {"weld_offset", to_thousandths(offset)},
            {"distance", to_thousandths(feature.distance)},
            {"clock", clock_face(feature.clock)},
            {"depth_percent",
             feature.depth && wall ? to_thousandths(100 * *feature.depth / *wall) : Json()},
            {"depth", to_thousandths(feature.depth)},
            {"length", to_thousandths(feature.length)},
            {"width", to_thousandths(feature.width)},
            {"row", feature.row},
            {"id", joints.feature_ids.empty() ? Json() : Json(joints.feature_ids[i])},
            {"main_defect", i == main_},
            {"reason", reason_},
            {"paragraph", rule.paragraph},
            {"rule_due_date", or_null(rule.due_date)},
            {"unsettled", rule.unsettled}};
  }

 private:
  [[nodiscard]] RuleVerdict verdict(std::size_t feature) const {
    return study_.regulation ? verdict_on(study_, feature, next_run_) : RuleVerdict();
  }

  const Study& study_;
  planning::Dig dig_;
  double next_run_;
  std::size_t main_;
  std::string reason_;
};

ResultTable& dig_sheet_in(std::vector<ResultTable>& tables, const Json& any_row, bool names_lines) {
  for (ResultTable& table : tables) {
    if (table.name == "dig_sheet") return table;
  }
  ResultTable& table = tables.emplace_back(ResultTable{"dig_sheet", {}});
  if (names_lines) table.columns.emplace_back("line");
  for (const auto& [column, value] : any_row.items()) table.columns.push_back(column);
  return table;
}

}  // namespace

void put_digs(const Study& study, const planning::Programme& programme, Json& schedule) {
  const bool is_numbered = has_numbered_joints(study);
  const auto with_se = [](const planning::Estimate& estimate) {
    return Json{{"value", estimate.value}, {"se", estimate.se}};
  };
  Json digs = Json::array();
  for (std::size_t k = 0; k < programme.digs.size(); ++k) {
    const auto& [joint, time] = programme.digs[k];
    const planning::DigGrounds& grounds = programme.grounds[k];
    const std::string& name = study.joints->all[joint].name;
    digs.push_back(
        {{"joint", is_numbered ? Json(std::stoll(name)) : Json(name)},
         {"time", time},
         {"date", or_null(date_after(study.run_date, time))},
         {"reason", planning::dig_reason_names.at(static_cast<std::size_t>(grounds.reason))},
         {"cost", grounds.cost},
         {"cost_avoided", with_se(grounds.cost_avoided)},
         {"failures_avoided", with_se(grounds.failures_avoided)}});
  }
  schedule["dig_count"] = programme.digs.size();
  schedule["digs"] = std::move(digs);
  schedule["dig_gap"] = programme.gap;
  schedule["dig_points"] = programme.points;
  if (study.regulation)
    schedule["added_by_rules"] = with_se(programme.added_by_rules.value_or(planning::Estimate()));
}

Json add_dig_sheet(const Study& study, const planning::Schedule& schedule,
                   const planning::Programme& programme, const std::string& line,
                   std::vector<ResultTable>& tables) {
  const std::vector<pipe::Feature>& tally = study.tally.value();
  const planning::Joints& joints = study.joints.value();
  const double next_run = planning::next_run_of(study, schedule);
  std::vector<std::vector<std::size_t>> of_joint(joints.all.size());
  for (std::size_t i = 0; i < tally.size(); ++i) of_joint[joints.of_feature[i]].push_back(i);
  // A sheet without digs still has its headings.
  ResultTable& table =
      dig_sheet_in(tables, DigRows(study, {}, {}, {}, next_run).row(0), !line.empty());

  Json main_rows = Json::array();
  for (std::size_t k = 0; k < programme.digs.size(); ++k) {
    std::vector<std::size_t>& features = of_joint[programme.digs[k].joint];
    std::stable_sort(features.begin(), features.end(), [&](std::size_t a, std::size_t b) {
      return tally[a].distance < tally[b].distance;
    });
    const DigRows rows(study, programme.digs[k], programme.grounds[k], features, next_run);
    std::optional<double> end;
    for (const std::size_t feature : features) {
      std::vector<ResultCell> cells;
      if (!line.empty()) cells.emplace_back(line);
      for (const Json& value : rows.row(feature)) cells.push_back(cell_of_json(value));
      table.add_row(std::move(cells));
      if (const auto distance = tally[feature].distance)
        end = std::max(end, std::optional(*distance + tally[feature].length.value_or(0) / 1000));
    }
    Json& main_row = main_rows.emplace_back(rows.row(rows.main_defect()));
    main_row.update({{"defects", features.size()},
                     {"from", to_thousandths(tally[features.front()].distance)},
                     {"to", to_thousandths(end)}});
  }
  return main_rows;
}

}  // namespace pipebound::io
