#include "io/match_files.hpp"
#include "io/summary/json_values.hpp"

namespace pipebound::io {
namespace {

using nlohmann::ordered_json;

ordered_json survey_json(const MatchDeck& deck, const matching::Comparison& comparison,
                         std::size_t run) {
  const matching::Survey& survey = deck.surveys[run];
  const Tally& tally = deck.tallies[run];
  ordered_json json{{"name", survey.name},
                    {"year", survey.time},
                    {"tally", tally},
                    {"welds", survey.welds.size()},
                    {"corrosion", tally.features.size()},
                    {"manufacturing", survey.anomalies.size() - tally.features.size()},
                    {"states_bias", survey.states_bias}};
  if (comparison.growth) put_fitted(json, "bias", comparison.growth->line.biases[run]);
  return json;
}

/// How many of a run's corrosion features have each fate.
ordered_json fate_counts(const matching::Survey& survey, const std::vector<matching::Fate>& fates) {
  std::array<std::size_t, matching::fate_names.size()> counts{};
  for (std::size_t i = 0; i < fates.size(); ++i)
    counts.at(static_cast<std::size_t>(fates[i])) += survey.anomalies[i].grows ? 1 : 0;
  const auto count = [&](matching::Fate fate) { return counts.at(static_cast<std::size_t>(fate)); };
  using enum matching::Fate;
  return {{"matched", count(matched)},   {"in_cluster", count(in_cluster)},
          {"new", count(is_new)},        {"missed", count(missed)},
          {"repaired", count(repaired)}, {"unmatched", count(unmatched)}};
}

ordered_json change_json(const std::optional<matching::MeanChange>& change) {
  if (!change) return nullptr;
  return {{"value", change->value}, {"se", change->se}, {"pairs", change->pairs}};
}

ordered_json run_pair_json(const MatchDeck& deck, const matching::Comparison& comparison,
                           std::size_t step) {
  const matching::RunPair& pair = comparison.pairs[step];
  const matching::Survey& earlier = deck.surveys[pair.earlier];
  const matching::Survey& later = deck.surveys[pair.later];
  const matching::Tolerances& tolerances = pair.pairing.tolerances;
  ordered_json json{
      {"earlier", earlier.name},
      {"later", later.name},
      {"welds", pair.alignment.welds().size()},
      {"reversed", pair.alignment.is_reversed()},
      {"odometer_scale", pair.alignment.scale()},
      {"overlap", {{"from", pair.alignment.overlap().from}, {"to", pair.alignment.overlap().to}}},
      {"clock_offset", tolerances.clock.offset},
      {"clock_mirrored", tolerances.clock_is_mirrored},
      {"position_scatter", tolerances.position.scale},
      {"clock_scatter", tolerances.clock.scale},
      {"chance_pairs", pair.pairing.chance_pairs},
      {"false_share", pair.pairing.false_share()},
      {"earlier_fates", fate_counts(earlier, comparison.fates[step].of_earlier)},
      {"later_fates", fate_counts(later, comparison.fates[step].of_later)},
      {"replaced", ordered_json::array()},
      {"blind", ordered_json::array()}};
  for (const matching::Span& span : pair.replaced)
    json["replaced"].push_back({{"from", span.from}, {"to", span.to}});
  for (const auto& [span, of_earlier, features] : pair.blind) {
    json["blind"].push_back({{"from", span.from},
                             {"to", span.to},
                             {"run", (of_earlier ? earlier : later).name},
                             {"features", features}});
  }
  if (comparison.growth) {
    const matching::LineRate& line = comparison.growth->line;
    json["corrosion_change"] = change_json(line.changes.by_step[step].corrosion);
    json["manufacturing_change"] = change_json(line.changes.by_step[step].steady);
    put_fitted(json, "bias", line.bias_steps[step]);
  }
  json["plots"] = match_plots(deck, pair);
  return json;
}

ordered_json matched_growth_json(const MatchDeck& deck,
                                 const std::optional<matching::LastRun>& growth) {
  ordered_json json{{"status", "too_few"},
                    {"confidence", deck.options.rate.confidence},
                    {"unknown_bias", deck.options.rate.unknown_bias},
                    {"mean_rate", nullptr}};
  if (!growth) return json;
  const evidence::Fitted& rate = growth->line.rate;
  json["status"] = rate.upper - rate.lower < rate.value ? "estimated" : "imprecise";
  put_fitted(json, "mean_rate", rate);
  if (deck.wall) {
    json["wall"] = *deck.wall;
    put_fitted(json, "depth_rate", rate, *deck.wall / 100);
    json["fragment"] = defects_fragment_name;
    json["new_defects_fragment"] = new_defects_fragment_name;
  }
  json["joint_spread"] = growth->joint_spread;
  json["defect_spread"] = growth->defect_spread;
  json["scatter_factor"] = growth->scatter_factor;
  json["wild_share"] = growth->wild_share;
  put_fitted(json, "new_defects", growth->new_defects);
  json["joints_tested"] = growth->joints.size();
  json["fast_joints"] = ordered_json::array();
  const matching::Survey& survey = deck.surveys.back();
  for (const matching::JointGrowth& joint : growth->joints) {
    if (!joint.is_fast) continue;
    const double start = joint.joint > 0 ? survey.welds[joint.joint - 1].position
                                         : survey.anomalies.front().position;
    json["fast_joints"].push_back({{"distance", start},
                                   {"pairs", joint.pairs},
                                   {"rate", joint.rate.mean},
                                   {"rate_sd", std::sqrt(joint.rate.variance)}});
  }
  return json;
}

ordered_json forecast_errors_json(const matching::ForecastErrors& errors) {
  return {{"defects", errors.defects},           {"error", errors.model},
          {"error_no_growth", errors.no_growth}, {"error_own_rate", errors.own_rate},
          {"mean_error", errors.model_mean},     {"coverage", errors.coverage}};
}

ordered_json back_test_json(const MatchDeck& deck, const matching::BackTest& test) {
  const matching::Survey& survey = deck.surveys.back();
  ordered_json json = forecast_errors_json(test.all);
  json["run"] = survey.name;
  put_fitted(json, "mean_rate", test.rate);
  if (test.seen_twice.defects > 0) json["seen_twice"] = forecast_errors_json(test.seen_twice);
  json["deep"] = {{"depth", deck.options.deep},
                  {"forecast", test.deep_forecast},
                  {"observed", test.deep_observed},
                  {"listed", test.deep_listed}};
  json["unforetold"] = ordered_json::array();
  for (const auto& [place, chance] : test.unforetold) {
    const matching::Anomaly& anomaly = survey.anomalies[place];
    json["unforetold"].push_back({{"row", anomaly.row},
                                  {"distance", anomaly.position},
                                  {"depth", anomaly.depth},
                                  {"chance", or_null(chance)}});
  }
  return json;
}

}  // namespace

Results match_results(const MatchDeck& deck, const matching::Comparison& comparison) {
  Results results;
  results.tables = match_tables(deck, comparison);
  ordered_json& summary = results.summary;
  summary["growth"] = matched_growth_json(deck, comparison.growth);
  for (const std::size_t run : deck.in_deck_order) {
    summary["runs"].push_back(survey_json(deck, comparison, run));
    add_other_fates(deck.tallies[run], deck.surveys[run].name, results.tables);
  }
  for (std::size_t step = 0; step < comparison.fates.size(); ++step)
    summary["comparisons"].push_back(run_pair_json(deck, comparison, step));
  if (comparison.back_test) summary["back_test"] = back_test_json(deck, *comparison.back_test);
  if (comparison.growth && deck.wall) results.files = match_fragments(deck, *comparison.growth);
  return results;
}

}  // namespace pipebound::io
