// Directing a block of lines by a mixture, and summing an integrand over their nodes.
#pragma once

#include <optional>

#include "pipebound/reliability/line_integration.hpp"
#include "reliability/kernels.hpp"

namespace pipebound::reliability {

/// The normals of a block of lines: one across each line, one for each coordinate, and the nodes.
struct DrawnLines {
  std::vector<Singles> rows;
  int nodes = 0;
};

class LineDraws {
 public:
  LineDraws(int dimension, const LineRule& rule, Key key);

  void next(DrawnLines& lines);

 private:
  random::Draws draws_;
  Block uniforms_;
  int nodes_;
};

/// Sums of the weighted integrand over the nodes of many lines, lane by lane.
class LineSums {
 public:
  LineSums(const SingleIntegrand& integrand, const Mixture& mixture);
  ~LineSums();
  LineSums(const LineSums&) = delete;
  LineSums& operator=(const LineSums&) = delete;

  /// Each line goes to the component in whose share of (0, 1) its `choice` falls. Calls
  /// `observe(u, weight, values)` for each node.
  template <class Observer>
  void add(const Lanes& choice, const DrawnLines& drawn, const Observer& observe) {
    const auto nodes = std::span(drawn.rows).last(drawn.nodes);
    direct(choice, drawn.rows, nodes);
    for (int k = 0; k < drawn.nodes; ++k) {
      add_node(nodes[k], memory_.weights[k]);
      observe(memory_.u, memory_.weights[k], memory_.values);
    }
  }

  /// Of every output. A probability that is `expected` to be near 1 is found from its complement.
  /// Only an expectation from other lines keeps that choice from biasing it; without one, these
  /// lines decide.
  [[nodiscard]] std::vector<Estimate> means(
      const std::vector<std::optional<double>>& expected) const;

 private:
  /// A tally makes thousands of short sums, so each hands its memory on to the next.
  struct Memory {
    std::vector<float> vectors;
    std::vector<Target> targets;
    SingleBlock lines, u;
    Block weights, values, sums;
    Workspace work;
  };
  static Memory& spare_memory();

  [[nodiscard]] bool is_likely(int output, double expected) const;
  [[nodiscard]] Estimate mean(int output, std::optional<double> expected) const;
  [[nodiscard]] Estimate ratio(int output, const Lanes& divisor, double its_mean) const;

  void take_targets(const Mixture& mixture);
  void direct(const Lanes& choice, const std::vector<Singles>& drawn,
              std::span<const Singles> nodes);
  void add_node(const Singles& node, const Lanes& weight);

  Lanes weights_{};
  const SingleIntegrand& integrand_;
  Memory memory_;
  DirectedLines lines_;
  std::int64_t count_ = 0;
};

}  // namespace pipebound::reliability
