#include "reliability/importance/survey.hpp"

#include <algorithm>
#include <map>

#include "reliability/importance/line_sums.hpp"
#include "reliability/importance/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::ArrayXd;
using Eigen::MatrixXd;

/// The first blocks of one Sobol sequence. They are kept, since a tally makes many surveys.
const std::vector<DrawnLines>& survey_draws(int dimension, int blocks) {
  thread_local std::map<int, std::vector<DrawnLines>> kept;
  std::vector<DrawnLines>& drawn = kept[dimension];
  if (std::ssize(drawn) < blocks) {
    LineDraws draws(dimension, {1, random::Sequence::single_sobol}, Key(0));
    drawn.resize(blocks);
    for (DrawnLines& block : drawn) draws.next(block);
  }
  return drawn;
}

/// Points that stand for parts of a mean.
struct SurveyedPoints {
  MatrixXd points;
  ArrayXd parts;
  ArrayXd heights;  ///< The integrand over its mean.
  bool has_sliver = false;

  /// How much of the mean is in points that a density with these `Mixture::ratios` makes heavy.
  [[nodiscard]] double at_risk(const ArrayXd& ratios) const {
    const auto heavier_than = [&](double weight) {
      return (parts / (1 + (weight * ratios / heights).square())).sum();
    };
    // Pilot runs take lines away from a sliver that they seldom hit, so it needs a wider margin.
    return heavier_than(tuning::overlooked_weight) +
           (has_sliver ? tuning::sliver_risk * heavier_than(tuning::sliver_weight) : 0);
  }
};

/// Takes the place that secures most of the mean, again and again while that is worthwhile.
std::vector<Mixture::Patch> choose_patches(const Mixture& mixture, const SurveyedPoints& surveyed,
                                           const std::vector<Mixture::Patch>& places) {
  ArrayXd ratios = mixture.ratios(surveyed.points);
  if (!(surveyed.at_risk(ratios) > tuning::least_gain)) return {};
  std::vector<ArrayXd> added;
  added.reserve(places.size());
  for (Mixture::Patch place : places) {
    place.share = tuning::trial_share;
    Mixture alone(mixture.direction(0));
    alone.add({place});
    added.emplace_back((alone.ratios(surveyed.points) - alone.shares()[0]).max(0));
  }

  std::vector<Mixture::Patch> chosen;
  double total = 0;
  while (std::ssize(chosen) < tuning::most_patches) {
    ArrayXd left(places.size());
    for (Eigen::Index k = 0; k < left.size(); ++k) left[k] = surveyed.at_risk(ratios + added[k]);
    Eigen::Index best = 0;
    const double gain = surveyed.at_risk(ratios) - left.minCoeff(&best);
    if (!(gain > tuning::least_gain)) break;
    const double share = tuning::patch_share * std::sqrt(gain);
    chosen.emplace_back(places[best]).share = share;
    total += share;
    ratios += share / tuning::trial_share * added[best];
    added[best].setZero();
  }
  for (Mixture::Patch& patch : chosen)
    patch.share *= std::min(tuning::all_patches_share / total, 1.0);
  return chosen;
}

}  // namespace

Survey::Survey(const SingleIntegrand& integrand, const Mixture& mixture, std::vector<int> outputs)
    : integrand_(integrand),
      mixture_(mixture),
      outputs_(std::move(outputs)),
      means_(sample(mixture, tuning::survey_blocks).parts.colwise().sum()) {}

Survey::Sample Survey::sample(const Mixture& density, int blocks) {
  const int count = blocks * lanes;
  Sample taken{Eigen::MatrixXf(density.dimension(), count), ArrayXd(count),
               Eigen::ArrayXXd(count, outputs_.size())};
  const std::vector<DrawnLines>& drawn = survey_draws(integrand_.dimension(), blocks);
  LineSums sums(integrand_, density);
  for (int first = 0; first < count; first += lanes) {
    Lanes choice;
    for (int i = 0; i < lanes; ++i) choice[i] = (first + i + 0.5) / count;
    const auto keep = [&](const SingleBlock& u, const Lanes& weight, const Block& values) {
      for (int j = 0; j < density.dimension(); ++j)
        taken.points.row(j).segment(first, lanes) = Eigen::RowVectorXf::Map(u[j].data(), lanes);
      auto weights = taken.weights.segment(first, lanes);
      weights = ArrayXd::Map(weight.data(), lanes) / count;
      for (int j = 0; j < std::ssize(outputs_); ++j) {
        taken.parts.col(j).segment(first, lanes) =
            weights * ArrayXd::Map(values[outputs_[j]].data(), lanes);
      }
    };
    sums.add(choice, drawn[first / lanes], keep);
  }
  evaluations_ += count;
  return taken;
}

std::vector<Mixture::Patch> Survey::patches(std::vector<Mixture::Patch> places, double floor) {
  if (places.empty()) return {};
  const auto count = static_cast<int>(places.size());
  for (Mixture::Patch& place : places) place.share = (1 - tuning::least_origin_share) / count;
  Mixture even(mixture_.direction(0));
  even.add(places);
  const Sample taken = sample(even, std::max((count * tuning::points_per_place + lanes - 1) / lanes,
                                             tuning::least_place_blocks));

  // Each point counts for the output to which it matters most.
  ArrayXd parts = ArrayXd::Zero(taken.parts.rows());
  for (Eigen::Index j = 0; j < means_.size(); ++j)
    parts = parts.max(taken.parts.col(j) / std::max({means_[j], taken.parts.col(j).sum(), floor}));
  std::vector<Eigen::Index> weighty;
  for (Eigen::Index i = 0; i < parts.size(); ++i) {
    if (parts[i] > tuning::least_survey_part) weighty.push_back(i);
  }
  const bool has_sliver = std::any_of(places.begin(), places.end(),
                                      [](const Mixture::Patch& place) { return place.width < 1; });
  return choose_patches(mixture_,
                        {taken.points(Eigen::all, weighty).cast<double>(), parts(weighty),
                         parts(weighty) / taken.weights(weighty), has_sliver},
                        places);
}

}  // namespace pipebound::reliability
