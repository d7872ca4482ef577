#include "planning/fleet/fleet_refusal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace pipebound::planning {
namespace {

constexpr std::size_t most_described = 40;

std::string own_limits_text(const Limits& limits) {
  std::vector<std::string> stated;
  if (limits.max_pf) stated.push_back(fmt::format("max_pf = {}", *limits.max_pf));
  if (limits.max_rate) stated.push_back(fmt::format("max_rate = {}", *limits.max_rate));
  if (limits.has_targets()) stated.emplace_back("its target per km");
  if (limits.max_interval)
    stated.push_back(fmt::format("max_interval = {:.3g}", *limits.max_interval));
  if (limits.digs_per_year)
    stated.push_back(fmt::format("digs.per_year = {}", *limits.digs_per_year));
  return fmt::format("{}", fmt::join(stated, " and "));
}

std::string line_with_own_limits(const FleetLine& line) {
  std::string text = own_limits_text(line.study.limits);
  if (!line.blackout.empty()) {
    text += fmt::format("{}blackout years {}", text.empty() ? "" : "; ",
                        fmt::join(line.blackout, ", "));
  }
  return fmt::format("\"{}\"{}", line.name, text.empty() ? "" : " (" + text + ')');
}

/// A row for each of the first lines, and one with the names of all the rest.
std::vector<std::string> rows_for(const Fleet& fleet, const std::vector<std::size_t>& lines,
                                  const std::function<std::string(std::size_t)>& describe) {
  std::vector<std::string> rows;
  std::vector<std::string> rest;
  for (const std::size_t line : lines) {
    if (rows.size() < most_described) {
      rows.push_back(describe(line));
    } else {
      rest.push_back('"' + fleet.lines[line].name + '"');
    }
  }
  if (!rest.empty())
    rows.push_back(fmt::format("and {} more: {}", rest.size(), fmt::join(rest, ", ")));
  return rows;
}

[[noreturn]] void refuse_fleet(const Fleet& fleet, const std::vector<std::string>& causes) {
  throw std::domain_error(fmt::format(
      "no calendar is possible:\n  {}\nEase a limit, or give the lines more schedules ({}).",
      fmt::join(causes, "\n  "),
      fleet.stagger ? "inspection.max_count, fleet.stagger_years"
                    : "inspection.max_count, fleet.stagger = true"));
}

std::string why_no_option(const FleetLine& line, const std::vector<LineResult>& options) {
  const Limits& limits = line.study.limits;
  Years in_the_way;
  double least_pf = 1;
  std::optional<Peak> mildest;
  for (const LineResult& option : options) {
    least_pf = std::min(least_pf, option.upper_pf);
    if (option.breach && (!mildest || option.breach->rate_per_km < mildest->rate_per_km))
      mildest = option.breach;
    for (const double time : option.schedule.times) {
      if (option.admissible && line.blackout.contains(year_of(time)))
        in_the_way.insert(year_of(time));
    }
  }
  if (in_the_way.empty()) {
    return fmt::format(
        "\"{}\": none of its {} schedules meets {}{}{}", line.name, options.size(),
        own_limits_text(limits),
        limits.max_pf ? fmt::format("; the least upper Pf is {:.3g}", least_pf) : "",
        mildest ? fmt::format("; at best, {:.0f} to {:.0f} m has {:.3g} {} a km in year {}",
                              mildest->from, mildest->to, mildest->rate_per_km,
                              failure_kind_names.at(static_cast<std::size_t>(mildest->kind)),
                              mildest->year)
                : "");
  }
  return fmt::format(
      "\"{}\": every schedule{} inspects in a blackout year ({})", line.name,
      own_limits_text(limits).empty() ? "" : " that meets " + own_limits_text(limits),
      fmt::join(in_the_way, ", "));
}

}  // namespace

void refuse_lines(const Fleet& fleet, const std::vector<std::size_t>& lines,
                  const std::vector<std::vector<LineResult>>& options) {
  const auto why = [&](std::size_t line) {
    return why_no_option(fleet.lines[line], options[line]);
  };
  refuse_fleet(fleet, rows_for(fleet, lines, why));
}

void refuse_conflict(const Fleet& fleet, const Conflict& conflict) {
  std::vector<std::string> limits;
  for (const int year : conflict.inspection_years) {
    limits.push_back(fmt::format("inspections_per_year = {} in year {}",
                                 fleet.years[year - 1].inspections.value(), year));
  }
  for (const int year : conflict.spend_years) {
    limits.push_back(
        fmt::format("spend_per_year = {} in year {}", fleet.years[year - 1].spend.value(), year));
  }
  const auto lines = rows_for(fleet, conflict.lines, [&](std::size_t line) {
    return line_with_own_limits(fleet.lines[line]);
  });
  refuse_fleet(fleet,
               {fmt::format("these limits:\n    {}\n  leave no room for these lines:\n    {}",
                            fmt::join(limits, "\n    "), fmt::join(lines, "\n    "))});
}

}  // namespace pipebound::planning
