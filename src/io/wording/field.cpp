#include "io/wording/field.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

namespace pipebound::io::wording {

Field::operator bool() const {
  if (json_ == nullptr || json_->is_null()) return false;
  return !json_->is_number() || std::isfinite(json_->get<double>());
}

Field Field::operator[](std::string_view key) const {
  if (json_ == nullptr) return {};
  const auto found = json_->find(std::string(key));
  return found == json_->end() ? Field() : Field(*found);
}

Field Field::item(std::size_t index) const {
  return index < size() ? Field((*json_)[index]) : Field();
}

Field Field::item(const Field& index) const {
  return index.number() >= 0 ? item(static_cast<std::size_t>(index.number())) : Field();
}

std::vector<Field> Field::items() const {
  std::vector<Field> all(size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = item(i);
  return all;
}

std::size_t Field::size() const {
  return json_ != nullptr && json_->is_array() ? json_->size() : 0;
}

bool Field::is_text() const { return json_ != nullptr && json_->is_string(); }

bool Field::is_true() const {
  return json_ != nullptr && json_->is_boolean() && json_->get<bool>();
}

double Field::number() const { return *this && json_->is_number() ? json_->get<double>() : NAN; }

std::vector<double> Field::numbers() const {
  std::vector<double> all(size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = item(i).number();
  return all;
}

std::string Field::text() const {
  if (is_text()) return json_->get<std::string>();
  return std::isnan(number()) ? "" : fmt::format("{:.10g}", number());
}

}  // namespace pipebound::io::wording
