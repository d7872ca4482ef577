#include "io/listing/remarks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pipebound::io {

std::string rows_text(const std::vector<std::size_t>& numbers) {
  constexpr std::size_t most_named = 20;
  if (numbers.size() == 1) return fmt::format("row {}", numbers.front());
  const std::size_t before_last = std::min(numbers.size() - 1, most_named);
  const std::size_t rest = numbers.size() - before_last;
  return fmt::format(
      "rows {} and {}",
      fmt::join(numbers.begin(), numbers.begin() + static_cast<std::ptrdiff_t>(before_last), ", "),
      rest == 1 ? std::to_string(numbers.back()) : fmt::format("{} more", rest));
}

void warn_of_deep_rows(const std::vector<bool>& are_deep, std::string_view how_deep, Tally& tally) {
  Remarks remarks;
  for (std::size_t i = 0; i < are_deep.size(); ++i) {
    if (!are_deep[i]) continue;
    const pipe::Feature& feature = tally.set_aside[i];
    Tally::Row& row = tally.fate_of(feature.row);
    row.past_criterion = true;
    const bool has_depth = feature.depth || feature.relative_depth;
    remarks.warn(
        row.number,
        fmt::format("left out as \"{}\", but {} {}", row.left_out_as,
                    has_depth ? "would be" : "has no readable depth, and may be", how_deep));
  }
  remarks.add_to(tally);
}

void Remarks::add(ByText& remarks, std::size_t number, std::string_view text) {
  auto found = remarks.find(text);
  if (found == remarks.end()) found = remarks.emplace(text, std::vector<std::size_t>()).first;
  if (found->second.empty() || found->second.back() != number) found->second.push_back(number);
}

void Remarks::add_to(Tally& tally) const {
  for (const auto& [text, rows] : notes_) {
    tally.notes.push_back(fmt::format("{} {}: {} (first at row {})", rows.size(),
                                      rows.size() == 1 ? "feature" : "features", text,
                                      rows.front()));
  }
  for (const auto& [text, rows] : warnings_)
    tally.warn(fmt::format("{}: {}", rows_text(rows), text));
}

}  // namespace pipebound::io
