// A model error for each failure model: a preset, or the deck's own table.
#include <fmt/core.h>

#include <algorithm>

#include "io/read/study_sections.hpp"
#include "pipebound/pipe/model_error.hpp"

namespace pipebound::io {
namespace {

random::Variable preset_model_error(const Node& node, const pipe::ModelErrorPreset& preset,
                                    pipe::Model model) {
  for (const pipe::ModelErrorRange& range : preset.models) {
    if (range.model != model) continue;
    return {"model_error",
            random::Family::lognormal,
            {range.least_mean, range.greatest_mean},
            {range.least_cov, range.greatest_cov},
            true};
  }
  node.fail(fmt::format(
      "the presets do not apply to {}, since it was not compared with the burst tests{}; give "
      "each model its own error here, as in model_error.{} = {{ dist = ... }}",
      pipe::name(model),
      model == pipe::Model::effective_area ? ", and B31G's would count its caution twice" : "",
      pipe::name(model)));
}

/// Whether a strength is that of a common grade of line pipe, from A to X80.
bool is_grade_minimum(double strength, bool is_yield) {
  constexpr double mpa_per_ksi = 6.894757;
  constexpr double rounding = 0.6;  // MPa
  constexpr std::array<double, 10> yield_ksi{30, 35, 42, 46, 52, 56, 60, 65, 70, 80};
  constexpr std::array<double, 10> yield_mpa{210, 245, 290, 320, 360, 390, 415, 450, 485, 555};
  constexpr std::array<double, 10> tensile_ksi{48, 60, 60, 63, 66, 71, 75, 77, 82, 90};
  constexpr std::array<double, 10> tensile_mpa{335, 415, 415, 435, 460, 490, 520, 535, 570, 625};
  for (std::size_t grade = 0; grade < yield_ksi.size(); ++grade) {
    for (const double minimum : {mpa_per_ksi * (is_yield ? yield_ksi : tensile_ksi)[grade],
                                 (is_yield ? yield_mpa : tensile_mpa)[grade]}) {
      if (std::abs(strength - minimum) < rounding) return true;
    }
  }
  return false;
}

void warn_of_minimum_strengths(const Node& root, const planning::Study& study, Warnings& warnings) {
  for (const bool is_yield : {true, false}) {
    const char* const name = is_yield ? "yield_strength" : "tensile_strength";
    const random::Variable* strength = study.find(name);
    if (strength == nullptr || strength->bias.centre() != 1 ||
        std::none_of(study.models.begin(), study.models.end(),
                     is_yield ? pipe::uses_yield_strength : pipe::uses_tensile_strength) ||
        !(strength->mean_from_row || is_grade_minimum(strength->central_mean(), is_yield))) {
      continue;
    }
    warnings.push_back(fmt::format(
        "{}: the mean of {} looks like a specified minimum, but a model error from burst tests "
        "goes "
        "with the steel's actual strength. Pf is then too high; add a bias, such as 1.1",
        root.at("variables").at(name).place(), name));
  }
}

}  // namespace

void read_model_errors(const Node& root, planning::Study& study, Warnings& warnings) {
  const auto node = root.at("failure").find("model_error");
  if (!node) return;
  if (study.find("model_error") != nullptr)
    node->fail_key("give the model error either here or under [variables], not both");
  const pipe::ModelErrorPreset* preset = nullptr;
  if (node->is_table()) {
    node->allow_only(pipe::model_names);
  } else {
    preset = &pipe::model_error_presets.at(
        node->choice(pipe::names_in(pipe::model_error_presets), "preset"));
    study.model_error_preset = preset->name;
  }
  for (const pipe::Model model : study.models) {
    if (model == pipe::Model::leak_only) {
      study.model_errors.push_back({"model_error", random::Family::constant, 1});
    } else {
      study.model_errors.push_back(
          preset != nullptr
              ? preset_model_error(*node, *preset, model)
              : read_pipe_variable(node->at(pipe::name(model)), "model_error", study));
    }
  }
  warn_of_minimum_strengths(root, study, warnings);
}

}  // namespace pipebound::io
