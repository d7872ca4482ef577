#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pipebound/random/variable.hpp"

namespace pipebound::reliability {

/// A user's formula over named variables, evaluated by muparser. Not for use by several threads.
class Expression {
 public:
  /// Throws std::domain_error, with the cause, if the text is not one formula over these names.
  Expression(const std::string& text, const std::vector<std::string>& names);
  ~Expression();
  Expression(const Expression&) = delete;
  Expression& operator=(const Expression&) = delete;

  double operator()(std::span<const double> values) const;

  [[nodiscard]] bool uses(int variable) const;

  /// +1 if the formula never falls as the variable rises, −1 if it never rises, and 0 if it does
  /// not depend on it, for all values in `ranges`. Empty if interval arithmetic cannot prove any.
  [[nodiscard]] std::optional<int> slope(int variable,
                                         const std::vector<random::Interval>& ranges) const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace pipebound::reliability
