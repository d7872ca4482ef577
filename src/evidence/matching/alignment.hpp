// Which weld of one run is which of another, from the lengths of the joints between them.
#pragma once

#include <optional>

#include "evidence/matching/survey.hpp"

namespace pipebound::evidence::matching {

class Alignment {
 public:
  /// `welds` are two pairs or more, in the later run's order.
  Alignment(const Survey& earlier, const Survey& later, std::vector<Link> welds);

  [[nodiscard]] const std::vector<Link>& welds() const { return welds_; }
  /// Whether the runs went in opposite directions.
  [[nodiscard]] bool is_reversed() const { return sign_ < 0; }
  /// Of the later odometer over the earlier.
  [[nodiscard]] double scale() const { return scale_; }
  /// The pipe that both runs cover, on the later odometer.
  [[nodiscard]] const Span& overlap() const { return overlap_; }

  /// A position of the earlier run on the later odometer, by the aligned welds either side of it.
  [[nodiscard]] double on_later(double position) const;

 private:
  std::vector<Link> welds_;
  double sign_, scale_ = 1;
  std::vector<double> from_, to_;  ///< Of each pair; the earlier positions are times `sign_`.
  Span overlap_;
};

/// Empty if the runs are not of the same pipe, as far as their joints can tell.
std::optional<Alignment> align_by_lengths(const Survey& earlier, const Survey& later);

/// For surveys whose positions were made from shared weld numbers.
std::optional<Alignment> align_by_positions(const Survey& earlier, const Survey& later);

}  // namespace pipebound::evidence::matching
