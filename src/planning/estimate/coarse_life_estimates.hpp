#pragma once

#include <deque>

#include "planning/estimate/courses.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/estimate/risk_sample.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

/// The life estimator's quick values on common random numbers, as `Estimator` describes them. Each
/// call adds what it spent to `evaluations`.
class CoarseLifeEstimates {
 public:
  /// The population must outlive it.
  explicit CoarseLifeEstimates(const DefectGroups& defect_groups) : defect_groups_(defect_groups) {}

  /// A search follows a sample of a long tally, drawn by each group's part in the risk at any of
  /// the points. Final estimates always take every group.
  void prepare(const std::vector<Variables>& points, const Question& question, random::Key key,
               std::int64_t& evaluations);

  [[nodiscard]] double noise_margin() const {
    return is_sampled() ? tuning::sample_noise_margin : 0;
  }

  std::vector<Estimate> coarse_estimate(const Variables& variables, const Question& question,
                                        random::Key key, bool careful, std::int64_t& evaluations);

  reliability::Reweighter reweighter(const random::Box& box, const std::vector<bool>& wanted,
                                     const Question& question, random::Key key,
                                     std::int64_t& evaluations);

 private:
  /// A stretch of the common lines.
  struct Stretch {
    const reliability::CommonLines& common;
    int first, lines;
  };

  /// For the `i`-th member of a sample. Members take different stretches, so that their errors tend
  /// to cancel.
  Stretch stretch_for(const RiskSample& sample, std::size_t i, const Life& life, random::Key key,
                      int multiple);
  Life life_of(const Member& member, const Variables& variables, const Timeline& timeline,
               random::Key key) const;
  [[nodiscard]] bool is_sampled() const { return quick_.members.size() < careful_.members.size(); }
  /// What coarse estimates of one question share.
  Courses& subject_of(const Question& question);
  /// Lines for one coarse estimate, shared among the members.
  [[nodiscard]] int lines_for_each(std::size_t members) const;
  reliability::Round round_of(const Variables& variables, Courses& subject,
                              const RiskSample& sample, random::Key key, int multiple,
                              std::int64_t& evaluations);

  const DefectGroups& defect_groups_;
  std::deque<Courses> subjects_;
  std::map<std::pair<std::uint64_t, int>, reliability::CommonLines> common_lines_;
  RiskSample quick_, careful_;
  int repaired_at_once_ = 0;
};

}  // namespace pipebound::planning
