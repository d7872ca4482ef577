// The window of a line that takes most of its target, from the outputs of groups of defects.
#pragma once

#include "planning/estimate/totals.hpp"

namespace pipebound::planning {

/// Which member each feature belongs to, in the order of `LineWindows::along_line`, and which one
/// holds the new defects. Where there is none, the position is the number of members.
struct MembersAlongLine {
  MembersAlongLine(const LineWindows& line, const std::vector<Member>& members);

  std::vector<std::size_t> member_of;
  std::size_t of_new;
};

struct WindowPeak {
  int row = 0;  ///< The output that it is from.
  Estimate share{};
  Peak peak{};
};

/// One for each of the timeline's `windows` that is named, which are years. A defect that no member
/// stands for adds nothing, so a sample of the members gives only a guide.
std::vector<WindowPeak> window_peaks(const DefectGroups& defect_groups,
                                     const std::vector<Member>& members, const Timeline& timeline,
                                     const std::vector<int>& windows,
                                     const reliability::Round& round);

const WindowPeak& greatest_of(const std::vector<WindowPeak>& peaks);

}  // namespace pipebound::planning
