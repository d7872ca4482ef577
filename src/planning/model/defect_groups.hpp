// The defects of a study under one failure model, and what the operator knows of them.
#pragma once

#include <map>
#include <memory>

#include "pipebound/reliability/expression.hpp"
#include "pipebound/reliability/limit_state.hpp"
#include "planning/model/line_windows.hpp"
#include "planning/model/yearly_pressure.hpp"

namespace pipebound::planning {

/// Defects that are alike in everything that the model reads.
struct DefectGroup {
  const pipe::Feature* feature = nullptr;  ///< Null without a tally.
  double count = 1;                        ///< For new defects, the number expected.
  bool is_new = false;
  std::vector<std::size_t> members{};  ///< Positions in the tally.
  FailureCosts failure_costs{};
  double dug_at = HUGE_VAL;
};

class DefectGroups {
 public:
  DefectGroups(const Study& study, pipe::Model model, const std::vector<Dig>& digs = {});

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] pipe::Model model() const { return model_; }
  [[nodiscard]] const std::vector<DefectGroup>& groups() const { return groups_; }
  [[nodiscard]] const LineWindows& line_windows() const { return line_windows_; }
  [[nodiscard]] Burst burst() const;

  /// The latest samples, for a user's formula to read. Its variables may be of any size, so they
  /// stay in double precision.
  [[nodiscard]] Block& formula_samples() const { return formula_samples_; }

  /// The row of a variable in a block of samples.
  [[nodiscard]] int row_of(std::string_view variable) const;
  [[nodiscard]] int rows() const { return row::first_extra + static_cast<int>(extras_.size()); }

  /// A variable's stated mean, without bias, for a group; 1 if the study has no such variable.
  [[nodiscard]] double central_mean(const DefectGroup& group, std::string_view variable) const;

  /// The operator's calculation for a group by one of the study's rules.
  [[nodiscard]] Criterion criterion(const DefectGroup& group, int rule) const;

  /// Whether the listing itself shows a group to be past the criterion, and that is acted on.
  [[nodiscard]] bool is_repaired_at_once(const DefectGroup& group, int rule) const;

  /// Tabulated once for all the groups that have it. Null unless it is random.
  [[nodiscard]] std::shared_ptr<const YearlyPressure> yearly_pressure(
      const random::Distribution& pressure) const;

 private:
  void group_features(const std::vector<pipe::Feature>& features, const std::vector<Dig>& digs);
  /// The user's formula, with the study's variables at `values` but for the defect's size.
  double formula(std::vector<double>& values, double wall, double depth, double length) const;
  static double sampled_formula(const void* owner, int lane, double depth, double length);
  [[nodiscard]] const double* repair_table(const DefectGroup& group,
                                           const Criterion& criterion) const;

  const Study& study_;
  pipe::Model model_;
  LineWindows line_windows_{study_};
  std::vector<pipe::Feature> equivalent_features_;  ///< For `effective_area`.
  std::vector<DefectGroup> groups_;
  std::vector<std::string> extras_;
  std::unique_ptr<reliability::Expression> formula_;
  std::vector<int> variable_rows_;
  mutable Block formula_samples_;
  mutable std::vector<double> formula_values_;
  mutable std::map<std::vector<double>, std::vector<double>> repair_tables_;
  mutable std::map<std::array<double, 5>, std::shared_ptr<const YearlyPressure>> yearly_pressures_;
};

}  // namespace pipebound::planning
