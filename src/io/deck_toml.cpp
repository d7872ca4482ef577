// The only file that knows toml++.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <tuple>

#include "io/deck_value.hpp"

namespace pipebound::io {
namespace {

using SourcePtr = std::shared_ptr<const DeckSource>;

constexpr int deepest_nesting = 32;

DeckPlace place_of(const toml::source_region& region, const SourcePtr& source) {
  return {source, region.begin.line, region.begin.column};
}

std::chrono::sys_days days_of(const toml::date& date) {
  return std::chrono::year(date.year) / date.month / date.day;
}

DeckValuePtr convert_toml(const toml::node& node, const DeckPlace& key_place, int depth);

DeckValue::Table convert_table(const toml::table& table, const SourcePtr& source, int depth) {
  DeckValue::Table entries;
  for (const auto& [key, node] : table) {
    entries.push_back(
        {std::string(key.str()), convert_toml(node, place_of(key.source(), source), depth + 1)});
  }
  std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
    return std::tie(a.value->key_place.line, a.value->key_place.column) <
           std::tie(b.value->key_place.line, b.value->key_place.column);
  });
  return entries;
}

DeckValuePtr convert_toml(const toml::node& node, const DeckPlace& key_place, int depth) {
  auto value = std::make_shared<DeckValue>();
  value->key_place = key_place;
  value->place = depth == 0 ? key_place : place_of(node.source(), key_place.source);
  if (depth > deepest_nesting) value->place.fail("tables and arrays are nested too deeply");

  if (const auto* table = node.as_table()) {
    value->data = convert_table(*table, key_place.source, depth);
  } else if (const auto* array = node.as_array()) {
    auto& elements = value->data.emplace<DeckValue::Array>();
    for (const toml::node& element : *array) {
      elements.push_back(convert_toml(element, key_place, depth + 1));
    }
  } else if (const auto* integer = node.as_integer()) {
    value->data = integer->get();
  } else if (const auto* number = node.as_floating_point()) {
    value->data = number->get();
  } else if (const auto* boolean = node.as_boolean()) {
    value->data = boolean->get();
  } else if (const auto* text = node.as_string()) {
    value->data = text->get();
  } else if (const auto* date = node.as_date()) {
    value->data = days_of(date->get());
  } else if (const auto* moment = node.as_date_time()) {
    value->data = days_of(moment->get().date);
  } else {
    value->place.fail("a time of day has no use in a deck");
  }
  return value;
}

/// toml++ recurses once for each part of a dotted key, without limit.
void refuse_endless_keys(const SourcePtr& source) {
  constexpr std::size_t most_dots = 5000;
  std::size_t line = 1;
  std::size_t dots = 0;
  for (const char c : source->text) {
    if (c == '\n') {
      ++line;
      dots = 0;
    } else if (c == '.' && ++dots > most_dots) {
      DeckPlace{source, line, 1}.fail("this line is too long; break it into several");
    }
  }
}

std::string explain_syntax(const toml::parse_error& error, std::string_view text) {
  std::string cause(error.description());
  if (text.find("\u201C") != std::string_view::npos) {
    cause += " (the file has curly quotes; TOML needs straight ones)";
  } else if (cause.find("escape sequence") != std::string::npos ||
             cause.find("unicode scalar") != std::string::npos) {
    cause += " (write a Windows path with / or in 'single quotes')";
  } else if (cause.find("saw ','") != std::string::npos) {
    cause += " (decimals take a point)";
  }
  return cause;
}

}  // namespace

DeckValuePtr parse_toml(const SourcePtr& source) {
  refuse_endless_keys(source);
  try {
    return convert_toml(toml::parse(std::string_view(source->text)), {source}, 0);
  } catch (const toml::parse_error& error) {
    place_of(error.source(), source).fail(explain_syntax(error, source->text));
  }
}

}  // namespace pipebound::io
