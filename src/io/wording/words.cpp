#include "io/wording/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipebound/pipe/failure_pressure.hpp"

namespace pipebound::io::wording {
namespace {

constexpr const char* no_value = "–";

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
  return size < 999.5 || size >= 1e9 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
}

std::string figure(const Field& number) {
  const double value = (number["value"] ? number["value"] : number).number();
  return figure(value) + (number["status"].text() == "missed" ? "!" : "");
}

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
  if (estimate["status"].text() == "approximate") return figure(estimate) + " (approx.)";
  if (!(se > 0)) return figure(estimate);
  if (se >= size) return fmt::format("{} ±{:.1g}", figure(estimate), se);
  return fmt::format("{} ±{:.1f}%", figure(estimate), std::max(100 * se / size, 0.1));
}

std::string range_of(const Field& bounds) {
  return from_to(figure(bounds["lower"]), figure(bounds["upper"]));
}

std::string interval_of(const Field& object, const std::string& key) {
  const Field ends = object[key + "_interval"];
  return figure(ends.item(0)) + " to " + figure(ends.item(1));
}

std::string fitted_text(const Field& object, const std::string& key) {
  return fmt::format("{} ({})", figure(object[key]), interval_of(object, key));
}

std::string model_title(const std::string& model) {
  for (const pipe::ModelFacts& facts : pipe::model_facts) {
    if (facts.name == model) return std::string(facts.title);
  }
  return model == "envelope" ? "all codes" : model == "limit_state" ? "the limit state" : model;
}

std::string case_title(const Field& study_case, Naming naming) {
  const std::string model = study_case["model"].text();
  const double level = study_case["imprecision"].number();
  if (naming == Naming::title && !(level > 0)) return model_title(model);
  return fmt::format("{} at {} imprecision",
                     naming == Naming::key && model != "envelope" ? model : model_title(model),
                     percent(level));
}

std::string schedule_label(const Field& schedule) {
  if (!schedule) return "none";
  std::string label = schedule["count"].text();
  for (const std::string& name : {schedule["technique"].text(), schedule["criterion"].text()}) {
    if (!name.empty()) label += ", " + name;
  }
  return label;
}

}  // namespace pipebound::io::wording
