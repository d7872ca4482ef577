#include "evidence/matching/defect_growth.hpp"

#include "evidence/matching/densities.hpp"
#include "pipebound/reliability/box_search.hpp"

namespace pipebound::evidence::matching {
namespace {

/// Keeps one wild reading from ruling a rate out, and products from underflowing.
constexpr double least_likelihood = 1e-100;

/// Multiplies by a likelihood and scales to a sum of 1. Returns ln of the sum before that.
double update_by(ByRate& probabilities, const ByRate& likelihood) {
  for (int cell = 0; cell < tuning::rate_cells; ++cell)
    probabilities[cell] = std::max(probabilities[cell] * likelihood[cell], least_likelihood);
  return std::log(normalise(probabilities));
}

/// The likelihood of a defect's readings for each mean rate of its joint, given that they were
/// listed.
ByRate given_joint(const RateSpread& within_joint, const Course& course) {
  ByRate likelihood = within_joint.means_of(course.likelihood);
  const ByRate listed = within_joint.means_of(course.listed);
  for (int cell = 0; cell < tuning::rate_cells; ++cell)
    likelihood[cell] = std::max(likelihood[cell] / listed[cell], least_likelihood);
  return likelihood;
}

/// `likelihood` is that of a joint's readings, for each mean rate of the joint.
double evidence_of_fast_growth(const ByRate& likelihood) {
  double if_fast = 0;
  for (int above = tuning::first_fast_cell; above <= tuning::last_fast_cell; ++above)
    if_fast += likelihood[tuning::line_cell + above] /
               (tuning::last_fast_cell - tuning::first_fast_cell + 1);
  return if_fast / likelihood[tuning::line_cell];
}

/// Benjamini and Hochberg's rule for odds: the more joints are tested, the more each must show.
void flag_fast_joints(std::vector<JointGrowth>& joints) {
  std::vector<double> evidence;
  evidence.reserve(joints.size());
  for (const JointGrowth& joint : joints) evidence.push_back(joint.evidence);
  std::sort(evidence.begin(), evidence.end(), std::greater());
  double needed = HUGE_VAL;
  for (std::size_t k = 0; k < evidence.size(); ++k) {
    if (evidence[k] * tuning::false_flag_share * static_cast<double>(k + 1) >=
        static_cast<double>(joints.size()))
      needed = evidence[k];
  }
  for (JointGrowth& joint : joints) joint.is_fast = joint.evidence >= needed;
}

}  // namespace

DefectGrowth::DefectGrowth(const History& history, const LineRate& line)
    : history_(history), line_(line), scatter_factor_(line.changes.scatter_factor) {
  for (const Readings& readings : history.readings)
    priors_.emplace_back(readings.depths(true), readings.sizing_sd(line.changes.scatter_factor),
                         readings.threshold());
  for (int cell = 0; cell < tuning::rate_cells; ++cell)
    rates_[cell] = line.rate.value * rate_factor(cell);
  fit_spreads();
}

void DefectGrowth::for_each_joint(
    std::size_t stride,
    const std::function<void(std::size_t, const std::vector<Course>&)>& visit) const {
  const Survey& survey = history_.surveys.back();
  std::vector<Course> courses;
  for (std::size_t first = 0, end = 0, seen = 0; first < survey.anomalies.size();
       first = end, ++seen) {
    const std::size_t joint = survey.joint_at(survey.anomalies[first].position);
    const double limit = joint < survey.welds.size() ? survey.welds[joint].position : HUGE_VAL;
    courses.clear();
    for (; end < survey.anomalies.size() && survey.anomalies[end].position < limit; ++end) {
      if (seen % stride == 0 && survey.anomalies[end].grows)
        courses.push_back(follow(static_cast<int>(end)));
    }
    if (!courses.empty()) visit(joint, courses);
  }
}

Course DefectGrowth::follow(int anomaly) const {
  const Tracks& tracks = history_.tracks;
  const std::size_t track = tracks.track_of(history_.last(), anomaly);
  Course course{anomaly};
  course.likelihood.fill(1);
  course.listed.fill(1);
  for (std::size_t run = 0; run <= history_.last(); ++run) {
    const int seen = tracks.item(track, run);
    if (seen == none) continue;
    if (const int before = tracks.run_before(track, run); before != none) {
      take_reading(run, seen, history_.years_between(before, run), course);
    } else {
      const Belief first = priors_[run].given(history_.readings[run].depth(seen));
      course.depth.fill({first.mean - line_.biases[run].value, first.variance});
    }
  }
  return course;
}

// A Kalman step for each rate. If the match is false or a reading is wild, all that is known of the
// depth is the later reading.
void DefectGrowth::take_reading(std::size_t run, int anomaly, double years, Course& course) const {
  const Readings& readings = history_.readings[run];
  const double bias = line_.biases[run].value;
  const double reading = readings.depth(anomaly) - bias;
  const double threshold = std::min(readings.threshold() - bias, reading);
  const double noise = square(readings.sizing_sd(scatter_factor_));
  const double is_true = history_.tracks.probability(run, anomaly) * (1 - wild_share_);
  const double stranger = (1 - is_true) * priors_[run].density(reading + bias) + least_likelihood;
  Belief alone = priors_[run].given(reading + bias);
  alone.mean -= bias;
  for (int cell = 0; cell < tuning::rate_cells; ++cell) {
    auto [mean, variance] = course.depth[cell];
    mean += rates_[cell] * years;
    variance += square(tuning::cell_scatter * rates_[cell] * years);
    const double sd = std::sqrt(variance + noise);
    const double listed = std::max(chance_above(threshold, mean, sd), tuning::least_listed_share);
    const double if_true = is_true * normal_density(reading - mean, sd);
    const double if_false = stranger * listed;
    const double gain = variance / (variance + noise);
    mean += gain * (reading - mean);
    const double doubt = if_false / (if_true + if_false);
    course.depth[cell] = {std::lerp(mean, alone.mean, doubt),
                          std::lerp(gain * noise, alone.variance, doubt) +
                              doubt * (1 - doubt) * square(mean - alone.mean)};
    course.likelihood[cell] *= if_true + if_false;
    course.listed[cell] *= listed;
  }
  course.has_earlier_reading = true;
}

double DefectGrowth::misfit() const {
  const auto from_prior = [](double value, double usual, double log_sd) {
    return 0.5 * square(std::log(value / usual) / log_sd);
  };
  double sum =
      from_prior(joint_spread_, tuning::usual_rate_spread, tuning::rate_spread_sd) +
      from_prior(defect_spread_, tuning::usual_rate_spread, tuning::rate_spread_sd) +
      from_prior(scatter_factor_, line_.changes.scatter_factor, tuning::scatter_factor_sd) +
      from_prior(wild_share_, tuning::usual_wild_share, tuning::wild_share_sd);
  const ByRate between_joints = RateSpread(joint_spread_).about(tuning::line_cell);
  const RateSpread within_joint(defect_spread_);
  for_each_joint(1 + history_.surveys.back().anomalies.size() / tuning::defects_for_spread,
                 [&](std::size_t, const std::vector<Course>& courses) {
                   ByRate of_joint = between_joints;
                   for (const Course& course : courses) {
                     if (course.has_earlier_reading)
                       sum -= update_by(of_joint, given_joint(within_joint, course));
                   }
                 });
  return sum;
}

void DefectGrowth::fit_spreads() {
  const auto logs_of = [](double spread, double scatter, double wild) {
    return reliability::Point{std::log(spread), std::log(spread), std::log(scatter),
                              std::log(wild)};
  };
  const auto misfit_at = [&](const reliability::Point& logs) {
    joint_spread_ = std::exp(logs[0]);
    defect_spread_ = std::exp(logs[1]);
    scatter_factor_ = std::exp(logs[2]);
    wild_share_ = std::exp(logs[3]);
    return misfit();
  };
  const reliability::SubBox range{
      logs_of(tuning::least_rate_spread, tuning::least_scatter_factor, tuning::least_wild_share),
      logs_of(tuning::greatest_rate_spread, tuning::greatest_scatter_factor,
              tuning::greatest_wild_share)};
  reliability::Point start = logs_of(tuning::usual_rate_spread, scatter_factor_, wild_share_);
  start[2] = std::clamp(start[2], range.low[2], range.high[2]);
  misfit_at(reliability::minimise(misfit_at, range, start, 0.15, 0.005, 100));
}

std::vector<JointGrowth> DefectGrowth::for_each_defect(
    const std::function<void(const Course&, const ByRate&)>& visit) const {
  const ByRate between_joints = RateSpread(joint_spread_).about(tuning::line_cell);
  const RateSpread within_joint(defect_spread_);
  std::vector<JointGrowth> joints;
  for_each_joint(1, [&](std::size_t joint, const std::vector<Course>& courses) {
    std::vector<ByRate> by_defect;
    ByRate readings_say;
    readings_say.fill(1);
    std::size_t pairs = 0;
    for (const Course& course : courses) {
      update_by(readings_say, by_defect.emplace_back(given_joint(within_joint, course)));
      pairs += course.has_earlier_reading ? 1 : 0;
    }
    ByRate of_joint = between_joints;
    update_by(of_joint, readings_say);
    for (std::size_t k = 0; k < courses.size(); ++k) {
      // The defect's own readings must count only once.
      ByRate from_others = of_joint;
      for (int cell = 0; cell < tuning::rate_cells; ++cell) from_others[cell] /= by_defect[k][cell];
      normalise(from_others);
      ByRate of_defect = within_joint.spread(from_others);
      update_by(of_defect, courses[k].likelihood);
      visit(courses[k], of_defect);
    }
    if (pairs > 0)
      joints.push_back({joint, pairs,
                        over_rates(of_joint, [&](int cell) { return Belief{rates_[cell]}; }),
                        evidence_of_fast_growth(readings_say)});
  });
  flag_fast_joints(joints);
  return joints;
}

}  // namespace pipebound::evidence::matching
