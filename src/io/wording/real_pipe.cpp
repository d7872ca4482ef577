#include "io/wording/real_pipe.hpp"

#include <fmt/core.h>

#include "io/wording/words.hpp"
#include "pipebound/pipe/model_error.hpp"

namespace pipebound::io::wording {

std::string model_error_note(const Field& settings) {
  const std::string source = settings["model_error"].text();
  if (source == "none") {
    return "There is no model error, so each Pf is that of the code and not of the pipe. Set "
           "failure.model_error to allow for how real defects burst.";
  }
  for (const pipe::ModelErrorPreset& preset : pipe::model_error_presets) {
    if (preset.name != source) continue;
    return fmt::format(
        "The model error rests on only {} burst tests of {}, as compiled by Cai, Jiang, Yang, "
        "Lodewijks and Wang (2022). Many are from the same pipes, and a small Pf is an "
        "extrapolation.",
        preset.tests, preset.defects);
  }
  return source == "deck" ? "The model error is the deck's own." : "";
}

std::string load_note(const Field& settings) {
  const Field load = settings["load"];
  if (!load) return "";
  return fmt::format(
      "{} {}",
      load["renewal"].text() == "yearly" ? "Each year has its own greatest pressure."
                                         : "One pressure is drawn for the whole mission.",
      load["survived"]
          ? "Each defect is known to have held " + figure(load["survived"]) + " MPa at time 0."
          : "A defect may have failed at time 0 already.");
}

std::string fleet_model_error_note(const Field& summary) {
  const double lines = summary["lines_without_model_error"].number();
  if (!(lines > 0)) return "";
  return fmt::format(
      "For {} there is no model error, so Pf is that of the code and not of the pipe.",
      counted(lines, "line"));
}

std::string effective_area_bases(const Field& area) {
  std::vector<std::string> bases;
  for (const auto& [key, basis] : {std::pair{"profile", "a depth profile"},
                                   {"vendor", "the vendor's pressure"},
                                   {"modified_b31g", "modified B31G at the listed size"}}) {
    if (const double count = area["basis_counts"][key].number(); count > 0)
      bases.push_back(fmt::format("{} for {}", basis, counted(count, "defect")));
  }
  return "Effective area uses " + listed(bases) + ".";
}

std::string governing_stretch(const Field& profile) {
  const std::string name = !profile["id"].text().empty()
                               ? "Feature " + profile["id"].text() + ": the"
                           : profile["row"] ? "Row " + profile["row"].text() + ": the"
                                            : "The";
  return fmt::format(
      "{} stretch from {:.8g} to {:.8g} mm governs. It is {} mm deep on average, and fails at {} "
      "MPa.",
      name, profile["stretch_from"].number(), profile["stretch_to"].number(),
      figure(profile["stretch_mean_depth"]), fixed(profile["failure_pressure"].number(), 2));
}

Rows model_error_rows(const Field& summary, Naming naming) {
  Rows rows{{"model", "mean", "cov", "least", "gain for 10% of wall", "gain for twice the length"}};
  for (const Field& error : summary["models"].items()) {
    const auto trend = [&](const char* key) { return error[key] ? fitted_text(error, key) : "-"; };
    const std::string model = error["model"].text();
    rows.push_back({naming == Naming::key ? model : model_title(model), fitted_text(error, "mean"),
                    fitted_text(error, "cov"), figure(error["least"]), trend("depth_trend"),
                    trend("length_trend")});
  }
  return rows;
}

Rows sizing_rows(const Field& sizing) {
  const auto row = [&](const char* name, const Field& line) -> std::vector<std::string> {
    return {
        name, figure(line["pivot"]), fitted_text(line, "bias"),
        sizing["slope_is_fitted"].is_true() ? fitted_text(line, "slope") : "too few digs to tell",
        fitted_text(line, "sd")};
  };
  Rows rows{{"in % of wall", "at a depth of", "bias", "slope", "scatter (sd)"},
            row("the tool's depth for a true one", sizing)};
  if (sizing["true_depth"])
    rows.push_back(row("the true depth for the tool's", sizing["true_depth"]));
  return rows;
}

std::string tolerance_verdict(const Field& sizing) {
  const Field check = sizing["tolerance"];
  if (!check) return "No tolerance was given to check; set verifications.tolerance.";
  const std::string claim =
      fmt::format("the vendor's ±{}% of wall at {} certainty", figure(check["tolerance"]),
                  percent(check["certainty"].number()));
  const std::string verdict = check["verdict"].text();
  const Field share = check["share_interval"];
  return fmt::format(
      "{} {}. Of {}, {} are within ±{}%, which includes the field's error; the true share is {} to "
      "{}.",
      verdict == "rejected" ? "The digs reject"
      : verdict == "stands" ? "The digs support"
                            : "There are too few digs to judge",
      claim, counted(sizing["count"].number(), "dig"), figure(check["within"]),
      figure(check["combined_tolerance"]), percent(share.item(0).number()),
      percent(share.item(1).number()));
}

}  // namespace pipebound::io::wording
