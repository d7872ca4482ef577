#include "evidence/matching/alignment.hpp"

#include "evidence/matching/anchors.hpp"
#include "evidence/matching/densities.hpp"
#include "evidence/matching/tuning.hpp"

namespace pipebound::evidence::matching {
namespace {

constexpr double feet_per_metre = 1 / 0.3048;

WeldSequence sequence_of(const Survey& survey, bool reversed) {
  std::vector<double> positions;
  for (const Weld& weld : survey.welds)
    positions.push_back(reversed ? -weld.position : weld.position);
  if (reversed) std::reverse(positions.begin(), positions.end());
  return WeldSequence(std::move(positions));
}

/// 1, unless the joints show that one listing gives feet and calls them metres, or the other way.
double unit_scale(const WeldSequence& earlier, const WeldSequence& later) {
  const double ratio = later.usual_length() / earlier.usual_length();
  for (const double scale : {feet_per_metre, 1 / feet_per_metre}) {
    if (std::abs(ratio / scale - 1) < tuning::greatest_drift) return scale;
  }
  return 1;
}

/// The best chain of weld pairs within the anchors' band, by dynamic programming.
class WeldChain {
 public:
  WeldChain(const WeldSequence& earlier, const WeldSequence& later, const Anchors& anchors)
      : earlier_(earlier), later_(later), scale_(anchors.scale) {
    for (const double position : earlier.positions) {
      const auto [from, to] = anchors.band(position);
      const std::size_t middle = later.first_from(0.5 * (from + to));
      const std::size_t first =
          std::max(later.first_from(from), middle - std::min(middle, tuning::widest_band));
      const std::size_t end = std::min(later.first_from(to), middle + tuning::widest_band);
      rows_.push_back({first, end, states_.size()});
      states_.resize(states_.size() + end - first);
    }
  }

  /// Finds the chain, learns the odometers' scale and scatter from it, and finds it again.
  std::vector<Link> best() {
    learn(solve());
    return with_lone_welds(solve());
  }

  /// Whether some stretch of a chain is too good for chance, allowing for all the places tried.
  [[nodiscard]] bool is_beyond_chance(const std::vector<Link>& chain) const {
    const double needed =
        std::log(static_cast<double>(earlier_.positions.size() * later_.positions.size())) +
        tuning::chain_margin;
    double odds = 0;
    for (std::size_t k = 1; k < chain.size() && odds < needed; ++k) {
      const Link& from = chain[k - 1];
      const Link& to = chain[k];
      const double expected =
          scale_ * (earlier_.positions[to.earlier] - earlier_.positions[from.earlier]);
      const double error = later_.positions[to.later] - later_.positions[from.later] - expected;
      const int skipped = to.earlier - from.earlier + to.later - from.later - 2;
      odds = std::max(
          odds + log_odds(error, sd_of(expected), to.later) - tuning::anchor_miss * skipped, 0.0);
    }
    return odds >= needed;
  }

 private:
  struct Row {
    std::size_t first, end, first_state;
  };
  /// The best chain that ends in a pair, and the pair before.
  struct State {
    double score = 0;
    int i = none, j = none;
  };

  State& state(std::size_t i, std::size_t j) {
    return states_[rows_[i].first_state + j - rows_[i].first];
  }

  [[nodiscard]] double sd_of(double length) const {
    return std::max(scatter_ * std::hypot(tuning::weld_sd, tuning::odometer_slip * length),
                    tuning::least_weld_sd);
  }

  /// That the later run's length up to weld `j` is off by only `error`, against chance.
  [[nodiscard]] double log_odds(double error, double sd, std::size_t j) const {
    return std::log(std::lerp(long_tailed_density(error, sd),
                              long_tailed_density(error, sd + tuning::stray_weld_sd),
                              tuning::stray_weld_share)) -
           later_.commonness[j];
  }

