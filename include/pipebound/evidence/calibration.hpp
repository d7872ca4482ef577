// How far a failure model is from burst tests, and an inspection tool from what digs found.
// docs/calibrate.md gives the methods.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "pipebound/evidence/fitted.hpp"
#include "pipebound/pipe/failure_pressure.hpp"

namespace pipebound::evidence {

/// Fewer tests or digs than this cannot show a scatter.
inline constexpr std::size_t fewest_measurements = 5;

struct BurstTest {
  pipe::Pipe<> pipe;  ///< With its actual strengths.
  pipe::Defect<> defect;
  double pressure = 0;
};

/// Measured over predicted burst pressure.
struct ModelError {
  pipe::Model model = pipe::Model::b31g;
  std::vector<double> predicted{};  ///< For each test.
  Fitted mean{}, cov{};
  /// What the error gains with a tenth of the wall in depth, and with a doubling of L/√(D·w). Each
  /// is empty if the tests do not differ in it.
  std::optional<Fitted> depth_trend{}, length_trend{};
};

/// For a built-in model. Throws std::domain_error if the tests are too few.
ModelError fit_model_error(pipe::Model model, const std::vector<BurstTest>& tests,
                           double confidence);

/// One defect's depth by the tool and in the ditch, in % of wall.
struct Verification {
  double tool = 0, field = 0;
};

/// y = `pivot` + `offset` + `slope`·(x − `pivot`) + N(0, `sd`). The pivot is the mean x, where the
/// errors of the offset and the slope are independent.
struct DepthRelation {
  double pivot = 0;
  Fitted offset, slope, sd;
};

struct Sizing {
  /// The tool's depth for a true one. If the digs cannot tell its slope, that is 1.
  DepthRelation tool_from_true;
  Fitted intercept;  ///< Of that relation, at a true depth of 0.
  /// The true depth for the tool's, which is what a plan needs. Empty if the slope cannot be told.
  std::optional<DepthRelation> true_from_tool{};
};

/// `field_sd` is the error of the depths in the ditch. Throws std::domain_error if the digs are too
/// few, or agree better than that error allows.
Sizing fit_sizing(const std::vector<Verification>& digs, double field_sd, double confidence);

/// A vendor's claim: a share `certainty` of depths is right to within `tolerance`.
struct Tolerance {
  double tolerance = 0, certainty = 0.8;
};

struct ToleranceCheck {
  enum class Verdict { stands, rejected, too_few };
  static constexpr std::array<std::string_view, 3> verdict_names{"stands", "rejected", "too_few"};

  double combined_tolerance = 0;  ///< With the field's own.
  std::size_t within = 0;
  Fitted share{};
  Verdict verdict = Verdict::too_few;
};

ToleranceCheck check_tolerance(const std::vector<Verification>& digs, double field_sd,
                               const Tolerance& claim, double confidence);

}  // namespace pipebound::evidence
