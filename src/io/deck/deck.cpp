#include "pipebound/io/deck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "io/deck/deck_value.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

constexpr std::size_t max_deck_bytes = std::size_t{4} << 20;
constexpr std::size_t max_deck_files = 256;

DeckValue::Table::iterator find_entry(DeckValue::Table& table, std::string_view key) {
  return std::find_if(table.begin(), table.end(),
                      [&](const auto& entry) { return entry.key == key; });
}

DeckValuePtr without_entry(const DeckValue& table, std::string_view key) {
  auto copy = std::make_shared<DeckValue>(table);
  std::erase_if(std::get<DeckValue::Table>(copy->data),
                [&](const auto& entry) { return entry.key == key; });
  return copy;
}

/// The entries of `first`, then those of `second`, in whose place the result stands.
DeckValuePtr merge_tables(const DeckValue& first, const DeckValue& second, const std::string& key) {
  if (first.as<DeckValue::Table>() == nullptr || second.as<DeckValue::Table>() == nullptr) {
    second.key_place.fail(
        fmt::format("{} is set twice: here and at {}", key, first.key_place.describe()));
  }
  DeckValue::Table entries = std::get<DeckValue::Table>(first.data);
  for (const auto& entry : std::get<DeckValue::Table>(second.data)) {
    const auto earlier = find_entry(entries, entry.key);
    if (earlier == entries.end()) {
      entries.push_back(entry);
    } else {
      earlier->value = merge_tables(*earlier->value, *entry.value,
                                    key.empty() ? entry.key : key + "." + entry.key);
    }
  }
  return std::make_shared<DeckValue>(DeckValue{std::move(entries), second.place, second.key_place});
}

/// One part of a dotted key: a name, or the place of an element counted from 1.
using KeyStep = std::variant<std::string, std::size_t>;

std::optional<std::vector<KeyStep>> split_key(std::string_view key) {
  constexpr std::size_t most_steps = 32;
  std::vector<KeyStep> steps;
  while (steps.size() < most_steps) {
    const std::size_t end = std::min(key.find_first_of(".["), key.size());
    if (end == 0) return std::nullopt;
    steps.emplace_back(std::string(key.substr(0, end)));
    key.remove_prefix(end);
    while (key.starts_with('[')) {
      std::size_t index = 0;
      key.remove_prefix(std::from_chars(key.data() + 1, key.data() + key.size(), index).ptr -
                        key.data());
      if (index == 0 || !key.starts_with(']')) return std::nullopt;
      steps.emplace_back(index);
      key.remove_prefix(1);
    }
    if (key.empty()) return steps;
    if (!key.starts_with('.')) return std::nullopt;
    key.remove_prefix(1);
  }
  return std::nullopt;
}

struct Assignment {
  std::string_view key;
  std::vector<KeyStep> steps;
  DeckValuePtr value;
};

DeckValuePtr assign(const DeckValue& parent, const Assignment& assignment, std::size_t level) {
  auto copy = std::make_shared<DeckValue>(parent);
  auto* table = std::get_if<DeckValue::Table>(&copy->data);
  auto* array = std::get_if<DeckValue::Array>(&copy->data);
  const auto* name = std::get_if<std::string>(&assignment.steps[level]);
  const auto* index = std::get_if<std::size_t>(&assignment.steps[level]);

  DeckValuePtr* slot = nullptr;
  if (name != nullptr && table != nullptr) {
    if (find_entry(*table, *name) == table->end()) {
      const DeckValue empty{{}, assignment.value->place, assignment.value->key_place};
      table->push_back({*name, std::make_shared<DeckValue>(empty)});
    }
    slot = &find_entry(*table, *name)->value;
  } else if (index != nullptr && array != nullptr && *index <= array->size()) {
    slot = &(*array)[*index - 1];
  } else {
    parent.place.fail(fmt::format("cannot set {}: this {}", assignment.key,
                                  name != nullptr ? "is not a table" : "has no such element"));
  }
  const bool is_last = level + 1 == assignment.steps.size();
  *slot = is_last ? assignment.value : assign(**slot, assignment, level + 1);
  return copy;
}

/// A number such as 12.5, which needs no TOML parser. A fleet's table has thousands.
std::optional<double> plain_decimal(std::string_view text) {
  const std::size_t point = text.find_first_not_of("0123456789");
  if (point == 0 || point >= text.size() - 1 || text[point] != '.') return std::nullopt;
  if (point > 1 && text[0] == '0') return std::nullopt;
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto read = std::from_chars(text.data(), end, value, std::chars_format::fixed);
  return read.ec == std::errc() && read.ptr == end ? std::optional(value) : std::nullopt;
}

