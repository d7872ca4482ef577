#include "planning/importance/patches.hpp"

#include <algorithm>

#include "planning/importance/tuning.hpp"
#include "reliability/design_point/landmarks.hpp"
#include "reliability/importance/survey.hpp"

namespace pipebound::planning {
namespace {

using reliability::Mixture;

bool is_conditioned(const Life& life) {
  return life.model().survived() || !life.model().study().observations.empty();
}

bool asks_failures(const Question& question) {
  return std::any_of(question.quantities.begin(), question.quantities.end(),
                     [](const Quantity& one) { return one.kind != Quantity::Kind::repairs; });
}

/// The outputs that have event sequences. Failure by the horizon comes first and the likelihood
/// last, where they count.
std::vector<int> surveyed_outputs(const Life& life) {
  const Timeline& timeline = life.timeline();
  const Question& question = timeline.question;
  std::vector<int> outputs;
  for (int w = 0; asks_failures(question) && w < std::ssize(timeline.windows); ++w) {
    const Window& window = timeline.windows[w];
    if (window.from < 0 && window.counts == Window::Counts::failures)
      outputs.push_back(output::first_window + w);
  }
  if (!question.schedule.times.empty() &&
      (question.asks(Quantity::Kind::repairs) || question.asks(Quantity::Kind::cost)))
    outputs.push_back(output::repairs);
  if (is_conditioned(life)) outputs.push_back(output::likelihood);
  return outputs;
}

/// Searches again with each region in a group of its own, so that none is dropped for another.
reliability::DesignOutcome search_every_region(const SequenceSearch& search) {
  std::vector<reliability::Region> regions = search.starts.regions;
  for (int r = 0; r < std::ssize(regions); ++r) regions[r].group = r;
  return reliability::search_design_points(regions, std::ref(search.margins), search.starts.points,
                                           tuning::design_point_tolerance);
}

}  // namespace

std::vector<Mixture::Patch> patches_for(const Life& life, const Mixture& mixture,
                                        const SequenceSearch& search, std::int64_t& evaluations) {
  const std::vector<int> outputs = surveyed_outputs(life);
  if (outputs.empty()) return {};
  reliability::Survey survey(life, mixture, outputs);
  const Eigen::ArrayXd& means = survey.means();
  const double given = is_conditioned(life) ? means[means.size() - 1] : 1;
  const double floor = std::max(life.timeline().accuracy.floor * given, 1e-300);

  std::optional<reliability::DesignOutcome> thorough;
  if (asks_failures(life.timeline().question) &&
      search.risk > tuning::trusted_overrating * std::max(means[0], floor)) {
    thorough = search_every_region(search);
    evaluations += thorough->found.evaluations;
  }
  const double least = std::clamp(means.minCoeff(), std::min(floor, 1.0), 1.0);
  const double radius = std::sqrt(2 * (tuning::survey_reach - std::log(least)));
  std::vector<Mixture::Patch> patches =
      survey.patches(reliability::landmarks(search.starts.regions,
                                            thorough ? *thorough : search.outcome, mixture, radius),
                     floor);
  evaluations += survey.evaluations();
  return patches;
}

}  // namespace pipebound::planning
