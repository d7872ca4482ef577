#pragma once

#include <deque>

#include "planning/estimate/tuning.hpp"
#include "planning/estimator.hpp"
#include "planning/risk_sample.hpp"
#include "planning/steering.hpp"

namespace pipebound::planning {

/// The life estimator's quick values on common random numbers, as `Estimator` describes them. Each
/// call adds what it spent to `evaluations`.
class LifeSketches {
 public:
  /// The population must outlive it.
  explicit LifeSketches(const Population& population) : population_(population) {}

  /// A search follows a sample of a long tally, drawn by each group's part in the risk at any of
  /// the points. Final estimates always take every group.
  void prepare(const std::vector<Variables>& points, const Question& question, random::Key key,
               std::int64_t& evaluations);

  [[nodiscard]] double doubt() const { return is_sampled() ? tuning::sample_noise_margin : 0; }

  std::vector<Estimate> sketch(const Variables& variables, const Question& question,
                               random::Key key, bool careful, std::int64_t& evaluations);

 private:
  /// What sketches of one question share.
  struct Subject {
    Question question;
    Timeline timeline;
    Steering steering{};
  };

  [[nodiscard]] bool is_sampled() const { return quick_.members.size() < careful_.members.size(); }
  Subject& subject_of(const Question& question);
  /// Lines for one quick sketch, shared among the members.
  [[nodiscard]] int lines_for_each(std::size_t members) const;
  reliability::Round round_of(const Variables& variables, Subject& subject,
                              const RiskSample& sample, random::Key key, int multiple,
                              std::int64_t& evaluations);

  const Population& population_;
  std::deque<Subject> subjects_;
  std::map<std::pair<std::uint64_t, int>, reliability::CommonLines> common_lines_;
  RiskSample quick_, careful_;
  int repaired_at_once_ = 0;
};

}  // namespace pipebound::planning
