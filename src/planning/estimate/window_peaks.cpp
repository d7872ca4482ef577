#include "planning/estimate/window_peaks.hpp"

#include <algorithm>

#include "pipebound/planning/calendar.hpp"

namespace pipebound::planning {

MembersAlongLine::MembersAlongLine(const LineWindows& line, const std::vector<Member>& members)
    : of_new(members.size()) {
  std::vector<std::size_t> by_row(line.along_line().size(), members.size());
  for (std::size_t i = 0; i < members.size(); ++i) {
    for (const std::size_t feature : members[i].group->members) by_row[feature] = i;
    if (members[i].group->is_new) of_new = i;
  }
  for (const std::size_t feature : line.along_line()) member_of.push_back(by_row[feature]);
}

std::vector<WindowPeak> window_peaks(const DefectGroups& defect_groups,
                                     const std::vector<Member>& members, const Timeline& timeline,
                                     const std::vector<int>& windows,
                                     const reliability::Round& round) {
  const Study& study = defect_groups.study();
  const LineWindows& line = defect_groups.line_windows();
  const std::size_t nobody = members.size();
  const MembersAlongLine along(line, members);
  const std::size_t of_new = along.of_new;
  const double new_defects = of_new == nobody ? 0 : members[of_new].group->count;

  std::vector<WindowPeak> peaks;
  std::vector<Estimate> each(members.size() + 1);
  for (const int window : windows) {
    const int row = output::first_window + window;
    const auto kind = static_cast<FailureKind>(timeline.windows[window].counts);
    for (std::size_t i = 0; i < members.size(); ++i)
      each[i] = {round.strata[i][row].value / members[i].weight,
                 round.strata[i][row].se / members[i].weight};
    const auto rate = [&](std::size_t k) { return each[along.member_of[k]].value; };
    const std::vector<double> sums = line.sums(kind, rate, new_defects * each[of_new].value);
    const auto greatest = std::max_element(sums.begin(), sums.end());
    const LineWindows::Place& place = line.places()[greatest - sums.begin()];

    // The defects of one member share their error.
    std::map<std::size_t, double> errors;
    errors[of_new] =
        place.new_defect_shares[static_cast<std::size_t>(kind)] * new_defects * each[of_new].se;
    double rate_per_km = new_defects * each[of_new].value /
                         std::max(study.length_km.value_or(0), study.limits.window / 1000);
    for (std::size_t k = place.first; k < place.end; ++k) {
      const std::size_t member = along.member_of[k];
      errors[member] += line.share(k, kind) * each[member].se;
      rate_per_km += rate(k) * 1000 / study.limits.window;
    }
    double variance = 0;
    for (const auto& [member, error] : errors) variance += error * error;
    peaks.push_back({row,
                     {*greatest, std::sqrt(variance)},
                     {place.from, place.from + study.limits.window,
                      year_of(timeline.windows[window].to), kind, rate_per_km}});
  }
  return peaks;
}

const WindowPeak& greatest_of(const std::vector<WindowPeak>& peaks) {
  return *std::max_element(
      peaks.begin(), peaks.end(),
      [](const WindowPeak& a, const WindowPeak& b) { return a.share.value < b.share.value; });
}

}  // namespace pipebound::planning
