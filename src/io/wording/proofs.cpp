#include "io/wording/proofs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pipebound::io::wording {
namespace {

using NamedBounds = std::vector<std::pair<std::string, Field>>;

/// As `figure` gives it, but rounded away from the box's values, so that it still holds.
std::string outer_figure(const Field& bound, bool greatest) {
  const double value = bound["outer"].number();
  if (value == 0) return "0";
  const double unit = std::pow(10, std::floor(std::log10(value)) - 2);
  // A value that has three digits already stays as it is.
  constexpr double rounding = 1e-6;
  return figure(
      unit * (greatest ? std::ceil(value / unit - rounding) : std::floor(value / unit + rounding)));
}

std::string claim_about(const std::string& name, const Field& bounds) {
  const Field lower = bounds["lower"];
  const Field upper = bounds["upper"];
  if (lower["outer"] && upper["outer"]) {
    return fmt::format("{} is between {} and {}", name, outer_figure(lower, false),
                       outer_figure(upper, true));
  }
  if (upper["outer"]) return fmt::format("{} is at most {}", name, outer_figure(upper, true));
  return lower["outer"] ? fmt::format("{} is at least {}", name, outer_figure(lower, false)) : "";
}

/// One sentence for each cause, naming the bounds that are missing or not within the gap.
void add_shortcomings(const NamedBounds& all, std::vector<std::string>& sentences) {
  using Cause = std::pair<bool, std::string>;
  std::vector<std::pair<Cause, std::vector<std::string>>> by_cause;
  for (const auto& [name, bounds] : all) {
    for (const char* side : {"lower", "upper"}) {
      if (!bounds[side]["why"]) continue;
      const Cause cause{static_cast<bool>(bounds[side]["outer"]), bounds[side]["why"].text()};
      auto known = std::find_if(by_cause.begin(), by_cause.end(),
                                [&](const auto& entry) { return entry.first == cause; });
      if (known == by_cause.end()) known = by_cause.insert(known, {cause, {}});
      known->second.push_back(fmt::format("the {} {}", side, name.substr(name.find(' ') + 1)));
    }
  }
  for (const auto& [cause, names] : by_cause) {
    sentences.push_back(fmt::format(
        "{} {}, because {}.", cause.first ? "The gap stays open for" : "Nothing is proved about",
        listed(names), cause.second));
  }
}

std::vector<std::string> proof_sentences(const Field& holder, const Field& pf,
                                         const Field& settings) {
  const NamedBounds all{{"the cost", holder["cost"]},
                        {"the probability of failure", pf},
                        {"the yearly rate", holder["peak_rate"]},
                        {"the share of the target", holder["target_share"]}};
  std::vector<std::string> claims;
  for (const auto& [name, bounds] : all) {
    if (std::string claim = claim_about(name, bounds); !claim.empty()) claims.push_back(claim);
  }
  std::vector<std::string> sentences;
  if (!claims.empty()) {
    sentences.push_back(
        fmt::format("Everywhere in the box, {}. Each of these outer bounds has a "
                    "confidence of {}.",
                    listed(claims), percent(settings["confidence"].number())));
  }
  add_shortcomings(all, sentences);
  if (const std::string verdict = holder["limits"].text();
      !verdict.empty() && settings["enclose"].text() != "none") {
    sentences.emplace_back(verdict == "proved"   ? "The limits are proved to hold."
                           : verdict == "broken" ? "A limit is proved to be broken."
                                                 : "Whether the limits hold is undecided.");
  }
  return sentences;
}

}  // namespace

std::string forecast_proof_text(const Field& study_case, const Field& settings) {
  const Field pf = study_case["history"] ? study_case["history"].last()["pf"] : study_case["pf"];
  return fmt::format("{}", fmt::join(proof_sentences(study_case, pf, settings), " "));
}

std::string plan_proof_text(const Field& plan_case, const Field& settings) {
  const Field shown = plan_case["schedules"].item(plan_case["shown"]);
  std::vector<std::string> sentences = proof_sentences(shown, shown["pf"], settings);
  if (sentences.empty()) return "";
  std::vector<std::string> rivals;
  for (const Field& schedule : plan_case["schedules"].items()) {
    if (schedule != shown && !schedule["ruled_out"].is_true())
      rivals.push_back(schedule_label(schedule));
  }
  const std::size_t others = plan_case["schedules"].size() - 1 + plan_case["dropped"].size();
  if (rivals.size() < others) {
    sentences.push_back(
        rivals.empty()
            ? "Every other schedule is proved not to be the robust optimum."
            : fmt::format("Every other schedule is proved not to be the robust optimum, except "
                          "with {} inspections.",
                          listed(rivals, "or")));
  }
  return fmt::format("{}", fmt::join(sentences, " "));
}

}  // namespace pipebound::io::wording
