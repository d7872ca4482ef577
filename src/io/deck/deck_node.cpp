#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

#include "io/deck/deck_value.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// The line of a place with a caret beneath. Columns count letters, not bytes.
std::string excerpt(const DeckPlace& place) {
  std::istringstream lines(place.source->text);
  std::string line;
  for (std::size_t i = 0; i < place.line; ++i) {
    if (!std::getline(lines, line)) return "";
  }
  std::vector<std::string> letters;
  constexpr std::size_t reach = 120;
  for (const char c : line) {
    const auto byte = static_cast<unsigned char>(c);
    if (letters.empty() || (byte & 0xC0) != 0x80) letters.emplace_back();
    letters.back() += byte < ' ' ? ' ' : c;
    if (letters.size() > place.column + reach) break;
  }
  const std::size_t caret = std::min(std::max<std::size_t>(place.column, 1) - 1, letters.size());
  const std::size_t first = caret - std::min(caret, reach);
  std::string shown;
  for (std::size_t i = first; i < std::min(letters.size(), caret + reach); ++i) shown += letters[i];
  return fmt::format("\n  {}\n  {}^", shown, std::string(caret - first, ' '));
}

std::string describe_value(const DeckValue& value) {
  if (const auto* text = value.as<std::string>()) return in_quotes(*text);
  if (const auto* integer = value.as<std::int64_t>()) return fmt::format("{}", *integer);
  if (const auto* number = value.as<double>()) return fmt::format("{}", *number);
  if (const auto* boolean = value.as<bool>()) return fmt::format("{}", *boolean);
  if (value.as<DeckValue::Table>() != nullptr) return "a table";
  return value.as<DeckValue::Array>() != nullptr ? "a list" : "a date";
}

std::optional<std::chrono::sys_days> parse_iso_date(const std::string& text) {
  std::istringstream stream(text);
  int year = 0;
  int month = 0;
  int day = 0;
  char first = 0;
  char second = 0;
  stream >> year >> first >> month >> second >> day;
  if (stream.fail() || !stream.eof() || first != '-' || second != '-') return std::nullopt;
  if (year < 1000 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
    return std::nullopt;
  }
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? std::optional<std::chrono::sys_days>(date) : std::nullopt;
}

}  // namespace

std::string DeckPlace::describe() const {
  return line == 0 ? source->name : fmt::format("{}:{}:{}", source->name, line, column);
}

void DeckPlace::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}{}", describe(), cause, line == 0 ? "" : excerpt(*this)));
}

Node::Node(std::shared_ptr<const DeckValue> value, std::string key, std::string full_key)
    : value_(std::move(value)), key_(std::move(key)), full_key_(std::move(full_key)) {}

Node Node::child(const std::string& key, std::shared_ptr<const DeckValue> value) const {
  return {std::move(value), key, full_key_.empty() ? key : full_key_ + "." + key};
}

bool Node::is_table() const { return value_->as<DeckValue::Table>() != nullptr; }
bool Node::is_array() const { return value_->as<DeckValue::Array>() != nullptr; }
bool Node::is_number() const { return is_integer() || value_->as<double>() != nullptr; }
bool Node::is_integer() const { return value_->as<std::int64_t>() != nullptr; }
bool Node::is_string() const { return value_->as<std::string>() != nullptr; }
bool Node::is_boolean() const { return value_->as<bool>() != nullptr; }
bool Node::is_date() const { return value_->as<std::chrono::sys_days>() != nullptr; }

const DeckValue& Node::table() const {
  if (!is_table()) fail_expecting("a table");
  return *value_;
}

bool Node::has(std::string_view key) const { return find(key).has_value(); }

std::optional<Node> Node::find(std::string_view key) const {
  for (const auto& entry : std::get<DeckValue::Table>(table().data)) {
    if (entry.key == key) return child(entry.key, entry.value);
  }
  return std::nullopt;
}

Node Node::at(std::string_view key) const {
  if (auto found = find(key)) return *found;
  fail(fmt::format("{} lacks {}", full_key_.empty() ? "the deck" : full_key_, in_quotes(key)));
}

std::vector<Node> Node::entries() const {
  std::vector<Node> nodes;
  for (const auto& entry : std::get<DeckValue::Table>(table().data)) {
    nodes.push_back(child(entry.key, entry.value));
  }
  return nodes;
}

