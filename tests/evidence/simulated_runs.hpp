// Inspection runs simulated defect by defect. This shares no code with the estimators.
#pragma once

#include <cmath>
#include <functional>
#include <random>
#include <vector>

#include "pipebound/evidence/growth.hpp"

namespace simulated_runs {

using pipebound::evidence::InspectionRun;
using pipebound::evidence::InspectionTool;
using Engine = std::mt19937_64;

inline constexpr InspectionTool magnetic_tool{10, 20, 0, 1, 7.8, 10};

struct Line {
  int defects = 20000;
  std::function<double(Engine&)> first_depth = std::gamma_distribution<double>(4, 4);
  double rate = 0.9, scale = 3;
  double rounding = 1;
  std::vector<double> times{0, 5};
  std::vector<InspectionTool> tools{magnetic_tool, {8, 18, 0, 1, 7.8, 10}};
};

struct Simulated {
  std::vector<InspectionRun> runs;
  std::vector<std::vector<double>> true_depths;
};

inline double count_above(const std::vector<double>& depths, double threshold) {
  double count = 0;
  for (const double depth : depths) count += depth >= threshold ? 1 : 0;
  return count;
}

/// True calls come from the defects. False calls come from a second, independent sizing of them,
/// in the proportion that makes an indication at y real with 1 − exp(−y/credible_depth).
inline std::vector<double> inspect(const std::vector<double>& depths, const InspectionTool& tool,
                                   double rounding, Engine& engine) {
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  const auto indication = [&](double depth) {
    if (uniform(engine) < std::exp(-depth / tool.detection_scale)) return -1.0;
    const double sized = tool.intercept + tool.slope * depth + tool.sizing_sd * normal(engine);
    return rounding > 0 ? rounding * std::round(sized / rounding) : sized;
  };
  std::vector<double> reported;
  for (const double depth : depths) {
    if (const double y = indication(depth); y >= tool.threshold) reported.push_back(y);
    for (int draw = 0; draw < 4; ++draw) {
      const double y = indication(depth);
      const double false_per_true = 1 / std::expm1(y / tool.credible_depth);
      if (y >= tool.threshold && uniform(engine) < false_per_true / 4) reported.push_back(y);
    }
  }
  return reported;
}

inline Simulated simulate(Line line, unsigned seed) {
  Engine engine(seed);
  std::vector<double> depths(line.defects);
  for (double& depth : depths) depth = line.first_depth(engine);
  Simulated simulated;
  for (std::size_t run = 0; run < line.times.size(); ++run) {
    if (run > 0 && line.rate > 0) {
      const double years = line.times[run] - line.times[run - 1];
      std::gamma_distribution<double> growth(line.rate * years / line.scale, line.scale);
      for (double& depth : depths) depth += growth(engine);
    }
    simulated.true_depths.push_back(depths);
    simulated.runs.push_back({"run " + std::to_string(run + 1),
                              line.times[run],
                              line.tools[run],
                              inspect(depths, line.tools[run], line.rounding, engine),
                              {}});
  }
  return simulated;
}

}  // namespace simulated_runs
