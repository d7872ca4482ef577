#pragma once

#include <vector>

#include "pipebound/random/marginal.hpp"

namespace pipebound::random {

struct Correlation {
  int first = 0, second = 0;  ///< Positions in the list of variables.
  double coefficient = 0;
  bool pearson = true;  ///< Between the variables themselves, or else between their normal scores.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(first, second, coefficient, pearson);
  }
};

/// The Nataf map from independent standard normal coordinates to correlated variables. Constants
/// take no coordinate; the other variables take theirs in order.
class Joint {
 public:
  /// Throws std::domain_error, with the cause, if no joint distribution has these correlations.
  explicit Joint(std::vector<Marginal> marginals,
                 const std::vector<Correlation>& correlations = {});

  [[nodiscard]] int variables() const { return static_cast<int>(marginals_.size()); }
  [[nodiscard]] int dimension() const { return static_cast<int>(random_.size()); }
  [[nodiscard]] bool is_independent() const { return cholesky_.empty(); }

  [[nodiscard]] const Marginal& marginal(int variable) const { return marginals_[variable]; }

  /// The variable that takes a coordinate.
  [[nodiscard]] int variable_of(int coordinate) const { return random_[coordinate]; }

  /// Sizes `x` for the variables and fills in the constants, which `map` leaves alone.
  void prepare(Block& x) const;
  void map(const Block& u, Block& x) const;

  /// The same in single precision.
  void prepare(SingleBlock& x) const;
  void map(const SingleBlock& u, SingleBlock& x) const;

 private:
  template <class Row>
  void prepare_rows(std::vector<Row>& x) const;
  template <class Row>
  void map_rows(const std::vector<Row>& u, std::vector<Row>& x) const;

  std::vector<Marginal> marginals_;
  std::vector<int> random_;
  std::vector<double> cholesky_;  ///< Lower triangle, column by column.
};

}  // namespace pipebound::random
