// The tree behind Deck and Node. It never changes once built, so copies of a deck share it.
#pragma once

#include <variant>

#include "pipebound/io/deck.hpp"

namespace pipebound::io {

struct DeckPlace {
  std::shared_ptr<const DeckSource> source;
  std::size_t line = 0, column = 0;  ///< From 1; 0 for what stands on no line.

  std::string describe() const;
  [[noreturn]] void fail(std::string_view cause) const;
};

using DeckValuePtr = std::shared_ptr<const DeckValue>;

struct DeckValue {
  struct Entry {
    std::string key;
    DeckValuePtr value;
  };
  using Table = std::vector<Entry>;
  using Array = std::vector<DeckValuePtr>;

  std::variant<Table, Array, std::int64_t, double, bool, std::string, std::chrono::sys_days> data;
  DeckPlace place, key_place;

  template <class T>
  const T* as() const {
    return std::get_if<T>(&data);
  }
};

/// Parses one file, leaving its `include` as it stands.
DeckValuePtr parse_toml(const std::shared_ptr<const DeckSource>& source);

}  // namespace pipebound::io
