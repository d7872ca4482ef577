#include <fmt/format.h>

#include <algorithm>

#include "io/assessment_files.hpp"
#include "io/summary/json_values.hpp"
#include "io/summary/rule_results.hpp"

namespace pipebound::io {
namespace {

using nlohmann::ordered_json;
using planning::Assessment;
using planning::DefectAssessment;
using planning::DefectStatus;

/// The most defects that the summary lists or plots; the tables have no such limit.
constexpr std::size_t most_in_summary = 5000;

/// Calls `put(column, cell)` for each column of one defect's row.
template <class Put>
void put_defect(const AssessmentDeck& deck, const DefectAssessment& found, std::size_t index,
                const Put& put) {
  if (const auto& tally = deck.read.tally) {
    put("row", tally->features[index].row);
    if (!tally->ids.empty()) put("id", tally->ids[index]);
    if (!tally->joints.empty()) put("joint", tally->joints[index]);
    put("distance", tally->features[index].distance);
    put("clock", tally->features[index].clock);
  }
  if (!deck.profile_names.empty()) put("id", deck.profile_names[index]);
  put("rank", found.rank);
  put("status", std::string(planning::defect_status_names[static_cast<int>(found.status)]));
  put("depth", found.defect.depth);
  put("relative_depth", found.defect.depth / found.pipe.wall);
  put("length", found.defect.length);
  put("wall", found.pipe.wall);
  put("maop", found.maop);
  put("erf", found.erf);
  put("years_to_repair", found.years_to_repair);
  put("years_to_failure", found.years_to_failure);
  if (const auto& regulation = deck.read.study.regulation) {
    const RuleVerdict verdict =
        verdict_on(deck.read.study, index, regulation->max_interval.value_or(HUGE_VAL));
    put("response", verdict.response);
    put("paragraph", verdict.paragraph);
    put("due_year", verdict.due);
    put("due_date", verdict.due_date);
    put("pressure_cut", verdict.pressure_cut);
    put("unsettled", verdict.unsettled);
  }
  for (std::size_t i = 0; i < found.codes.size(); ++i) {
    const planning::CodeAssessment& code = found.codes[i];
    const std::string_view model = pipe::name(deck.read.study.models[i]);
    put("failure_pressure_", code.failure_pressure, model);
    put("safe_pressure_", code.safe_pressure, model);
    put("erf_", code.erf, model);
    put("years_to_repair_", code.years_to_repair, model);
    put("years_to_failure_", code.years_to_failure, model);
    put("outside_range_", code.outside_range ? 1 : 0, model);
  }
  if (const auto& area = found.effective_area) {
    const auto& stretch = area->stretch();
    put("effective_area_basis", std::string(area->basis_names[static_cast<int>(area->basis())]));
    put("effective_length", area->length());
    put("stretch_from", stretch ? stretch->from : ResultCell());
    put("stretch_to", stretch ? stretch->to : ResultCell());
    put("stretch_mean_depth", stretch ? stretch->mean_depth : ResultCell());
  }
  if (!deck.rules.dnv) return;
  put("dnv_partial_factor_pressure", found.dnv_pressure);
  const auto& combined = found.dnv_combined;
  put("dnv_combined_pressure", combined ? combined->pressure : ResultCell());
  put("dnv_combined_defects", combined ? combined->defects : ResultCell());
  put("dnv_combined_length", combined ? combined->size.length : ResultCell());
  put("dnv_combined_depth", combined ? combined->size.depth : ResultCell());
}

ResultTable assessment_table(const AssessmentDeck& deck, const Assessment& assessment) {
  ResultTable table{"assessment", {}};
  put_defect(deck, assessment.defects.front(), 0,
             [&](std::string_view name, const ResultCell& /*cell*/, std::string_view model = "") {
               table.columns.push_back(fmt::format("{}{}", name, model));
             });
  for (std::size_t i = 0; i < assessment.defects.size(); ++i) {
    std::vector<ResultCell> cells;
    cells.reserve(table.columns.size());
    put_defect(deck, assessment.defects[i], i,
               [&](std::string_view /*name*/, ResultCell cell, std::string_view /*model*/ = "") {
                 cells.push_back(std::move(cell));
               });
    table.add_row(std::move(cells));
  }
  return table;
}

/// All that is not acceptable or that a rule gives a date, and as many of the rest as make up the
/// length asked for.
ResultTable dig_list_table(const ResultTable& all, const Assessment& assessment,
                           std::size_t least) {
  ResultTable table{"dig_list", all.columns};
  const auto due_year = std::find(all.columns.begin(), all.columns.end(), "due_year");
  for (const std::size_t index : assessment.dig_order) {
    const bool is_due = assessment.defects[index].status != DefectStatus::acceptable ||
                        (due_year != all.columns.end() &&
                         all.rows[index][due_year - all.columns.begin()] != ResultCell());
    if (is_due || table.rows.size() < least) table.add_row(all.rows[index]);
  }
  return table;
}

template <class Predicate>
std::ptrdiff_t count_defects(const Assessment& assessment, const Predicate& holds) {
  return std::count_if(assessment.defects.begin(), assessment.defects.end(), holds);
}

ordered_json code_json(pipe::Model model, std::size_t index, const Assessment& assessment) {
  double lowest = HUGE_VAL;
  std::optional<double> highest_erf;
  for (const DefectAssessment& found : assessment.defects) {
    lowest = std::min(lowest, found.codes[index].failure_pressure.value_or(HUGE_VAL));
    highest_erf = std::max(highest_erf, found.codes[index].erf);
  }
  return {
      {"model", pipe::name(model)},
      {"deepest_in_range", pipe::facts(model).deepest_in_range},
      {"modelling_factor", pipe::facts(model).modelling_factor},
      {"lowest_failure_pressure", lowest},
      {"highest_erf", json_of_cell(highest_erf)},
      {"erf_above_1",
       count_defects(assessment, [&](const auto& found) { return found.codes[index].erf > 1.0; })},
      {"outside_range",
       count_defects(assessment,
                     [&](const auto& found) { return found.codes[index].outside_range; })},
      {"pressure_by_percent_depth", planning::pressure_by_percent_depth(
                                        model, assessment.defects[assessment.dig_order.front()])}};
}

std::optional<double> governing_dnv_pressure(const DefectAssessment& found) {
  return found.dnv_combined ? found.dnv_combined->pressure : found.dnv_pressure;
}

/// The factors are given at the largest sizing error of any defect.
ordered_json dnv_json(const pipe::PartialFactorRule& rule, const Assessment& assessment) {
  double lowest = HUGE_VAL;
  std::optional<double> sd;
  for (const DefectAssessment& found : assessment.defects) {
    lowest = std::min(lowest, governing_dnv_pressure(found).value_or(HUGE_VAL));
    sd = std::max(sd, found.dnv_sizing_sd);
  }
  const pipe::PartialFactors factors = rule.factors(sd.value_or(NAN));
  const auto count = [&](const auto& holds) { return count_defects(assessment, holds); };
  return {{"edition", pipe::dnv_edition},
          {"safety_class", pipe::safety_class_names[static_cast<int>(rule.safety_class)]},
          {"sizing", rule.absolute_sizing ? "absolute" : "relative"},
          {"factors_from_deck", rule.gamma_m || rule.gamma_d || rule.epsilon_d},
          {"sizing_sd", json_of_cell(sd)},
          {"gamma_m", factors.gamma_m},
          {"gamma_d", factors.gamma_d},
          {"epsilon_d", factors.epsilon_d},
          {"lowest_pressure", lowest},
          {"below_maop", count([](const auto& found) {
             return found.dnv_pressure && governing_dnv_pressure(found) < found.maop;
           })},
          {"interacting", count([](const auto& found) {
             return found.dnv_combined && found.dnv_combined->defects > 1;
           })},
          {"beyond_tables", count([](const auto& found) { return !found.dnv_pressure; })},
          {"not_placed", count([](const auto& found) { return !found.dnv_combined; })}};
}

/// For plots: the most urgent defects in the listing's order, and all of them by depth.
ordered_json plotted_defects(const ResultTable& all, const Assessment& assessment) {
  ordered_json json;
  for (const char* name :
       {"row", "distance", "clock", "relative_depth", "length", "erf", "years_to_repair", "rank"}) {
    const auto column = std::find(all.columns.begin(), all.columns.end(), name);
    for (std::size_t i = 0; column != all.columns.end() && i < all.rows.size(); ++i) {
      if (assessment.defects[i].rank > most_in_summary) continue;
      json[name].push_back(json_of_cell(all.rows[i][column - all.columns.begin()]));
    }
  }
  std::vector<int> counts(101);
  for (const DefectAssessment& found : assessment.defects) {
    ++counts[std::lround(std::min(100 * found.defect.depth / found.pipe.wall, 100.0))];
  }
  json["count_by_percent_depth"] = counts;
  return json;
}

/// How many defects have each basis, and the most urgent of those that have a profile.
ordered_json effective_area_json(const AssessmentDeck& deck, const Assessment& assessment) {
  using planning::EffectiveArea;
  constexpr std::size_t most_profiles = 6;
  ordered_json json;
  for (std::size_t i = 0; i < EffectiveArea::basis_names.size(); ++i) {
    json["basis_counts"][std::string(EffectiveArea::basis_names[i])] =
        count_defects(assessment, [&](const auto& found) {
          return found.effective_area->basis() == static_cast<EffectiveArea::Basis>(i);
        });
  }
  ordered_json& profiles = json["profiles"] = ordered_json::array();
  for (const std::size_t index : assessment.dig_order) {
    const pipe::Profile* profile = assessment.defects[index].effective_area.value().profile();
    if (profile == nullptr || profiles.size() == most_profiles) continue;
    ordered_json& entry = profiles.emplace_back();
    put_defect(deck, assessment.defects[index], index,
               [&](std::string_view name, const ResultCell& cell, std::string_view model = "") {
                 entry[fmt::format("{}{}", name, model)] = json_of_cell(cell);
               });
    entry["failure_pressure"] =
        assessment.defects[index].effective_area.value().stretch().value().failure_pressure;
    for (const auto& [position, depth] : *profile) {
      entry["positions"].push_back(position);
      entry["depths"].push_back(depth);
    }
  }
  return json;
}

/// Acceptable by a criterion that does not show the defect to be safe at its pressure.
void count_doubtful(const Assessment& assessment, ordered_json& summary) {
  const auto count_acceptable = [&](const auto& holds) {
    return count_defects(assessment, [&](const DefectAssessment& found) {
      return found.status == DefectStatus::acceptable && holds(found);
    });
  };
  const auto can_burst = [](const auto& code) { return code.failure_pressure.has_value(); };
  summary["acceptable_without_pressure"] = count_acceptable([&](const auto& found) {
    return !found.maop && std::any_of(found.codes.begin(), found.codes.end(), can_burst);
  });
  summary["acceptable_with_erf_above_1"] =
      count_acceptable([](const auto& found) { return found.erf > 1.0; });
}

}  // namespace

std::vector<std::string> assessment_warnings(const ordered_json& summary) {
  std::vector<std::string> warnings;
  const auto warn = [&](const ordered_json& count, std::string_view what) {
    if (count > 0) warnings.push_back(fmt::format("{}: {}", what, count.dump()));
  };
  warn(summary["status_counts"]["failed"], "defects that are failed at their stated means");
  warn(summary["acceptable_without_pressure"],
       "defects called acceptable on depth alone, since neither repair.maop nor a pressure is "
       "given");
  warn(summary["acceptable_with_erf_above_1"],
       fmt::format("defects called acceptable with an ERF above 1, since repair.safety_factor is "
                   "only {:g}",
                   summary["repair"]["safety_factor"].get<double>()));
  for (const ordered_json& code : summary["models"]) {
    warn(code["outside_range"],
         fmt::format("defects deeper than the {:g}% of wall for which {} is meant",
                     100 * code["deepest_in_range"].get<double>(),
                     code["model"].get<std::string>()));
  }
  if (summary.contains("dnv")) {
    warn(summary["dnv"]["below_maop"], "defects whose partial-factor pressure is below the MAOP");
    warn(
        summary["dnv"]["beyond_tables"],
        "defects without a partial-factor pressure, since their sizing error is above 16% of wall");
    if (summary["defects"] > 1) {
      warn(summary["dnv"]["not_placed"], "defects that were not checked for interaction");
    }
  }
  return warnings;
}

Results assessment_results(const AssessmentDeck& deck, const Assessment& assessment) {
  Results results;
  results.tables.push_back(assessment_table(deck, assessment));
  results.tables.push_back(dig_list_table(results.tables[0], assessment, deck.dig_list));
  const ResultTable& digs = results.tables[1];

  ordered_json& summary = results.summary;
  summary["defects"] = assessment.defects.size();
  if (deck.read.tally) summary["tally"] = *deck.read.tally;
  summary["safety_factor"] = deck.rules.safety_factor;
  summary["repair"] = {{"safety_factor", deck.rules.repair.safety_factor},
                       {"max_depth", deck.rules.repair.max_depth}};
  for (std::size_t i = 0; i < planning::defect_status_names.size(); ++i) {
    summary["status_counts"][std::string(planning::defect_status_names[i])] = count_defects(
        assessment,
        [&](const auto& found) { return found.status == static_cast<DefectStatus>(i); });
  }
  for (std::size_t i = 0; i < deck.read.study.models.size(); ++i) {
    summary["models"].push_back(code_json(deck.read.study.models[i], i, assessment));
  }
  if (deck.rules.dnv) summary["dnv"] = dnv_json(*deck.rules.dnv, assessment);
  if (deck.profile_table) summary["profile_table"] = *deck.profile_table;
  if (assessment.defects.front().effective_area)
    summary["effective_area"] = effective_area_json(deck, assessment);
  count_doubtful(assessment, summary);
  for (std::size_t row = 0; row < std::min(digs.rows.size(), most_in_summary); ++row) {
    ordered_json& entry = summary["dig_list"].emplace_back();
    for (std::size_t i = 0; i < digs.columns.size(); ++i) {
      entry[digs.columns[i]] = json_of_cell(digs.rows[row][i]);
    }
  }
  summary["plot"] = plotted_defects(results.tables[0], assessment);
  if (deck.read.tally) add_fates(*deck.read.tally, "", results.tables);
  return results;
}

}  // namespace pipebound::io
