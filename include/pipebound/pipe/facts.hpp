// Tables with a row of facts for each value of an enumeration. In the project's own build, a row
// that lacks a fact is a compile error, and so is a switch that lacks a value.
#pragma once

#include <array>
#include <string_view>

namespace pipebound::pipe {

/// Does not compile unless each row stands at the place of its `id`.
template <class Row, std::size_t size>
consteval std::array<Row, size> in_order(const Row (&rows)[size]) {
  for (std::size_t i = 0; i < size; ++i) {
    if (static_cast<std::size_t>(rows[i].id) != i) throw "a row is missing or out of place";
  }
  return std::to_array(rows);
}

template <class Row, std::size_t size>
consteval std::array<std::string_view, size> names_in(const std::array<Row, size>& rows) {
  std::array<std::string_view, size> names;
  for (std::size_t i = 0; i < size; ++i) names[i] = rows[i].name;
  return names;
}

}  // namespace pipebound::pipe
