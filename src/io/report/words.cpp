#include "io/report/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace pipebound::io::report {
namespace {

constexpr const char* no_value = "–";

std::string flagged(const Field& estimate) {
  return figure(estimate["value"]) + (estimate["status"].text() == "missed" ? "!" : "");
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    if (letter == '&' || letter == '<' || letter == '>' || letter == '"') {
      safe += fmt::format("&#{};", static_cast<int>(letter));
    } else if (static_cast<unsigned char>(letter) >= ' ' || letter == '\n' || letter == '\t') {
      safe += letter;
    }
  }
  return safe;
}

std::string figure(double value) {
  if (!std::isfinite(value)) return no_value;
  const double size = std::abs(value);
  if (size < 999.5 || size >= 1e12) return fmt::format("{:.3g}", value);
  std::string digits = fmt::format("{:.0f}", value);
  const std::size_t first_group = value < 0 ? 4 : 3;
  for (auto end = digits.size(); end > first_group; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string figure(const Field& number) { return figure(number.number()); }

std::string fixed(double value, int decimals) {
  return std::isfinite(value) ? fmt::format("{:.{}f}", value, decimals) : no_value;
}

std::string percent(double fraction) {
  return std::isfinite(fraction) ? figure(100 * fraction) + "%" : no_value;
}

std::string counted(double count, std::string_view noun) {
  return fmt::format("{} {}{}", figure(count), noun, count == 1 ? "" : "s");
}

std::string listed(const std::vector<std::string>& words, std::string_view last_joint) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : fmt::format(" {} ", last_joint);
    text += words[i];
  }
  return text;
}

std::string from_to(const std::string& low, const std::string& high) {
  return low == high ? low : low + " to " + high;
}

std::string with_error(const Field& estimate) {
  const double size = std::abs(estimate["value"].number());
  const double se = estimate["se"].number();
  if (estimate["status"].text() == "approximate") return flagged(estimate) + " (approx.)";
  if (!(se > 0)) return flagged(estimate);
  if (se >= size) return fmt::format("{} ±{:.1g}", flagged(estimate), se);
  return fmt::format("{} ±{:.1f}%", flagged(estimate), std::max(100 * se / size, 0.1));
}

std::string range_of(const Field& bounds) {
  return from_to(flagged(bounds["lower"]), flagged(bounds["upper"]));
}

std::string model_title(const std::string& model) {
  constexpr std::array<std::pair<std::string_view, const char*>, 10> titles{
      {{"b31g", "B31G"},
       {"modified_b31g", "Modified B31G"},
       {"dnv_rp_f101", "DNV-RP-F101"},
       {"shell92", "Shell-92"},
       {"pcorrc", "PCORRC"},
       {"pandey", "Pandey"},
       {"leak_only", "leak only"},
       {"custom", "the deck's formula"},
       {"limit_state", "the limit state"},
       {"envelope", "all codes"}}};
  for (const auto& [name, title] : titles) {
    if (name == model) return title;
  }
  return model;
}

}  // namespace pipebound::io::report
