// The only file that knows toml++.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <tuple>

#include "io/deck/deck_value.hpp"

namespace pipebound::io {
namespace {

using SourcePtr = std::shared_ptr<const DeckSource>;

constexpr int deepest_nesting = 32;
constexpr const char* path_hint = " (write a Windows path with / or in 'single quotes')";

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

/// Refuses the two kinds of text that toml++ 3.3 does not survive: a dotted key without end, for
/// which it recurses, and some letters beyond ASCII where it asks whether they are white space.
class TomlGuard {
 public:
  explicit TomlGuard(const SourcePtr& source) : source_(source), text_(source->text) {}

  void check() {
    int dots = 0;
    while (at_ < text_.size()) {
      const char c = text_[at_];
      if (c == '#') {
        at_ = text_.find('\n', at_);
      } else if (c == '"' || c == '\'') {
        pass_string(c);
      } else {
        if (is_beyond_ascii()) {
          fail(
              "this character may stand only inside quotes or a comment; use straight quotes and "
              "plain spaces, and quote a value with its unit");
        }
        if (c == '\n' || c == ',' || c == '=') dots = 0;
        if (c == '.' && ++dots > deepest_nesting) fail("this key has too many parts");
        ++at_;
      }
    }
  }

 private:
  bool is_beyond_ascii() const {
    return at_ < text_.size() && static_cast<unsigned char>(text_[at_]) >= 0x80;
  }

  void pass_string(char quote) {
    const std::string triple(3, quote);
    const bool is_long = text_.substr(at_).starts_with(triple);
    for (at_ += is_long ? 3 : 1; at_ < text_.size(); ++at_) {
      if (text_[at_] == '\\' && quote == '"') {
        const std::size_t backslash = at_;
        at_ = std::min(text_.find_first_not_of(" \t\n", at_ + 1), text_.size());
        if (is_beyond_ascii()) fail(std::string("this character cannot follow a \\") + path_hint);
        if (at_ > backslash + 1) --at_;  // White space was escaped, and not this character.
      } else if (is_long && text_.substr(at_).starts_with(triple)) {
        at_ = text_.find_first_not_of(quote, at_);
        return;
      } else if (!is_long && (text_[at_] == quote || text_[at_] == '\n')) {
        ++at_;
        return;
      }
    }
  }

  [[noreturn]] void fail(std::string_view cause) const {
    DeckPlace place{source_, 1, 1};
    for (const char c : text_.substr(0, at_)) {
      if (c == '\n') ++place.line;
      if ((static_cast<unsigned char>(c) & 0xC0) != 0x80) ++place.column;
      if (c == '\n') place.column = 1;
    }
    place.fail(cause);
  }

  SourcePtr source_;
  std::string_view text_;
  std::size_t at_ = 0;
};

std::string explain_syntax(const toml::parse_error& error) {
  std::string cause(error.description());
  const auto says = [&](const char* words) { return cause.find(words) != std::string::npos; };
  if (says("escape sequence") || says("unicode scalar")) return cause + path_hint;
  if (says("key-value pair") && says("saw ','")) return cause + " (decimals take a point)";
  if (says("key-value pair: expected a comment")) return cause + " (quote a value with its unit)";
  return cause;
}

}  // namespace

DeckValuePtr parse_toml(const SourcePtr& source) {
  TomlGuard(source).check();
  try {
    return convert_toml(toml::parse(std::string_view(source->text)), {source}, 0);
  } catch (const toml::parse_error& error) {
    place_of(error.source(), source).fail(explain_syntax(error));
  }
}

}  // namespace pipebound::io