  void try_steps_to(std::size_t i, std::size_t j, State& best) {
    for (std::size_t last_i = i - std::min(i, tuning::most_skipped + 1); last_i < i; ++last_i) {
      const double expected = scale_ * (earlier_.positions[i] - earlier_.positions[last_i]);
      const double sd = sd_of(expected);
      const Row& row = rows_[last_i];
      for (std::size_t last_j = std::max(row.first, j - std::min(j, tuning::most_skipped + 1));
           last_j < std::min(row.end, j); ++last_j) {
        const double error = later_.positions[j] - later_.positions[last_j] - expected;
        if (std::abs(error) > tuning::weld_gate + tuning::gate * sd) continue;
        const auto skipped = static_cast<double>(i - last_i + j - last_j - 2);
        const double score = state(last_i, last_j).score + log_odds(error, sd, j) +
                             tuning::weld_gain - tuning::weld_miss * skipped;
        if (score > best.score) best = {score, static_cast<int>(last_i), static_cast<int>(last_j)};
      }
    }
  }

  std::vector<Link> solve() {
    // A Fenwick tree, for the best chain so far that ends before a weld of the later run.
    std::vector<State> ends(later_.positions.size() + 1);
    const auto best_before = [&](std::size_t j) {
      State best;
      for (; j > 0; j &= j - 1) {
        if (ends[j].score > best.score) best = ends[j];
      }
      return best;
    };
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      for (std::size_t j = rows_[i].first; j < rows_[i].end; ++j) {
        State best = best_before(j);
        best.score -= tuning::restart;
        if (best.score <= 0) best = {};
        try_steps_to(i, j, best);
        state(i, j) = best;
      }
      for (std::size_t j = rows_[i].first; j < rows_[i].end; ++j) {
        const State end{state(i, j).score, static_cast<int>(i), static_cast<int>(j)};
        for (std::size_t k = j + 1; k < ends.size() && end.score > ends[k].score; k += k & (~k + 1))
          ends[k] = end;
      }
    }
    std::vector<Link> chain;
    for (State at = best_before(later_.positions.size()); at.i != none; at = state(at.i, at.j))
      chain.push_back({at.i, at.j});
    std::reverse(chain.begin(), chain.end());
    return chain;
  }

  /// Where each run has one weld between two pairs, at about the same place, it is the same weld.
  [[nodiscard]] std::vector<Link> with_lone_welds(const std::vector<Link>& chain) const {
    std::vector<Link> filled;
    for (const Link& pair : chain) {
      const Link lone{pair.earlier - 1, pair.later - 1};
      if (!filled.empty() && filled.back().earlier + 1 == lone.earlier &&
          filled.back().later + 1 == lone.later &&
          std::abs(later_.length(lone.later) - scale_ * earlier_.length(lone.earlier)) <
              tuning::weld_gate)
        filled.push_back(lone);
      filled.push_back(pair);
    }
    return filled;
  }

  void learn(const std::vector<Link>& chain) {
    std::vector<double> lengths;
    std::vector<double> ratios;
    for (std::size_t k = 1; k < chain.size(); ++k) {
      lengths.push_back(earlier_.positions[chain[k].earlier] -
                        earlier_.positions[chain[k - 1].earlier]);
      ratios.push_back((later_.positions[chain[k].later] - later_.positions[chain[k - 1].later]) /
                       lengths.back());
    }
    if (ratios.size() < tuning::welds_per_anchor) return;
    scale_ = median_of(ratios);
    for (std::size_t k = 0; k < ratios.size(); ++k)
      ratios[k] = std::abs(ratios[k] - scale_) * lengths[k] / sd_of(scale_ * lengths[k]);
    scatter_ = tuning::scale_per_median_error * median_of(ratios);
  }

  const WeldSequence& earlier_;
  const WeldSequence& later_;
  double scale_;
  double scatter_ = 1;  ///< Of the first guess.
  std::vector<Row> rows_;
  std::vector<State> states_;
};

/// Whether the pairs are a fair share of the welds that the runs could share. A likeness by chance
/// gives a short chain, with pipe of both runs beyond its ends.
bool is_convincing(const Survey& earlier, const Survey& later, const Alignment& alignment) {
  const auto [from, to] = std::minmax({alignment.on_later(earlier.welds.front().position),
                                       alignment.on_later(earlier.welds.back().position)});
  const Span shared{std::max(from, later.welds.front().position),
                    std::min(to, later.welds.back().position)};
  const auto in_earlier = std::count_if(
      earlier.welds.begin(), earlier.welds.end(),
      [&](const Weld& weld) { return shared.holds(alignment.on_later(weld.position)); });
  const auto in_later =
      std::count_if(later.welds.begin(), later.welds.end(),
                    [&](const Weld& weld) { return shared.holds(weld.position); });
  return static_cast<double>(alignment.welds().size()) >=
         tuning::least_aligned_share * static_cast<double>(std::min(in_earlier, in_later));
}

}  // namespace

