// Tests check that each key here is read, and that the manual's tables have these and no others.
// The keys of a distribution and of a PoD curve depend on its kind, and stand with their readers.
#include "io/read/deck_keys.hpp"

#include <algorithm>
#include <map>

namespace pipebound::io {
namespace {

const std::map<std::string_view, std::string_view> declared_keys{
    {"study deck",
     "variables correlations imprecision limit_state failure growth new_defects tally line mission "
     "inspection techniques repair cost observations constraint choice analysis solver sweep "
     "assessment assumptions load profile digs stretches rules"},
    {"failure", "models leak_depth formula model_error"},
    {"load", "renewal survived"},
    {"profile", "file sheet encoding separator decimal header_row columns units"},
    {"growth", "law exponent shape_rate"},
    {"new_defects", "rate depth length"},
    {"mission", "years report_times"},
    {"line", "defects_per_km length_km run_date discovery_date class high_consequence"},
    {"limit_state", "expression"},
    {"constraint",
     "max_pf max_rate max_rate_per_km max_leak_rate_per_km max_burst_rate_per_km window "
     "max_interval"},
    {"digs", "cost joint_costs per_year length"},
    {"stretches",
     "from to failure_cost leak_cost burst_cost dig_cost max_rate_per_km max_leak_rate_per_km "
     "max_burst_rate_per_km class high_consequence"},
    {"rule deck", "title text_date source notes conditions pressure_cut reassessment"},
    {"conditions",
     "paragraph response within fpr_below fpr_at_most depth_above erf_above classes "
     "high_consequence needs foreseen_by"},
    {"pressure_cut", "paragraph share_of_maop failure_pressure_over safe_pressure"},
    {"reassessment", "paragraph within high_consequence"},
    {"choice", "rule"},
    {"solver", "method target_cov floor max_evaluations sub_boxes enclose gap"},
    {"analysis", "history tolerable_imprecision schedule_change what_to_measure answer_only"},
    {"sweep", "key values"},
    {"imprecision", "levels variables"},
    {"correlations", "between pearson gaussian"},
    {"inspection",
     "max_count counts times spacing objective least_gap pod depth_sd length_sd coverage area"},
    {"techniques", "name pod depth_sd length_sd coverage area cost"},
    {"repair", "maop safety_factor max_depth nominal criteria"},
    {"repair.nominal", "diameter wall yield_strength tensile_strength"},
    {"repair.criteria", "name safety_factor max_depth"},
    {"cost", "inspection repair failure leak burst discount_rate failure_timing"},
    {"observations", "time kind depth depth_sd pod"},
    {"assessment", "safety_factor dig_list dnv"},
    {"assessment.dnv", "safety_class sizing sizing_sd gamma_m gamma_d epsilon_d"},
    {"growth deck", "title runs growth match assumptions"},
    {"match", "pin forbid unknown_bias deep"},
    {"growth (of runs)",
     "method confidence same_count critical_depth forecast_years stretch wall rate_years"},
    {"runs.sizing", "intercept slope sd pivot"},
    {"calibrate deck", "title burst_tests verifications failure calibration assumptions"},
    {"calibration", "confidence"},
    {"burst_tests", "file sheet encoding separator decimal header_row columns units"},
    {"verifications",
     "file sheet encoding separator decimal header_row columns units field_sd wall tolerance "
     "certainty"},
    {"fleet deck", "fleet budget lines"},
    {"fleet",
     "stagger stagger_years cycle_years gap max_nodes table template columns sheet encoding "
     "separator decimal"},
    {"budget", "inspections_per_year spend_per_year spend_includes_repairs blackout_years"},
    {"lines", "name deck blackout_years"},
    {"hotspots deck", "title groups assumptions"},
    {"groups", "name prior inspected corroded set_aside size detection target_mean credibility"},
    {"groups.prior", "alpha beta"},
    {"assumptions", "name uncertainty sensitivity"},
    {"runs", "name date year detection_scale credible_depth sizing threshold"},
    {"tally",
     "file sheet encoding separator decimal header_row columns units events skip_sleeved "
     "skip_incomplete repair_at_once"}};

}  // namespace

const std::vector<std::string_view>& deck_keys(std::string_view table) {
  static const auto by_table = [] {
    std::map<std::string_view, std::vector<std::string_view>> split;
    for (auto [name, rest] : declared_keys) {
      for (; !rest.empty();
           rest.remove_prefix(std::min(split[name].back().size() + 1, rest.size()))) {
        split[name].push_back(rest.substr(0, rest.find(' ')));
      }
    }
    return split;
  }();
  return by_table.at(table);
}

}  // namespace pipebound::io