void Node::allow_only(const Names& keys) const {
  const auto& known = keys.list();
  for (const auto& [key, value] : std::get<DeckValue::Table>(table().data)) {
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    child(key, value)
        .fail_key(fmt::format("unknown key {}{}; {}", in_quotes(key),
                              full_key_.empty() ? "" : " in " + full_key_, suggest(key, known)));
  }
}

std::vector<Node> Node::elements() const {
  if (!is_array()) fail_expecting("a list");
  std::vector<Node> nodes;
  for (const DeckValuePtr& element : std::get<DeckValue::Array>(value_->data)) {
    nodes.push_back({element, key_, fmt::format("{}[{}]", full_key_, nodes.size() + 1)});
  }
  return nodes;
}

std::vector<Node> Node::one_or_many() const { return is_array() ? elements() : std::vector{*this}; }

double Node::number(Dimension dimension) const {
  if (const auto* whole = value_->as<std::int64_t>()) return static_cast<double>(*whole);
  if (is_string()) {
    try {
      return parse_quantity(string(), dimension);
    } catch (const std::invalid_argument& error) {
      fail(fmt::format("{}: {}", full_key_, error.what()));
    }
  }
  const auto* value = value_->as<double>();
  if (value == nullptr) fail_expecting("a number");
  if (!std::isfinite(*value)) fail_expecting("a finite number");
  return *value;
}

double Node::positive(Dimension dimension) const {
  const double value = number(dimension);
  if (value <= 0) fail_expecting("above 0");
  return value;
}

double Node::non_negative(Dimension dimension) const {
  const double value = number(dimension);
  if (value < 0) fail_expecting("0 or more");
  return value;
}

double Node::between(double least, double most, Dimension dimension) const {
  const double value = number(dimension);
  if (value < least || value > most) fail_expecting(fmt::format("from {} to {}", least, most));
  return value;
}

double Node::fraction() const { return between(0, 1); }

double Node::open_fraction() const {
  const double value = number();
  if (value <= 0 || value >= 1) fail_expecting("above 0 and below 1");
  return value;
}

std::int64_t Node::integer() const {
  if (const auto* whole = value_->as<std::int64_t>()) return *whole;
  const auto* value = value_->as<double>();
  if (value == nullptr || *value != std::floor(*value) || std::abs(*value) > 0x1p62) {
    fail_expecting("a whole number");
  }
  return static_cast<std::int64_t>(*value);
}

std::int64_t Node::integer(std::int64_t least, std::int64_t most) const {
  const std::int64_t value = integer();
  if (value < least || value > most) fail_expecting(fmt::format("from {} to {}", least, most));
  return value;
}

bool Node::boolean() const {
  if (!is_boolean()) fail_expecting("true or false");
  return std::get<bool>(value_->data);
}

const std::string& Node::string() const {
  if (!is_string()) fail_expecting("text in quotes");
  return std::get<std::string>(value_->data);
}

std::chrono::sys_days Node::date() const {
  if (is_date()) return std::get<std::chrono::sys_days>(value_->data);
  const auto parsed = is_string() ? parse_iso_date(string()) : std::nullopt;
  if (!parsed) fail_expecting("a date such as 2015-06-01");
  return *parsed;
}

std::size_t Node::choice(const Names& names, std::string_view what) const {
  const auto& known = names.list();
  const auto found = std::find(known.begin(), known.end(), string());
  if (found == known.end()) {
    fail(fmt::format("unknown {} {}; {}", what.empty() ? std::string_view(key_) : what,
                     in_quotes(string()), suggest(string(), known)));
  }
  return static_cast<std::size_t>(found - known.begin());
}

std::filesystem::path Node::path() const {
  std::string text = string();
  if (text.empty() || text.find('\0') != std::string::npos) fail_expecting("the name of a file");
  const std::filesystem::path& directory = value_->place.source->directory;
  std::error_code ignored;
  if (!std::filesystem::exists(directory / text, ignored)) {
    std::replace(text.begin(), text.end(), '\\', '/');  // The deck may come from Windows.
  }
  return directory / text;
}

std::string Node::place() const { return value_->place.describe(); }

void Node::fail(std::string_view cause) const { value_->place.fail(cause); }

void Node::fail_key(std::string_view cause) const { value_->key_place.fail(cause); }

void Node::fail_expecting(std::string_view expected) const {
  fail(fmt::format("{} must be {}, not {}", full_key_, expected, describe_value(*value_)));
}

}  // namespace pipebound::io
