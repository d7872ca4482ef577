// Measured over predicted burst pressure, from published tests as compiled by Cai, Jiang, Yang,
// Lodewijks and Wang, Journal of Marine Science and Application 21(2), 115-132 (2022).
// docs/verification.md says how the figures were found, and how little they rest on.
#pragma once

#include "pipebound/pipe/failure_pressure.hpp"

namespace pipebound::pipe {

/// A lognormal model error, by the 95% confidence intervals of its mean and cov.
struct ModelErrorRange {
  Model model;
  double least_mean, greatest_mean, least_cov, greatest_cov;
};

struct ModelErrorPreset {
  std::string_view name;
  std::string_view defects;  ///< What was tested, after the number of tests.
  int tests;
  std::array<ModelErrorRange, 6> models;
};

// clang-format off
inline constexpr std::array<ModelErrorPreset, 2> model_error_presets{{
  {"real_corrosion", "real corrosion defects", 42, {{
    {Model::b31g, 1.43, 1.75, 0.239, 0.430},
    // Larger sets of tests are reported to give a cov near 0.25, so this one reaches that.
    {Model::modified_b31g, 1.23, 1.38, 0.139, 0.250},
    {Model::dnv_rp_f101, 1.18, 1.35, 0.163, 0.276},
    {Model::shell92, 1.43, 1.64, 0.165, 0.283},
    {Model::pcorrc, 1.21, 1.39, 0.167, 0.285},
    {Model::pandey, 1.41, 1.63, 0.172, 0.291}}}},
  {"machined", "machined defects", 31, {{
    {Model::b31g, 1.21, 1.37, 0.132, 0.237},
    {Model::modified_b31g, 0.95, 1.08, 0.130, 0.228},
    {Model::dnv_rp_f101, 0.97, 1.02, 0.061, 0.103},
    {Model::shell92, 1.19, 1.28, 0.073, 0.122},
    {Model::pcorrc, 1.00, 1.07, 0.068, 0.117},
    {Model::pandey, 1.15, 1.25, 0.086, 0.146}}}}}};
// clang-format on

}  // namespace pipebound::pipe
