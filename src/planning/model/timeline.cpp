#include "planning/model/timeline.hpp"

#include <algorithm>
#include <set>

#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

/// A failure at time 0 belongs to the first year.
Window window_from(double from, double to, Window::Counts counts = Window::Counts::failures) {
  return {from > 0 ? from : -1, to, counts};
}

std::vector<Window> windows_for(const Limits& limits, const Quantity& quantity, double horizon) {
  using Kind = Quantity::Kind;
  if (quantity.counts_failures()) return {{-1, quantity.time}};
  if (quantity.kind == Kind::rate) return {window_from(quantity.time - 1, quantity.time)};
  if (quantity.kind == Kind::later_failure_cost)
    return {window_from(quantity.time, horizon, Window::Counts::cost)};
  std::vector<Window> years;
  for (const FailureKind kind : failure_kinds) {
    const bool is_wanted = (quantity.kind == Kind::peak_rate && kind == FailureKind::any) ||
                           (quantity.kind == Kind::target_share && limits.has_target(kind));
    for (int year = 0; is_wanted && year < quantity.time; ++year)
      years.push_back(window_from(year, std::min(year + 1.0, quantity.time),
                                  static_cast<Window::Counts>(kind)));
  }
  return years;
}

}  // namespace

Timeline::Timeline(const Study& study, const Question& asked, double dug_at)
    : question(asked), windows{{-1, asked.horizon()}}, span(std::min(asked.horizon(), dug_at)) {
  const double horizon = asked.horizon();
  accuracy = study.solver.accuracy(!asked.schedule.times.empty());
  for (const Quantity& quantity : question.quantities) {
    auto& its_windows = windows_of.emplace_back();
    for (const Window& window : windows_for(study.limits, quantity, horizon)) {
      const auto found = std::find(windows.begin(), windows.end(), window);
      its_windows.push_back(static_cast<int>(found - windows.begin()));
      if (found == windows.end()) windows.push_back(window);
    }
  }
  std::erase_if(question.schedule.times,
                [&](double time) { return time > horizon || time >= dug_at; });
  std::set<double> times(question.schedule.times.begin(), question.schedule.times.end());
  times.insert(0);
  for (Window& window : windows) {
    if (window.from >= dug_at)
      windows_after_dig.push_back(static_cast<int>(&window - windows.data()));
    window = {std::min(window.from, dug_at), std::min(window.to, dug_at), window.counts};
    times.insert({std::max(window.from, 0.0), window.to});
  }
  for (const auto& observation : study.observations) {
    times.insert(observation.time);
    span = std::max(span, observation.time);
  }
  // Within a step the depth is taken to grow linearly, so other laws need short steps. Nor may
  // a step hold two years' pressures.
  if (!pipe::is_linear(study.growth.law) || study.load.is_yearly) {
    for (int year = 1; year < span; ++year) times.insert(year);
  }

  const auto discount = [&](double time) { return discount_at(study.costs, time); };
  const std::vector<double>& inspections = asked.schedule.times;
  for (const double time : times) {
    const auto next = std::lower_bound(inspections.begin(), inspections.end(), time);
    const double before = steps.empty() ? 0 : steps.back().time;
    steps.push_back(
        {time, next != inspections.end() && *next == time && time <= horizon && time < dug_at,
         discount(time), discount(next != inspections.end() ? std::min(*next, horizon) : horizon)});
    steps.back().starts_year = before > 0 && before == std::floor(before);
  }
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    if (step->inspected)
      inspection_cost += study.techniques.at(question.schedule.technique).cost * step->discount;
    step->later_inspections = study.is_line() ? 0 : inspection_cost;
  }
}

int Timeline::step_at(double time) const {
  const auto found = std::find_if(steps.begin(), steps.end(),
                                  [time](const Step& step) { return step.time == time; });
  return static_cast<int>(found - steps.begin());
}

}  // namespace pipebound::planning
