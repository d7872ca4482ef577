// The adjustable numbers of comparing runs defect by defect. Distances are in metres, clock
// positions in degrees, depths in % of wall, and scores in natural logarithms of odds.
#pragma once

#include <cstddef>

namespace pipebound::evidence::matching::tuning {
// clang-format off

// Finding where two runs are on the same pipe.
constexpr double weld_sd = 0.02;  // Of a joint's length between two tools, until it is learnt,
constexpr double odometer_slip = 0.002;  // and with this share of the length on top.
constexpr double stray_weld_share = 0.05;  // Wheels lift in bends, so this many lengths
constexpr double stray_weld_sd = 0.12;  // have this error instead.
constexpr double weld_gate = 0.5;  // Welds further apart are not the same one.
constexpr double least_weld_sd = 0.005;  // Listings round their distances.
constexpr double scale_per_median_error = 1.5;  // A little wider than Student's t has it.
constexpr double odometer_scale_sd = 0.01;  // Wheels wear and slip by about this much.
constexpr double like_lengths = 0.003;  // Joints within this share count as one length.
constexpr double odd_joint_share = 0.1;  // Any line may have this many joints of any length.
constexpr std::size_t wide_anchors = 64;  // Sought along the whole line; each costs a pass over it.
constexpr std::size_t welds_per_anchor = 16;  // Between those, so that the band stays narrow.
constexpr int anchor_welds = 40;  // Even joints that differ little say enough in this many.
constexpr double anchor_gate = 4;  // In sds; a weld further off is another one.
constexpr double anchor_miss = 2.5;  // For a weld that only one run has.
constexpr double hopeless_anchor = -4;  // A trial ends here.
constexpr double anchor_margin = 6;  // Beyond chance, allowing for the number of trials,
constexpr double anchor_lead = 4;  // and ahead of any other place.
constexpr double greatest_drift = 0.03;  // Of the distance, between anchors that agree,
constexpr double longest_reroute = 500;  // besides new pipe of another length.
constexpr double band = 40;  // Either side of where the anchors put a weld,
constexpr double band_growth = 0.01;  // and this share of the distance to the nearest.
constexpr std::size_t widest_band = 200;  // Welds either side; bounds the work where anchors are few.
constexpr std::size_t most_skipped = 5;  // Welds that one step may pass over in either run.
constexpr double weld_gain = 1.5;  // Most welds are in both runs, so a pair is favoured,
constexpr double weld_miss = 1.5;  // and a weld without one is not.
constexpr double restart = 10;  // For going on where the lengths do not add up.
constexpr double chain_margin = 18;  // Beyond chance; wide, since the chain also chose its scale.
constexpr double least_aligned_share = 0.4;  // Of the welds that both runs could have.
constexpr double pup_share = 0.5;  // A piece this much shorter than most joints was cut in.
constexpr double kept_match_share = 0.5;  // Pipe where more defects match was not replaced.
constexpr double blind_features = 25;  // Expected where a run has none; corrosion is patchy,
constexpr std::size_t blind_joints = 5;  // so they must also be spread over this many joints.

// Pairing anomalies.
constexpr double first_position_sd = 0.12;  // Wide enough to learn any tool's from,
constexpr double first_clock_sd = 15;  // as is this,
constexpr double first_log_length_sd = 0.6;  // and this.
constexpr double least_position_sd = 0.005;  // Listings round their distances,
constexpr double least_clock_sd = 1.5;  // clock positions
constexpr double least_log_length_sd = 0.1;  // and lengths.
constexpr double greatest_position_sd = 0.3;  // Looser tolerances would only fit chance pairs,
constexpr double greatest_clock_sd = 30;  // as would these.
constexpr double gate = 7;  // In sds; the tails are long, but a pair further apart has no chance.
constexpr std::ptrdiff_t most_neighbours = 48;  // Either side; bounds the work in dense corrosion.
constexpr std::size_t most_candidates = 6;  // The rest of an anomaly's partners have no chance.
constexpr double crowd_reach = 0.5;  // The crowding round an anomaly is counted this far along,
constexpr double crowd_angle = 45;  // and this far round.
constexpr double least_crowd = 0.5;  // An anomaly that is alone could still have had a neighbour.
constexpr int learning_rounds = 9;  // The tolerances settle in about five.
constexpr int round_of_references = 6;  // From the end; by then most pairs are right,
constexpr int round_of_shifts = 2;  // and by then the whole line's offsets are.
constexpr int belief_passes = 25;  // Enough for a doubt to cross a crowd of anomalies.
constexpr double prior_pairs = 5;  // What the first tolerances count for.
constexpr double clock_bin = 5;  // For finding the offset between two tools' clocks.
constexpr double fewest_for_shift = 5;  // Pairs that show a joint's own offset,
constexpr double shift_prior_pairs = 4;  // which is drawn towards none by this many.
constexpr double greatest_matched_share = 0.97;  // No run is taken to miss less.
constexpr double control_shift = 10;  // In sds; past every true partner, but in the same crowd.
constexpr double cluster_ratio = 1.5;  // A cluster is at least this much longer than its pits.
constexpr double least_cluster_probability = 0.6;  // Above a half, since the control is noisy.
constexpr double usual_cluster_width = 30;  // Where the listing gives none.
constexpr double rival_probability = 0.25;  // An anomaly with a likelier partner is not called new.
constexpr std::size_t widest_run_gap = 3;  // Runs further apart are linked through those between.

// Growth.
constexpr std::size_t fewest_pairs = 20;  // Of corrosion between two runs, to show a mean change,
constexpr std::size_t fewest_steady_pairs = 8;  // and of anomalies that cannot grow.
constexpr double depth_step = 0.5;  // Finer than any tool sizes.
constexpr double deepest_reading = 130;  // A listing may hold up to 125.
constexpr double least_sizing_sd = 0.5;  // One step.
constexpr double stray_share = 0.02;  // More readings under the deck's threshold overrule it.
constexpr double least_listed_share = 0.01;  // Depths that are listed more seldom show nothing.
constexpr int deconvolution_passes = 40;  // More would only sharpen noise.
constexpr double least_scatter_factor = 0.2;  // Of the deck's sizing sd,
constexpr double greatest_scatter_factor = 3;  // within which the data may move it,
constexpr double scatter_factor_sd = 0.4;  // with this prior sd of its logarithm.
constexpr std::size_t pairs_for_scatter = 5'000;  // More add time and no accuracy that matters,
constexpr std::size_t pairs_for_change = 50'000;  // as here,
constexpr std::size_t defects_for_spread = 5'000;  // and here.
constexpr double selection_doubt = 0.25;  // Of the correction for the threshold, as an error.
constexpr double least_bias_sd = 0.25;  // No tool is known better, whatever the deck says.
constexpr double least_wild_share = 0.01;  // No pair is beyond all doubt,
constexpr double greatest_wild_share = 0.5;  // and most are sound.
constexpr double usual_wild_share = 0.05;  // Sizing errors have long tails. The share is drawn to this,
constexpr double wild_share_sd = 1;  // with this prior sd of its logarithm.
constexpr int rate_cells = 44;  // Of a grid of rates, from 1/150 to 36 times the line's,
constexpr int line_cell = 25;  // which lies here.
constexpr double rate_step = 0.2;  // In ln.
constexpr double cell_scatter = 0.1;  // Of the growth; half a step, so that the cells join up.
constexpr double least_rate_spread = 0.12;  // In ln; the grid cannot resolve less.
constexpr double greatest_rate_spread = 1.2;  // The grid holds no more.
constexpr double usual_rate_spread = 0.5;  // Where sizing hides the spread, it is drawn to this,
constexpr double rate_spread_sd = 0.5;  // with this prior sd of its logarithm.
constexpr double most_overruled = 2;  // Stated sds by which a fitted depth may lie under its reading.
constexpr int first_fast_cell = 2;  // Above the line's: a fast joint has 1.5 times its rate,
constexpr int last_fast_cell = 10;  // up to 7 times.
constexpr double false_flag_share = 0.05;  // Of the joints that are flagged.
constexpr double surprise = 0.05;  // A deep feature that was less likely was not foretold.

// clang-format on
}  // namespace pipebound::evidence::matching::tuning
