#include "pipebound/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <utility>

namespace pipebound::io {
namespace {

using namespace std::string_view_literals;

/// Insertions, deletions and changes of one letter that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({changed, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  static constexpr std::array spaces{" "sv,      "\t"sv,     "\n"sv,     "\r"sv,     "\u00A0"sv,
                                     "\u202F"sv, "\u2009"sv, "\u200B"sv, "\u3000"sv, "\uFEFF"sv};
  const auto is_plain = [](unsigned char c) { return c > ' ' && c < 0x80; };
  while (!text.empty() && !(is_plain(text.front()) && is_plain(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lowered;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::string shown;
  for (const char c : text) {
    const bool starts_letter = (static_cast<unsigned char>(c) & 0xC0) != 0x80;
    if (shown.size() >= longest && starts_letter) return '"' + shown + "...\"";
    const bool is_blank = static_cast<unsigned char>(c) <= ' ';
    if (!is_blank || !shown.ends_with(' ')) shown += is_blank ? ' ' : c;
  }
  return '"' + shown + '"';
}

std::string suggest(std::string_view word, const std::vector<std::string_view>& known) {
  const std::string typed = lower_case(word.substr(0, 200));
  std::optional<std::string_view> best;
  std::size_t least = std::max<std::size_t>(typed.size() / 3, typed.size() > 3 ? 2 : 1) + 1;
  for (const std::string_view candidate : known) {
    const std::string lowered = lower_case(candidate.substr(0, 200));
    std::size_t distance = edit_distance(typed, lowered);
    if (typed.size() >= 4 && lowered.starts_with(typed)) distance = std::min(distance, 2UL);
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  if (best) return fmt::format("did you mean {}?", in_quotes(*best));
  if (known.empty()) return "nothing is expected here";

  constexpr std::size_t most_listed = 50;
  std::vector<std::string> listed;
  for (const std::string_view candidate : known) {
    if (listed.size() < most_listed) listed.push_back(in_quotes(candidate));
  }
  return fmt::format("expected one of {}{}", fmt::join(listed, ", "),
                     known.size() > most_listed ? ", ..." : "");
}

}  // namespace pipebound::io
