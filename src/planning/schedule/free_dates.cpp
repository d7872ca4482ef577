#include <algorithm>

#include "planning/bounds/tasks.hpp"
#include "planning/bounds/tuning.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

using random::Point;

class DateOptimiser {
 public:
  DateOptimiser(const Study& study, const Task& task)
      : study_(study),
        question_(task.question),
        key_(task_key(study, task)),
        model_(task.model),
        worst_case_(study.free_dates.value().worst_case),
        gap_(study.free_dates.value().least_gap),
        count_(task.question.schedule.times.size()),
        slack_(study.years - static_cast<double>(count_ + 1) * gap_),
        box_(parameter_box(study, task.model, task.level)),
        watched_{box_.centre()} {
    question_.quantities = {{Quantity::Kind::cost, study.years}, {Quantity::Kind::pf, study.years}};
    for (const Quantity& rate : limited_rates(study.limits, study.years))
      question_.quantities.push_back(rate);
    estimator_ = estimator_for(study, task.model, question_);
    estimator_->prepare_search(spanning_points(box_), question_, key_);
  }

  TaskResult run() {
    const Point equal = position_of(question_.schedule.times);
    Point best = equal;
    // The worst point moves with the dates, so gather the worst points of the dates found so far,
    // and optimise against all of them (the exchange method).
    for (int exchange = 0; exchange < tuning::exchanges && (watch_worst(best) || exchange == 0);
         ++exchange) {
      std::vector<Point> starts{best};
      for (const double squeeze : tuning::date_squeezes) {
        if (exchange > 0) break;
        starts.push_back(equal);
        for (double& position : starts.back()) position *= squeeze;
      }
      for (const Point& start : starts) {
        const Point found =
            descend(descend(start, tuning::first_date_stride), tuning::second_date_stride);
        if (loss(found) < loss(best)) best = found;
      }
    }
    watch_worst(best);
    TaskResult result;
    result.times = times_at(loss(best) <= loss(equal) ? best : equal);
    result.answer.evaluations = estimator_->evaluations();
    return result;
  }

 private:
  /// Any point of the unit cube is a set of dates that keeps the least gap, to the ends too.
  [[nodiscard]] std::vector<double> times_at(Point position) const {
    std::sort(position.begin(), position.end());
    for (std::size_t i = 0; i < count_; ++i)
      position[i] = position[i] * slack_ + static_cast<double>(i + 1) * gap_;
    return position;
  }

  [[nodiscard]] Point position_of(std::vector<double> times) const {
    for (std::size_t i = 0; i < count_; ++i) {
      times[i] = slack_ > 0 ? (times[i] - static_cast<double>(i + 1) * gap_) / slack_ : 0;
    }
    return times;
  }

  /// The logarithm of the cost, and in the worst case a steep penalty for nearing a limit.
  double loss(const Point& position) {
    question_.schedule.times = times_at(position);
    std::vector<double> worst(question_.quantities.size(), 1e-100);
    for (const Point& point : watched_) {
      const auto values = estimator_->coarse_estimate(box_.at(point), question_, key_, true);
      for (std::size_t q = 0; q < worst.size(); ++q) worst[q] = std::max(worst[q], values[q].value);
    }
    const auto penalty = [](double value, const std::optional<double>& limit) {
      return limit ? tuning::limit_penalty * std::max(std::log(value / *limit), 0.0) : 0;
    };
    double sum = std::log(worst[0]);
    for (std::size_t q = 1; worst_case_ && q < worst.size(); ++q)
      sum += penalty(worst[q] / tuning::limit_margin,
                     limit_on(study_.limits, question_.quantities[q].kind));
    // Dates that break the longest interval are of no use, so they must lose even to equal spacing.
    const double interval = longest_interval(question_.schedule.times, study_.years);
    return keeps_interval(interval, study_.limits.max_interval)
               ? sum
               : sum + tuning::limit_penalty + penalty(interval, study_.limits.max_interval);
  }

  Point descend(const Point& start, double stride) {
    const double step = stride / static_cast<double>(count_ + 1);
    return reliability::minimise(
        [this](const Point& position) { return loss(position); },
        {Point(count_, 0), Point(count_, 1)}, start, step, tuning::last_date_step * step,
        tuning::date_calls + tuning::calls_per_date * static_cast<int>(count_));
  }

  /// Adds the worst points of the box for these dates. False if that changes nothing.
  bool watch_worst(const Point& position) {
    if (!worst_case_ || box_.dimension() == 0) return false;
    const double before = loss(position);
    auto worst = goals(study_, model_, box_, question_);
    std::erase_if(worst, [this](const auto& goal) {
      return !goal.greatest || (goal.quantity == 1 && !study_.limits.max_pf);
    });
    const auto response = [this](const Point& point, bool careful) {
      return estimator_->coarse_estimate(box_.at(point), question_, key_, careful);
    };
    std::erase(watched_, box_.centre());
    for (const auto& found :
         search_noisy(response, worst, reliability::slice(box_.dimension(), 0, 0, 1),
                      resolution(study_), estimator_->noise_margin())) {
      if (std::find(watched_.begin(), watched_.end(), found.point) == watched_.end())
        watched_.push_back(found.point);
    }
    return loss(position) > before + resolution(study_);
  }

  const Study& study_;
  Question question_;
  random::Key key_;
  int model_;
  bool worst_case_;
  double gap_;
  std::size_t count_;
  double slack_;
  random::Box box_;
  std::vector<Point> watched_;
  std::unique_ptr<Estimator> estimator_;
};

}  // namespace

TaskResult optimise_dates(const Study& study, const Task& task) {
  return DateOptimiser(study, task).run();
}

}  // namespace pipebound::planning
