// Reads a measure anywhere in the box from the samples drawn so far, and draws another where none
// is near enough or large enough.
#pragma once

#include <list>

#include "planning/enclosure/kept_sample.hpp"

namespace pipebound::planning {

class KeptSamples : public reliability::Landscape {
 public:
  /// For one part of the problem's box. `budget` counts lives, and reweighting by what it costs.
  KeptSamples(OuterProblem& problem, reliability::SubBox part, double budget, random::Key key);

  std::vector<reliability::AxisInCell> axes_in(const reliability::SubBox& cell) override {
    return problem_.axes.axes_in(cell);
  }
  std::optional<reliability::Reading> read(const reliability::SubBox& site,
                                           double allowance) override;
  std::optional<reliability::Tangent> tangent(const reliability::SubBox& site,
                                              const reliability::SubBox& cell,
                                              double allowance) override;

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  struct Anchor {
    random::Point setting;
    States states;
    double allowance;  ///< At its own site.
    std::unique_ptr<KeptSample> sample;
  };
  /// Takes what a sample gives at the site, and returns the allowance of what it made of that.
  using Use = std::function<double(const KeptSample&, const KeptSample::Reweighted&)>;

  /// Tries samples until one is good enough. False if the budget is spent first.
  bool serve(const reliability::SubBox& site, double allowance, const Use& use);
  /// Null if the budget is spent.
  const Anchor* draw(const reliability::SubBox& site, double allowance);
  /// Where a rough sample can serve the site and more of the part too.
  reliability::SubBox further_in(const reliability::SubBox& site, const States& states);
  double divergence(const States& from, const States& to);
  [[nodiscard]] double allowance_of(const Measured& measured) const;

  OuterProblem& problem_;
  reliability::SubBox part_;
  double budget_;
  random::Key key_;
  std::list<Anchor> anchors_;
  std::map<std::pair<random::Point, random::Point>, reliability::Reading> readings_;
  std::int64_t evaluations_ = 0, drawn_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace pipebound::planning
