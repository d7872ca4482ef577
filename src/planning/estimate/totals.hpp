// From the outputs of groups of defects to the quantities of a whole line.
#pragma once

#include "pipebound/reliability/sampler.hpp"
#include "planning/model/defect_groups.hpp"
#include "planning/model/timeline.hpp"

namespace pipebound::planning {

/// A group that is sampled, and the number of defects that it stands for.
struct Member {
  const DefectGroup* group;
  double weight;
};

struct WindowPeak;

/// A total of 0 for each output, and no strata.
reliability::Round empty_round(const Timeline& timeline);

class Totals {
 public:
  /// Takes every group that is not repaired or dug up at once. The timeline must outlive it.
  Totals(const DefectGroups& defect_groups, const Timeline& timeline);
  /// Takes a sample of those.
  Totals(const DefectGroups& defect_groups, const Timeline& timeline, std::vector<Member> members,
         int repaired_at_once);

  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  [[nodiscard]] int repaired_at_once() const { return repaired_at_once_; }

  /// In `round`, each stratum is a member's outputs times its weight.
  [[nodiscard]] std::vector<Estimate> values(const reliability::Round& round) const;
  [[nodiscard]] reliability::Tolerances tolerances(const reliability::Round& round,
                                                   const reliability::Accuracy& accuracy) const;
  /// Everything that was asked, judged against the accuracy.
  [[nodiscard]] Answer answer(const reliability::Round& round,
                              const reliability::Accuracy& accuracy) const;
  /// What the target is a share of: the value itself, but for a yearly rate the greatest one.
  [[nodiscard]] std::vector<double> scales(const std::vector<Estimate>& values) const;

 private:
  [[nodiscard]] Estimate value(const reliability::Round& round, std::size_t quantity) const;
  [[nodiscard]] Estimate any_failure(const reliability::Round& round, int row) const;
  [[nodiscard]] Estimate likeliest_failure(const reliability::Round& round, int row) const;
  [[nodiscard]] std::vector<WindowPeak> peaks(const reliability::Round& round,
                                              std::size_t quantity) const;

  const DefectGroups& defect_groups_;
  const Study& study_;
  const Timeline& timeline_;
  std::vector<Member> members_;
  int repaired_at_once_ = 0;
};

}  // namespace pipebound::planning
