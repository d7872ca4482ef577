#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/commands/assumptions.hpp"
#include "app/terminal/study_text.hpp"
#include "app/terminal/text_table.hpp"
#include "io/assessment_files.hpp"
#include "io/summary/rule_results.hpp"
#include "io/wording/real_pipe.hpp"
#include "io/wording/words.hpp"

namespace pipebound::app {
namespace {

using nlohmann::ordered_json;

/// A field of the summary, whether text or a number.
std::string field_text(const io::wording::Field& object, const char* key, int decimals = 0) {
  if (!object[key]) return "-";
  return object[key].is_text() ? object[key].text()
                               : io::wording::fixed(object[key].number(), decimals);
}

std::string codes_text(const ordered_json& summary) {
  TextTable table(
      {"model", "lowest failure pressure (MPa)", "highest ERF", "ERF above 1", "outside range"});
  std::string factors;
  for (const ordered_json& code : summary["models"]) {
    if (code["modelling_factor"] != 1) {
      factors += fmt::format(", times {} for {}", field_text(code, "modelling_factor", 1),
                             field_text(code, "model"));
    }
    table.add_row({field_text(code, "model"), field_text(code, "lowest_failure_pressure", 2),
                   field_text(code, "highest_erf", 3), field_text(code, "erf_above_1"),
                   field_text(code, "outside_range")});
  }
  return fmt::format("Safe pressure is failure pressure over {}{}\n{}",
                     field_text(summary, "safety_factor", 3), factors, table.text());
}

std::string partial_factors_text(const ordered_json& dnv) {
  return fmt::format(
      "\nPartial factors of {}{}: safety class {}, {} sizing with sd {}\n"
      "  gamma_m {}, gamma_d {}, epsilon_d {}; lowest pressure {} MPa; defects that interact: {}\n",
      field_text(dnv, "edition"),
      dnv["factors_from_deck"] == true ? ", as changed by the deck" : "",
      field_text(dnv, "safety_class"), field_text(dnv, "sizing"), field_text(dnv, "sizing_sd", 3),
      field_text(dnv, "gamma_m", 2), field_text(dnv, "gamma_d", 2), field_text(dnv, "epsilon_d", 2),
      field_text(dnv, "lowest_pressure", 2), field_text(dnv, "interacting"));
}

std::string dig_list_text(const ordered_json& summary) {
  constexpr std::size_t most_printed = 15;
  const bool has_rules = summary.contains("rules");
  std::vector<std::string> headings{"rank",        "row", "distance (m)",    "depth/wall",
                                    "length (mm)", "ERF", "years to repair", "to failure",
                                    "status"};
  if (has_rules) headings.insert(headings.end(), {"paragraph", "due"});
  TextTable table(headings);
  for (std::size_t i = 0; i < std::min(summary["dig_list"].size(), most_printed); ++i) {
    const ordered_json& dig = summary["dig_list"][i];
    std::vector cells{field_text(dig, "rank"),
                      field_text(dig, "row"),
                      field_text(dig, "distance", 2),
                      field_text(dig, "relative_depth", 2),
                      field_text(dig, "length"),
                      field_text(dig, "erf", 3),
                      field_text(dig, "years_to_repair", 1),
                      field_text(dig, "years_to_failure", 1),
                      field_text(dig, "status")};
    if (has_rules)
      cells.insert(cells.end(), {field_text(dig, "paragraph"), dig["due_date"].is_null()
                                                                   ? field_text(dig, "due_year", 2)
                                                                   : field_text(dig, "due_date")});
    table.add_row(cells);
  }
  const ordered_json& counts = summary["status_counts"];
  return fmt::format(
      "\n{} failed, {} with a crack, gouge or dent, {} outside a code's range, {} to repair now, "
      "{} acceptable. The most "
      "urgent:\n{}",
      field_text(counts, "failed"), field_text(counts, "outside_codes"),
      field_text(counts, "outside_range"), field_text(counts, "repair_now"),
      field_text(counts, "acceptable"), table.text());
}

planning::Assessment assess_deck(const io::Deck& deck, const io::AssessmentDeck& study) {
  try {
    return planning::assess(study.read.study, study.rules);
  } catch (const std::domain_error& error) {
    deck.root().at("variables").fail(error.what());
  }
}

}  // namespace

io::Results assess_command(Run& run) {
  const io::Deck deck = run.read_deck();
  const auto assumptions = io::read_assumptions(deck.root());
  io::Warnings warnings;
  const io::AssessmentDeck study = io::read_assessment_deck(deck, warnings);
  if (deck.root().has("sweep")) warnings.emplace_back("assess does not follow [sweep]");
  run.warn(warnings);

  io::Results results = io::assessment_results(study, assess_deck(deck, study));
  results.sources = io::sources_of(deck);
  if (study.read.study.regulation) io::add_rules(study.read.study, results);
  const ordered_json& summary = results.summary;
  if (study.read.tally) results.text = io::describe(*study.read.tally) + '\n';
  if (study.profile_table) results.text += io::describe(*study.profile_table) + '\n';
  results.text += codes_text(summary);
  if (const auto area = io::wording::Field(summary)["effective_area"]) {
    results.text += '\n' + io::wording::effective_area_bases(area) + '\n';
    for (const io::wording::Field& profile : area["profiles"].items())
      results.text += "  " + io::wording::governing_stretch(profile) + '\n';
  }
  if (summary.contains("dnv")) results.text += partial_factors_text(summary["dnv"]);
  results.text += rules_text(summary) + dig_list_text(summary);
  run.warn(io::assessment_warnings(summary));
  add_assumptions(assumptions, results);
  return results;
}

}  // namespace pipebound::app
