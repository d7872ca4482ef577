// Typed access to a TOML deck. Every fault is an InputError that shows file, line and a caret.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipebound/io/input_error.hpp"
#include "pipebound/io/units.hpp"

namespace pipebound::io {

struct DeckValue;

/// A file that a deck was read from.
struct DeckSource {
  std::string name;                 ///< As errors show it.
  std::string text;                 ///< Decoded to UTF-8.
  std::filesystem::path directory;  ///< Where its relative paths start.
};

/// The words that a key or a choice may be: `{"a", "b"}`, or any container of strings.
class Names {
 public:
  Names(std::initializer_list<std::string_view> names) : names_(names) {}
  template <class Container>
  Names(const Container& names) : names_(std::begin(names), std::end(names)) {}

  const std::vector<std::string_view>& list() const { return names_; }

 private:
  std::vector<std::string_view> names_;
};

/// One value of a deck. Cheap to copy, and valid after its deck is gone.
class Node {
 public:
  /// The key in its table; for an element, that of its array.
  const std::string& key() const { return key_; }
  /// The way from the top of the deck, such as "runs[2].sizing.sd". Elements count from 1.
  const std::string& full_key() const { return full_key_; }

  bool is_table() const;
  bool is_array() const;
  bool is_number() const;  ///< An integer or a float; text with a unit is a string.
  bool is_integer() const;
  bool is_string() const;
  bool is_boolean() const;
  bool is_date() const;

  // Tables. Each fails if this is not one.
  bool has(std::string_view key) const;
  Node at(std::string_view key) const;  ///< Fails if the key is missing.
  std::optional<Node> find(std::string_view key) const;
  std::vector<Node> entries() const;  ///< In file order; each knows its `key()`.
  void allow_only(const Names& keys) const;

  // Arrays.
  std::vector<Node> elements() const;
  std::vector<Node> one_or_many() const;  ///< The elements, or else this value alone.

  // Numbers are finite, and may be text with a unit of the dimension.
  double number(Dimension dimension = Dimension::none) const;
  double positive(Dimension dimension = Dimension::none) const;
  double non_negative(Dimension dimension = Dimension::none) const;
  double between(double least, double most, Dimension dimension = Dimension::none) const;
  double fraction() const;       ///< From 0 to 1.
  double open_fraction() const;  ///< Above 0 and below 1.
  std::int64_t integer() const;  ///< A whole float such as 1e6 will do.
  std::int64_t integer(std::int64_t least, std::int64_t most) const;

  bool boolean() const;
  const std::string& string() const;
  std::chrono::sys_days date() const;  ///< A TOML date, or text such as "2015-06-01".
  /// The place of this string in `names`. `what` names it in the error, and defaults to the key.
  std::size_t choice(const Names& names, std::string_view what = "") const;
  /// This string as a path, relative to the file that holds it.
  std::filesystem::path path() const;

  /// "file:line:column".
  std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;      ///< The caret is under the value.
  [[noreturn]] void fail_key(std::string_view cause) const;  ///< The caret is under the key.

 private:
  friend class Deck;
  friend class DeckLoader;
  Node(std::shared_ptr<const DeckValue> value, std::string key, std::string full_key);
  Node child(const std::string& key, std::shared_ptr<const DeckValue> value) const;
  const DeckValue& table() const;
  [[noreturn]] void fail_expecting(std::string_view expected) const;

  std::shared_ptr<const DeckValue> value_;
  std::string key_, full_key_;
};

/// A deck, merged with the fragments that its top-level `include` names. Cheap to copy.
class Deck {
 public:
  static Deck read(const std::filesystem::path& file);
  static Deck parse(std::string_view text, const std::string& name = "deck.toml",
                    const std::filesystem::path& base_directory = {});

  /// The top-level table, without `include`.
  Node root() const;

  /// The deck's own file, then its fragments.
  const std::vector<DeckSource>& sources() const { return *sources_; }

  /// A copy with one dotted key, such as "variables.depth.mean" or "runs[2].threshold", set.
  /// Missing tables on the way are made.
  Deck with(std::string_view key, double value) const;
  Deck with(std::string_view key, std::string_view value) const;
  Deck with(std::string_view key, const Node& value) const;
  /// As `with`, from text that a person typed: a TOML value if it is one, and else a string.
  /// Errors about the value name `origin` as its file.
  Deck with_text(std::string_view key, std::string_view text, const std::string& origin) const;
  /// A copy without one top-level key.
  Deck without(std::string_view key) const;

 private:
  friend class DeckLoader;
  Deck() = default;
  Deck with_value(std::string_view key, const std::shared_ptr<const DeckValue>& value) const;

  std::shared_ptr<const DeckValue> root_;
  std::shared_ptr<const std::vector<DeckSource>> sources_;
};

}  // namespace pipebound::io
