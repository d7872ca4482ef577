#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace pipebound::io::wording {

/// A view of one value of a summary. Most fields are optional, so whatever is missing reads as
/// null: NaN, no text or no items. So does a number that is not finite, as in the stored summary. A
/// test checks that some writer writes each key that is read.
class Field {
 public:
  Field() = default;
  Field(const nlohmann::ordered_json& json) : json_(&json) {}  // NOLINT(*-explicit-constructor)

  explicit operator bool() const;                 ///< Whether it is there and not null.
  bool operator==(const Field&) const = default;  ///< Whether both view the same place.

  Field operator[](std::string_view key) const;
  Field item(std::size_t index) const;
  Field item(const Field& index) const;
  Field last() const { return item(size() - 1); }
  std::vector<Field> items() const;
  std::size_t size() const;

  bool is_text() const;
  bool is_true() const;
  double number() const;
  std::vector<double> numbers() const;

  /// Text as it is, and a number in full.
  std::string text() const;

 private:
  const nlohmann::ordered_json* json_ = nullptr;
};

}  // namespace pipebound::io::wording
