#include "pipebound/io/text.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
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

enum class Glyph { letter, digit, other };

/// Takes the first character off UTF-8 text.
std::pair<Glyph, std::string_view> take_glyph(std::string_view& text) {
  utf8proc_int32_t point = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                     std::ssize(text), &point);
  const std::string_view bytes = text.substr(0, std::max<utf8proc_ssize_t>(size, 1));
  text.remove_prefix(bytes.size());
  if (size < 1) return {Glyph::other, bytes};
  if (point >= '0' && point <= '9') return {Glyph::digit, bytes};
  return {utf8proc_category_string(point)[0] == 'L' ? Glyph::letter : Glyph::other, bytes};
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

std::string folded(std::string_view text) {
  const auto is_ascii = [](unsigned char c) { return c < 0x80; };
  if (std::all_of(text.begin(), text.end(), is_ascii)) return lower_case(text);
  constexpr int options =
      UTF8PROC_COMPAT | UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK | UTF8PROC_IGNORE;
  utf8proc_uint8_t* mapped = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                   &mapped, static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
  return size < 0 ? lower_case(text) : std::string(mapped, mapped + size);
}

std::string words_of(std::string_view text) {
  std::string parted;
  for (const char c : text) {
    const bool follows_small = !parted.empty() && parted.back() >= 'a' && parted.back() <= 'z';
    if (follows_small && c >= 'A' && c <= 'Z') parted += ' ';
    parted += c;
  }
  parted = folded(parted) + ' ';
  std::string words = " ";
  Glyph last = Glyph::other;
  for (std::string_view rest = parted; !rest.empty();) {
    const auto [glyph, bytes] = take_glyph(rest);
    if (glyph != last && words.back() != ' ') words += ' ';
    if (glyph != Glyph::other) words += bytes;
    last = glyph;
  }
  return words;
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
