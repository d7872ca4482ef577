#include "pipebound/reliability/limit_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <stdexcept>

#include "reliability/tuning.hpp"

namespace pipebound::reliability {

FunctionLimitState::FunctionLimitState(Function function, random::Joint joint,
                                       std::vector<std::string> names)
    : function_(std::move(function)),
      joint_(std::move(joint)),
      names_(std::move(names)),
      point_(joint_.variables()) {
  joint_.prepare(x_);
}

void FunctionLimitState::evaluate(const random::Block& u, LaneMask wanted, random::Lanes& g) {
  constexpr double huge = 1e150;  // Stands in for infinity, so that differences stay numbers.
  joint_.map(u, x_);
  for (int lane = 0; lane < random::lanes; ++lane) {
    if ((wanted & lane_bit(lane)) == 0) continue;
    for (std::size_t i = 0; i < point_.size(); ++i) point_[i] = x_[i][lane];
    const double value = function_(point_);
    if (std::isnan(value) && !is_remote(u, dimension(), lane)) {
      report_nan("the limit state", names_, point_);
    }
    g[lane] = std::isnan(value) ? -huge : std::clamp(value, -huge, huge);
  }
}

bool is_remote(const random::Block& u, int dimension, int lane) {
  double squared = 0;
  for (int j = 0; j < dimension; ++j) squared += u[j][lane] * u[j][lane];
  return dimension > 0 &&
         boost::math::gamma_q(0.5 * dimension, 0.5 * squared) < tuning::negligible_tail;
}

void report_nan(std::string_view what, const std::vector<std::string>& names,
                std::span<const double> point) {
  std::string message = fmt::format("{} is not a number at", what);
  for (std::size_t i = 0; i < point.size(); ++i) {
    const std::string name = i < names.size() ? names[i] : fmt::format("x[{}]", i);
    message += fmt::format("{} {} = {:.6g}", i == 0 ? "" : ",", name, point[i]);
  }
  throw std::domain_error(message);
}

}  // namespace pipebound::reliability
