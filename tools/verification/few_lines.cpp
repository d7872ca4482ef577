// The error of 20 lines on the X52 defect, at probabilities from 1e-2 to 1e-12.
//   pipebound_few_lines DECK SEEDS
#include <fmt/core.h>

#include "pipebound/io/study_deck.hpp"
#include "planning/estimate/failure_by.hpp"

namespace pipebound::verification {
namespace {

constexpr int lines = 20;

double accurate_pf(const planning::DefectModel& model, double time) {
  planning::FailureBy limit_state(model, time);
  std::int64_t evaluations = 0;
  return refine(line_families(limit_state, limit_state.seeds(evaluations)), {0.001}, 1024,
                random::Key(0))
      .totals[0]
      .value;
}

/// The direction from one gradient at the means, which is all that 120 evaluations leave room for.
reliability::Seed steepest_descent(planning::FailureBy& limit_state) {
  constexpr double step = 1e-4;
  const int dimension = limit_state.dimension();
  random::Block u(dimension);
  for (int j = 0; j < dimension; ++j) u[j][j + 1] = step;
  random::Lanes g{};
  limit_state.evaluate(u, reliability::first_lanes(dimension + 1), g);
  const Eigen::VectorXd descent = (g[0] - Eigen::Map<Eigen::ArrayXd>(&g[1], dimension)) / step;
  return {descent * g[0] / descent.squaredNorm(), descent.normalized()};
}

/// Root-mean-square relative error, and evaluations.
std::string error_along(planning::FailureBy& limit_state, const reliability::Seed& direction,
                        std::int64_t finding, double truth, int seeds) {
  double square = 0;
  double evaluations = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const auto round = sample_few_lines(limit_state, direction, lines, random::Key(seed));
    square += std::pow(round.totals[0].value / truth - 1, 2) / seeds;
    evaluations += static_cast<double>(round.evaluations) / seeds;
  }
  return fmt::format("{:.1f}% | {} + {:.0f}", 100 * std::sqrt(square), finding, evaluations);
}

void tabulate(const char* deck, int seeds) {
  const planning::Study study =
      io::read_study(io::Deck::read(deck), io::Purpose::reliability).study;
  const planning::DefectGroups defect_groups(study, pipe::Model::dnv_rp_f101);
  std::vector<random::Variable> variables = study.variables;
  std::erase_if(variables, [](const auto& variable) { return variable.name == "yield_strength"; });
  const planning::DefectModel model(defect_groups, defect_groups.groups()[0], variables, 0);

  fmt::print(
      "| Pf | year | error, one gradient | evaluations | error, design point | evaluations |\n"
      "|---|---|---|---|---|---|\n");
  for (int exponent = 2; exponent <= 12; exponent += 2) {
    double early = 0;
    double late = study.years;
    while (late - early > 1e-3) {
      const double middle = (early + late) / 2;
      (accurate_pf(model, middle) < std::pow(10, -exponent) ? early : late) = middle;
    }
    const double truth = accurate_pf(model, late);
    planning::FailureBy limit_state(model, late);
    std::int64_t finding = 0;
    const reliability::Seed design_point = limit_state.seeds(finding).at(0);
    fmt::print("| 1e-{} | {:.2f} | {} | {} |\n", exponent, late,
               error_along(limit_state, steepest_descent(limit_state), model.dimension() + 1, truth,
                           seeds),
               error_along(limit_state, design_point, finding, truth, seeds));
  }
}

}  // namespace
}  // namespace pipebound::verification

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: pipebound_few_lines DECK SEEDS");
  pipebound::verification::tabulate(argv[1], std::stoi(argv[2]));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
