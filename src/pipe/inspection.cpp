#include "pipebound/pipe/inspection.hpp"

namespace pipebound::pipe {

double Pod::miss(double depth, double nominal_wall) const {
  return miss(depth, nominal_wall, [](double x) { return std::exp(x); });
}

}  // namespace pipebound::pipe
