#include "app/terminal/study_description.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/terminal/text_table.hpp"
#include "io/wording/digs.hpp"
#include "pipebound/io/study_results.hpp"
#include "pipebound/planning/parameter_box.hpp"

namespace pipebound::app {
namespace {

std::string describe_variables(const planning::Study& study) {
  TextTable table({"variable", "distribution", "mean", "spread", "also"});
  std::vector<random::Variable> variables = study.variables;
  for (std::size_t model = 0; model < study.model_errors.size(); ++model)
    variables.emplace_back(study.model_errors[model]).name +=
        fmt::format(" of {}", pipe::name(study.models[model]));
  for (const random::Variable& variable : variables) {
    std::vector<std::string> also;
    if (!variable.bias.is_point() || variable.bias.low != 1)
      also.push_back("bias " + describe_interval(variable.bias));
    if (variable.pivot != 0) also.push_back("pivot " + describe_interval(variable.pivot));
    if (!variable.offset.is_point() || variable.offset.low != 0)
      also.push_back("offset " + describe_interval(variable.offset));
    if (std::isfinite(variable.lower.low))
      also.push_back("lower " + describe_interval(variable.lower));
    if (std::isfinite(variable.upper.high))
      also.push_back("upper " + describe_interval(variable.upper));
    const std::string mean =
        describe_interval(variable.mean.is_point() ? variable.central_mean() : variable.mean);
    table.add_row(
        {variable.name,
         std::string(random::family_names.at(static_cast<std::size_t>(variable.family))),
         variable.mean_from_row ? "each row's" : mean,
         variable.spread.high > 0
             ? (variable.spread_is_cov ? "cov " : "sd ") +
                   (variable.spread_from_row ? "each row's" : describe_interval(variable.spread))
             : "",
         fmt::format("{}", fmt::join(also, ", "))});
  }
  return table.text() +
         (study.limit_state.empty() ? "Units are mm, MPa, years and kelvin.\n\n" : "\n");
}

std::string describe_model(const planning::Study& study) {
  if (!study.limit_state.empty()) return "Limit state: " + study.limit_state + '\n';
  std::vector<std::string_view> models;
  for (const pipe::Model model : study.models) models.push_back(pipe::name(model));
  return fmt::format("Models: {}; a leak at {:g}% of wall\nGrowth: {}\n", fmt::join(models, ", "),
                     100 * study.leak_depth,
                     pipe::growth_law_names.at(static_cast<std::size_t>(study.growth.law)));
}

std::string describe_sampling(const planning::Study& study) {
  const double widest = *std::max_element(study.levels.begin(), study.levels.end());
  const random::Box box = planning::parameter_box(study, 0, widest);
  std::vector<std::string> axes;
  for (int axis = 0; axis < box.dimension(); ++axis) axes.push_back(box.name(axis));
  if (axes.empty()) axes.emplace_back("none");
  std::string text = fmt::format("Imprecision levels: {:g}\nAxes of the first model's box: {}\n",
                                 fmt::join(study.levels, ", "), fmt::join(axes, ", "));
  if (study.years > 0)
    text += fmt::format("Mission: {:g} years; report times: {}\n", study.years,
                        study.report_times.size());
  if (study.load.is_yearly) text += "Pressure: a new greatest one each year\n";
  if (study.load.survived)
    text += fmt::format("Survived at time 0: {:g} MPa\n", *study.load.survived);
  if (!study.correlations.empty())
    text += fmt::format("Correlations: {}\n", study.correlations.size());
  if (!study.observations.empty())
    text += fmt::format("Observations: {}\n", study.observations.size());
  if (study.limits.max_pf) text += fmt::format("Limit on Pf: {:g}\n", *study.limits.max_pf);
  if (study.limits.max_rate)
    text += fmt::format("Limit on the yearly rate: {:g}\n", *study.limits.max_rate);
  const io::Json settings = io::settings_json(study);
  if (study.limits.has_targets() || study.limits.max_interval || study.limits.digs_per_year)
    text += fmt::format("All limits: {}\n", io::wording::listed(io::wording::limits_in(settings)));
  if (study.joints) text += fmt::format("Joints that could be dug: {}\n", study.joints->all.size());
  if (study.regulation) text += fmt::format("Rules: {}\n", study.regulation->set.title);
  return text + fmt::format("Target error: {:g}%\n", 100 * study.solver.target_cov);
}

std::string describe_pod(const pipe::Pod& pod) {
  const char* depth = pod.relative_to_wall ? "d/w" : "d";
  if (pod.kind == pipe::Pod::Kind::exponential)
    return fmt::format("exponential in {}, q {:g}", depth, pod.q);
  if (pod.kind == pipe::Pod::Kind::log_logistic)
    return fmt::format("log-logistic in {}, a {:g}, b {:g}", depth, pod.a, pod.b);
  return fmt::format("table of {} points in {}", pod.points.size(), depth);
}

std::string named(std::string_view kind, const std::string& name) {
  return name.empty() ? std::string(kind) : fmt::format("{} \"{}\"", kind, name);
}

std::string describe_inspections(const planning::Study& study) {
  std::string text;
  for (const pipe::Technique& technique : study.techniques) {
    text += fmt::format("{}: cost {:g}; PoD {}; sd of depth {:g}, of length {:g}; coverage {:g}%\n",
                        named("Inspection", technique.name), technique.cost,
                        describe_pod(technique.pod), technique.depth_sd, technique.length_sd,
                        100 * technique.coverage);
  }
  for (const pipe::RepairRule& rule : study.rules) {
    text += fmt::format("{}: at {:g}% of wall", named("Repair", rule.name), 100 * rule.max_depth);
    if (rule.maop > 0)
      text += fmt::format(", or a failure pressure of {:g} x {:g}", rule.safety_factor, rule.maop);
    text += '\n';
  }
  return text;
}

std::string describe_maintenance(const planning::Study& study) {
  const planning::Costs& costs = study.costs;
  return fmt::format(
      "Schedules: {} (sets of {} dates: {}; techniques: {}; repair criteria: {}), chosen by the {} "
      "rule\n"
      "Costs: repair {:g}, leak {:g}, burst {:g}, discounted at {:g}% a year\n",
      study.schedules().size(), study.free_dates ? "optimised" : "fixed", study.timings.size(),
      study.techniques.size(), study.rules.size(),
      planning::choice_rule_names.at(static_cast<std::size_t>(study.choice)), costs.repair,
      costs.leak, costs.burst, 100 * costs.discount_rate);
}

}  // namespace

std::string describe_interval(const random::Interval& interval) {
  return interval.is_point() ? fmt::format("{:g}", interval.low)
                             : fmt::format("[{:g}, {:g}]", interval.low, interval.high);
}

std::string describe_study(const io::Deck& deck, io::Purpose purpose) {
  const auto [study, tally] = io::read_study(deck, purpose);
  std::string text = (tally ? io::describe(*tally) + '\n' : "") + describe_variables(study) +
                     describe_model(study);
  if (purpose == io::Purpose::assess) return text;
  text += describe_sampling(study);
  if (purpose == io::Purpose::plan)
    text += describe_inspections(study) + describe_maintenance(study);
  if (const auto sweep = io::read_sweep(deck))
    text += fmt::format("Sweep: {} values of {}\n", sweep->values.size(), sweep->key);
  return text;
}

}  // namespace pipebound::app
