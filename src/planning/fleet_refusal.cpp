#include "planning/fleet_refusal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace pipebound::planning {
namespace {

constexpr std::size_t most_named = 40;

std::vector<std::string> first_few(std::vector<std::string> items) {
  if (items.size() > most_named + 1) {
    const std::size_t rest = items.size() - most_named;
    items.resize(most_named);
    items.push_back(fmt::format("and {} more", rest));
  }
  return items;
}

std::string own_limits_text(const Limits& limits) {
  std::vector<std::string> stated;
  if (limits.max_pf) stated.push_back(fmt::format("max_pf = {}", *limits.max_pf));
  if (limits.max_rate) stated.push_back(fmt::format("max_rate = {}", *limits.max_rate));
  return fmt::format("{}", fmt::join(stated, " and "));
}

}  // namespace

std::string why_no_option(const FleetLine& line, const std::vector<LineResult>& options) {
  const Limits& limits = line.study.limits;
  Years in_the_way;
  double least_pf = 1;
  for (const LineResult& option : options) {
    least_pf = std::min(least_pf, option.upper_pf);
    for (const double time : option.schedule.times) {
      if (option.admissible && line.blackout.contains(year_of(time)))
        in_the_way.insert(year_of(time));
    }
  }
  if (in_the_way.empty()) {
    return fmt::format(
        "\"{}\": none of its {} schedules meets {}{}", line.name, options.size(),
        own_limits_text(limits),
        limits.max_pf ? fmt::format("; the least upper Pf is {:.3g}", least_pf) : "");
  }
  return fmt::format(
      "\"{}\": every schedule{} inspects in a blackout year ({})", line.name,
      limits.max_pf || limits.max_rate ? " that meets " + own_limits_text(limits) : "",
      fmt::join(in_the_way, ", "));
}

std::string describe_conflict(const Fleet& fleet, const Conflict& conflict) {
  std::vector<std::string> limits;
  for (const int year : conflict.inspection_years) {
    limits.push_back(fmt::format("inspections_per_year = {} in year {}",
                                 fleet.years[year - 1].inspections.value(), year));
  }
  for (const int year : conflict.spend_years) {
    limits.push_back(
        fmt::format("spend_per_year = {} in year {}", fleet.years[year - 1].spend.value(), year));
  }
  std::vector<std::string> lines;
  for (const std::size_t index : conflict.lines) {
    const FleetLine& line = fleet.lines[index];
    std::string own = own_limits_text(line.study.limits);
    if (!line.blackout.empty()) {
      own += fmt::format("{}blackout years {}", own.empty() ? "" : "; ",
                         fmt::join(line.blackout, ", "));
    }
    lines.push_back(fmt::format("\"{}\"{}", line.name, own.empty() ? "" : " (" + own + ')'));
  }
  return fmt::format("these limits:\n    {}\n  leave no room for these lines:\n    {}",
                     fmt::join(limits, "\n    "), fmt::join(first_few(lines), "\n    "));
}

void refuse_fleet(const Fleet& fleet, std::vector<std::string> causes) {
  throw std::domain_error(fmt::format(
      "no calendar is possible:\n  {}\nEase a limit, or give the lines more schedules ({}).",
      fmt::join(first_few(std::move(causes)), "\n  "),
      fleet.stagger ? "inspection.max_count, fleet.stagger_years"
                    : "inspection.max_count, fleet.stagger = true"));
}

}  // namespace pipebound::planning
