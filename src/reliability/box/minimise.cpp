#include <nlopt.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <stdexcept>

#include "pipebound/reliability/box_search.hpp"
#include "reliability/box/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// Works in the unit cube, so that one step suits all axes, and keeps exceptions out of C code.
struct Minimisation {
  const std::function<double(const Point&)>& function;
  const SubBox& box;
  nlopt_opt optimiser;
  Point best;
  double least = HUGE_VAL;
  std::exception_ptr error{};

  double at(const Point& unit) {
    Point point(unit.size());
    for (std::size_t i = 0; i < unit.size(); ++i)
      point[i] = std::lerp(box.low[i], box.high[i], std::clamp(unit[i], 0.0, 1.0));
    const double value = function(point);
    if (value < least) {
      least = value;
      best = point;
    }
    return value;
  }

  static double call(unsigned size, const double* unit, double* gradient, void* data) {
    auto& self = *static_cast<Minimisation*>(data);
    try {
      const Point point(unit, unit + size);
      const double value = self.at(point);
      for (unsigned i = 0; gradient != nullptr && i < size; ++i) {
        const double step = point[i] < 0.5 ? tuning::gradient_step : -tuning::gradient_step;
        Point beside = point;
        beside[i] += step;
        gradient[i] = (self.at(beside) - value) / step;
      }
      return value;
    } catch (...) {
      self.error = std::current_exception();
      nlopt_force_stop(self.optimiser);
      return 0;
    }
  }
};

Point minimise_by(nlopt_algorithm algorithm, const std::function<double(const Point&)>& function,
                  const SubBox& box, Point start, double first_step, double last_step,
                  int most_evaluations) {
  const auto size = static_cast<unsigned>(start.size());
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(algorithm, size), nlopt_destroy);
  if (!optimiser) throw std::bad_alloc();
  Minimisation state{function, box, optimiser.get(), start};
  for (unsigned i = 0; i < size; ++i) {
    start[i] = std::clamp((start[i] - box.low[i]) / (box.high[i] - box.low[i]), 0.0, 1.0);
  }
  nlopt_set_min_objective(optimiser.get(), Minimisation::call, &state);
  nlopt_set_lower_bounds1(optimiser.get(), 0);
  nlopt_set_upper_bounds1(optimiser.get(), 1);
  nlopt_set_initial_step1(optimiser.get(), first_step);
  nlopt_set_xtol_abs1(optimiser.get(), last_step);
  nlopt_set_maxeval(optimiser.get(), most_evaluations);
  double value = 0;
  // Stopping on round-off is usual with a noisy function, and the best point so far still stands.
  const nlopt_result result = nlopt_optimize(optimiser.get(), start.data(), &value);
  if (state.error) std::rethrow_exception(state.error);
  if (result == NLOPT_INVALID_ARGS || result == NLOPT_OUT_OF_MEMORY) {
    throw std::runtime_error(std::string("NLopt: ") + nlopt_result_to_string(result));
  }
  return state.best;
}

}  // namespace

Point minimise(const std::function<double(const Point&)>& function, const SubBox& box, Point start,
               double first_step, double last_step, int most_evaluations) {
  return minimise_by(NLOPT_LN_BOBYQA, function, box, std::move(start), first_step, last_step,
                     most_evaluations);
}

Point minimise_smooth(const std::function<double(const Point&)>& function, const SubBox& box,
                      Point start, double last_step, int most_evaluations) {
  return minimise_by(NLOPT_LD_SLSQP, function, box, std::move(start), 1, last_step,
                     most_evaluations);
}

}  // namespace pipebound::reliability