Alignment::Alignment(const Survey& earlier, const Survey& later, std::vector<Link> welds)
    : welds_(std::move(welds)), sign_(welds_.front().earlier < welds_.back().earlier ? 1 : -1) {
  std::vector<double> ratios;
  std::vector<double> lengths;
  for (const Link& pair : welds_) {
    const double from = sign_ * earlier.welds[pair.earlier].position;
    const double to = later.welds[pair.later].position;
    if (!to_.empty())
      ratios.push_back(lengths.emplace_back(to - to_.back()) / (from - from_.back()));
    from_.push_back(from);
    to_.push_back(to);
  }
  scale_ = median_of(ratios);
  // A joint that starts or ends at an aligned weld is aligned too, if both listings reach into it.
  const auto extent = [](const Survey& survey) {
    Span span{survey.welds.front().position, survey.welds.back().position};
    if (survey.anomalies.empty()) return span;
    return Span{std::min(span.from, survey.anomalies.front().position - tuning::crowd_reach),
                std::max(span.to, survey.anomalies.back().position + tuning::crowd_reach)};
  };
  const double joint = median_of(lengths);
  const auto [first, last] =
      std::minmax({on_later(extent(earlier).from), on_later(extent(earlier).to)});
  overlap_ = {std::max({to_.front() - joint, first, extent(later).from}),
              std::min({to_.back() + joint, last, extent(later).to})};
}

double Alignment::on_later(double position) const {
  const double along = sign_ * position;
  if (along <= from_.front()) return to_.front() + scale_ * (along - from_.front());
  if (along >= from_.back()) return to_.back() + scale_ * (along - from_.back());
  const auto next = std::upper_bound(from_.begin(), from_.end(), along) - from_.begin();
  return std::lerp(to_[next - 1], to_[next],
                   (along - from_[next - 1]) / (from_[next] - from_[next - 1]));
}

std::optional<Alignment> align_by_lengths(const Survey& earlier, const Survey& later) {
  const WeldSequence target = sequence_of(later, false);
  const std::array ways{sequence_of(earlier, false), sequence_of(earlier, true)};
  const double scale = unit_scale(ways[0], target);
  const std::array anchors{find_anchors(ways[0], target, scale),
                           find_anchors(ways[1], target, scale)};
  const std::size_t way = anchors[1].score > anchors[0].score ? 1 : 0;
  if (anchors[way].in_order.empty()) return std::nullopt;

  WeldChain chain(ways[way], target, anchors[way]);
  std::vector<Link> welds = chain.best();
  if (!chain.is_beyond_chance(welds)) return std::nullopt;
  for (Link& pair : welds) {
    if (way == 1) pair.earlier = static_cast<int>(earlier.welds.size()) - 1 - pair.earlier;
  }
  Alignment alignment(earlier, later, std::move(welds));
  return is_convincing(earlier, later, alignment) ? std::optional(std::move(alignment))
                                                  : std::nullopt;
}

std::optional<Alignment> align_by_positions(const Survey& earlier, const Survey& later) {
  std::vector<Link> welds;
  for (int j = 0; j < std::ssize(later.welds); ++j) {
    const int i = static_cast<int>(earlier.joint_at(later.welds[j].position)) - 1;
    if (i != none && earlier.welds[i].position == later.welds[j].position) welds.push_back({i, j});
  }
  return welds.size() < 2 ? std::nullopt
                          : std::optional(Alignment(earlier, later, std::move(welds)));
}

}  // namespace pipebound::evidence::matching
