// What the model `effective_area` needs of a deck and its listing.
#include <algorithm>

#include "io/listing/remarks.hpp"
#include "io/read/study_sections.hpp"
#include "planning/model/stated_means.hpp"

namespace pipebound::io {
namespace {

void warn_of_rows_without_pressure(const Node& root, const planning::Study& study, Tally& tally) {
  Remarks remarks;
  try {
    for (const pipe::Feature& feature : tally.features) {
      if (planning::StatedMeans(study, feature).equivalent_defect()) continue;
      remarks.warn(feature.row,
                   "the effective-area pressure is missing, or is not below that of sound pipe, so "
                   "modified B31G at the listed size stands in");
    }
  } catch (const std::domain_error& error) {
    root.at("variables").fail(error.what());
  }
  remarks.add_to(tally);
}

}  // namespace

void check_effective_area(const Node& root, Purpose purpose, StudyDeck& read) {
  const planning::Study& study = read.study;
  const bool is_listed =
      read.tally &&
      std::any_of(read.tally->features.begin(), read.tally->features.end(),
                  [](const auto& feature) { return feature.effective_area_pressure.has_value(); });
  if (std::count(study.models.begin(), study.models.end(), pipe::Model::effective_area) == 0) {
    if (is_listed) {
      read.tally->notes.emplace_back(
          "the listing has the vendor's effective-area pressure; to use it, add "
          "\"effective_area\" to failure.models");
    }
    return;
  }
  const Node models = root.at("failure").at("models");
  const bool is_assess = purpose == Purpose::assess;
  if (!is_listed) {
    if (is_assess && root.has("profile")) return;
    models.fail(std::string("effective_area needs ") + (is_assess ? "a [profile], or " : "") +
                "a listing with the vendor's effective-area pressure; if its column was not found, "
                "name it with tally.columns.effective_area_pressure");
  }
  warn_of_rows_without_pressure(root, study, *read.tally);
  if (is_assess) {
    read.tally->notes.emplace_back(
        "the vendor's effective-area pressure is used as it is for today; the years to come use "
        "modified B31G at an equivalent length, which is an approximation");
    return;
  }
  for (const char* size : {"depth", "length"}) {
    const random::Variable* variable = study.find(size);
    if (variable == nullptr || !variable->mean_from_row)
      models.fail("effective_area needs mean = \"tally\" for both depth and length");
  }
  read.tally->warn(
      "effective_area grows each defect by modified B31G, at the length that gives the vendor's "
      "pressure today. This is an approximation, and the B31G presets of model error do not apply "
      "to it");
}

}  // namespace pipebound::io