std::filesystem::path identity_of(const std::filesystem::path& file) {
  std::error_code error;
  const auto canonical = std::filesystem::canonical(file, error);
  return error ? file : canonical;
}

DeckSource read_source(const std::filesystem::path& file) {
  return {file.string(), decode_text(read_bytes(file, max_deck_bytes), file.string()).content,
          file.parent_path()};
}

}  // namespace

/// Reads a deck's files, depth first.
class DeckLoader {
 public:
  static Deck load(const DeckSource& source) {
    DeckLoader loader;
    Deck deck;
    deck.root_ = loader.load_file(source);
    deck.sources_ = std::make_shared<std::vector<DeckSource>>(std::move(loader.sources_));
    return deck;
  }

 private:
  DeckValuePtr load_file(const DeckSource& source) {
    sources_.push_back(source);
    DeckValuePtr parsed = parse_toml(std::make_shared<DeckSource>(source));
    const auto include = Node(parsed, "", "").find("include");
    if (!include) return parsed;

    open_.push_back(identity_of(source.name));
    DeckValuePtr merged = std::make_shared<DeckValue>();
    for (const Node& name : include->one_or_many()) {
      merged = merge_tables(*merged, *load_file(read_fragment(name)), "");
    }
    open_.pop_back();
    return merge_tables(*merged, *without_entry(*parsed, "include"), "");
  }

  DeckSource read_fragment(const Node& name) const {
    const std::filesystem::path file = name.path();
    if (std::find(open_.begin(), open_.end(), identity_of(file)) != open_.end()) {
      name.fail(fmt::format("{} includes itself", file.string()));
    }
    if (sources_.size() >= max_deck_files) {
      name.fail(fmt::format("a deck may be made of at most {} files", max_deck_files));
    }
    try {
      return read_source(file);
    } catch (const InputError& error) {
      name.fail(error.what());
    }
  }

  std::vector<DeckSource> sources_;
  std::vector<std::filesystem::path> open_;
};

Deck Deck::read(const std::filesystem::path& file) { return DeckLoader::load(read_source(file)); }

Deck Deck::parse(std::string_view text, const std::string& name,
                 const std::filesystem::path& base_directory) {
  return DeckLoader::load({name, decode_text(std::string(text), name).content, base_directory});
}

Node Deck::root() const { return {root_, "", ""}; }

Deck Deck::with(std::string_view key, double value) const {
  return with_value(key, std::make_shared<DeckValue>(DeckValue{value, root_->place, root_->place}));
}

Deck Deck::with(std::string_view key, std::string_view value) const {
  return with_value(
      key, std::make_shared<DeckValue>(DeckValue{std::string(value), root_->place, root_->place}));
}

Deck Deck::with(std::string_view key, const Node& value) const {
  return with_value(key, value.value_);
}

Deck Deck::with_text(std::string_view key, std::string_view text, const std::string& origin) const {
  const auto source = std::make_shared<DeckSource>(
      DeckSource{origin, fmt::format("value = {}", text), root_->place.source->directory});
  if (const auto number = plain_decimal(text))
    return with_value(key, std::make_shared<DeckValue>(DeckValue{*number, {source}, {source}}));
  DeckValue value{std::string(text), {source}, {source}};
  try {
    const std::vector<Node> parsed = Node(parse_toml(source), "", "").entries();
    if (parsed.size() == 1) value.data = parsed.front().value_->data;
  } catch (const InputError&) {
    value.data = std::string(trim(text));
  }
  return with_value(key, std::make_shared<DeckValue>(std::move(value)));
}

Deck Deck::without(std::string_view key) const {
  Deck copy = *this;
  copy.root_ = without_entry(*root_, key);
  return copy;
}

Deck Deck::with_value(std::string_view key, const DeckValuePtr& value) const {
  auto steps = split_key(key);
  if (!steps) {
    value->key_place.fail(
        fmt::format("{} is not a key such as \"variables.depth.mean\"", in_quotes(key)));
  }
  Deck copy = *this;
  copy.root_ = assign(*root_, {key, std::move(*steps), value}, 0);
  return copy;
}

}  // namespace pipebound::io
