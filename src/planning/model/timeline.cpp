#include "planning/model/timeline.hpp"

#include <algorithm>
#include <set>

namespace pipebound::planning {
namespace {

/// A failure at time 0 belongs to the first year.
Window window_from(double from, double to) { return {from > 0 ? from : -1, to}; }

std::vector<Window> windows_for(const Quantity& quantity) {
  if (quantity.counts_failures()) return {{-1, quantity.time}};
  if (quantity.kind == Quantity::Kind::rate) return {window_from(quantity.time - 1, quantity.time)};
  std::vector<Window> years;
  for (int year = 0; quantity.kind == Quantity::Kind::peak_rate && year < quantity.time; ++year) {
    years.push_back(window_from(year, std::min(year + 1.0, quantity.time)));
  }
  return years;
}

}  // namespace

Timeline::Timeline(const Study& study, const Question& asked)
    : question(asked), windows{{-1, asked.horizon()}}, span(asked.horizon()) {
  const double horizon = asked.horizon();
  accuracy = study.solver.accuracy(!asked.schedule.times.empty());
  std::erase_if(question.schedule.times, [horizon](double time) { return time > horizon; });
  const std::vector<double>& inspections = question.schedule.times;

  std::set<double> times(inspections.begin(), inspections.end());
  times.insert({0, horizon});
  for (const Quantity& quantity : question.quantities) {
    auto& its_windows = windows_of.emplace_back();
    for (const Window& window : windows_for(quantity)) {
      const auto found = std::find(windows.begin(), windows.end(), window);
      its_windows.push_back(static_cast<int>(found - windows.begin()));
      if (found == windows.end()) windows.push_back(window);
      times.insert({std::max(window.from, 0.0), window.to});
    }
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

  const auto discount = [&](double time) { return std::pow(1 + study.costs.discount_rate, -time); };
  for (const double time : times) {
    const auto next = std::lower_bound(inspections.begin(), inspections.end(), time);
    const double before = steps.empty() ? 0 : steps.back().time;
    steps.push_back({time, next != inspections.end() && *next == time, discount(time),
                     discount(next != inspections.end() ? *next : horizon)});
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
