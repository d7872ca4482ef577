#include "planning/estimate/coarse_life_estimates.hpp"

#include <algorithm>
#include <bit>

#include "planning/estimate/pilot_representatives.hpp"
#include "planning/estimate/reweighted_lives.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

using random::Key;
using reliability::Round;

void CoarseLifeEstimates::prepare(const std::vector<Variables>& points, const Question& question,
                                  Key key, std::int64_t& evaluations) {
  Courses& subject = subject_of(question);
  const Totals all(defect_groups_, subject.whole());
  repaired_at_once_ = all.repaired_at_once();
  quick_ = careful_ = {all.members()};
  if (all.members().size() <= tuning::most_unsampled) return;

  quick_.is_pilot = true;
  std::vector<Round> pilots;
  pilots.reserve(points.size());
  for (const Variables& variables : points)
    pilots.push_back(round_of(variables, subject, quick_, key, 1, evaluations));
  quick_ = sample_by_risk(all.members(), pilots, tuning::quick_sample);
  careful_ = sample_by_risk(all.members(), pilots, tuning::careful_sample);
}

std::vector<Estimate> CoarseLifeEstimates::coarse_estimate(const Variables& variables,
                                                           const Question& question, Key key,
                                                           bool careful,
                                                           std::int64_t& evaluations) {
  const RiskSample& sample = careful ? careful_ : quick_;
  double marginal_likelihood = 1;
  if (!defect_groups_.study().observations.empty()) {
    const Round before =
        round_of(variables, subject_of({}), sample, key, tuning::careful_multiple, evaluations);
    marginal_likelihood = std::max(before.totals[output::likelihood].value, 1e-300);
  }
  Courses& subject = subject_of(question);
  Round round = round_of(variables, subject, sample, key,
                         careful && !is_sampled() ? tuning::careful_multiple : 1, evaluations);
  for (Estimate& total : round.totals)
    total = {total.value / marginal_likelihood, total.se / marginal_likelihood};
  return Totals(defect_groups_, subject.whole(), sample.members, repaired_at_once_).values(round);
}

Courses& CoarseLifeEstimates::subject_of(const Question& question) {
  for (Courses& subject : subjects_) {
    if (subject.question() == question) return subject;
  }
  if (subjects_.size() == tuning::most_questions_kept) subjects_.pop_back();
  return subjects_.emplace_back(defect_groups_.study(), question);
}

int CoarseLifeEstimates::lines_for_each(std::size_t members) const {
  const Study& study = defect_groups_.study();
  const double finer = std::clamp(tuning::usual_target / study.solver.target_cov,
                                  tuning::least_effort, tuning::greatest_effort);
  const double blocks =
      finer * (study.observations.empty() ? tuning::coarse_blocks : tuning::coarse_updated_blocks) /
      static_cast<double>(members);
  return lanes * static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::ceil(blocks))));
}

CoarseLifeEstimates::Stretch CoarseLifeEstimates::stretch_for(const RiskSample& sample,
                                                              std::size_t i, const Life& life,
                                                              Key key, int multiple) {
  const Study& study = defect_groups_.study();
  const int pool = study.is_line() ? std::max(tuning::pool_multiple * lines_for_each(1),
                                              tuning::least_pool_blocks * lanes)
                                   : tuning::careful_multiple * lines_for_each(1);
  const int lines =
      std::min(sample.efforts[i] * multiple * lines_for_each(sample.members.size()), pool);
  const auto common = common_lines_.try_emplace({key.bits(), life.dimension()}, life.dimension(),
                                                pool, key, nodes_per_line(study));
  return {common.first->second, static_cast<int>(i * lines % pool), lines};
}

Life CoarseLifeEstimates::life_of(const Member& member, const Variables& variables,
                                  const Timeline& timeline, Key key) const {
  Life life(DefectModel(defect_groups_, *member.group, variables, timeline.span), timeline);
  life.learn_prior(tuning::rough_prior_samples, key);
  return life;
}

Round CoarseLifeEstimates::round_of(const Variables& variables, Courses& subject,
                                    const RiskSample& sample, Key key, int multiple,
                                    std::int64_t& evaluations) {
  const std::vector<Member>& members = sample.members;
  if (members.empty()) return empty_round(subject.whole());
  evaluations -= subject.evaluations();
  std::vector<std::vector<Estimate>> strata;
  PilotRepresentatives representatives;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const double dug_at = members[i].group->dug_at;
    auto& [timeline, densities] = subject.until(dug_at);
    const Life life = life_of(members[i], variables, timeline, key);
    const auto proposal = sample.is_pilot ? densities.for_sum(life, 0) : densities.for_search(life);
    if (const auto other = representatives.add(dug_at, proposal.kind, members[i].weight)) {
      strata.push_back(reliability::scaled(strata[other->stratum], other->factor));
      continue;
    }
    const auto [common, first, lines] = stretch_for(sample, i, life, key, multiple);
    strata.push_back(reliability::scaled(common.estimate(life, proposal.mixture, first, lines),
                                         members[i].weight));
    evaluations += static_cast<std::int64_t>(lines) * nodes_per_line(defect_groups_.study());
  }
  evaluations += subject.evaluations();
  return reliability::summed(std::move(strata));
}

reliability::Reweighter CoarseLifeEstimates::reweighter(const random::Box& box,
                                                        const std::vector<bool>& wanted,
                                                        const Question& question, Key key,
                                                        std::int64_t& evaluations) {
  const std::vector<Member>& members = quick_.members;
  if (members.empty()) return {};
  auto axes = std::make_shared<SearchedAxes>(defect_groups_.study(), box, wanted, members);
  if (axes->variables().empty()) return {};
  return [this, axes, key, &box, &question, &members, &evaluations](const random::Point& point) {
    Courses& subject = subject_of(question);
    const auto lives = std::make_shared<ReweightedLives>(
        *axes, point, subject.whole(),
        Totals(defect_groups_, subject.whole(), members, repaired_at_once_));
    const Variables variables = box.at(point);
    evaluations -= subject.evaluations();
    for (std::size_t i = 0; i < members.size(); ++i) {
      Courses::Course& course = subject.until(members[i].group->dug_at);
      const Life life = life_of(members[i], variables, course.timeline, key);
      const Stretch stretch = stretch_for(quick_, i, life, key, tuning::kept_multiple);
      lives->add(life, [&](reliability::NodeWatcher& watcher) {
        stretch.common.show(life, course.densities.for_search(life).mixture, stretch.first,
                            stretch.lines, members[i].weight, watcher);
      });
      evaluations +=
          static_cast<std::int64_t>(stretch.lines) * nodes_per_line(defect_groups_.study());
    }
    evaluations += subject.evaluations();
    return [axes, lives](const random::Point& there) { return lives->at(there); };
  };
}

}  // namespace pipebound::planning
