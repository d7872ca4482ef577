// Between JSON and the values of results.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "pipebound/evidence/fitted.hpp"
#include "pipebound/io/result_table.hpp"

namespace pipebound::io {

template <class Value>
nlohmann::ordered_json or_null(const std::optional<Value>& value) {
  return value ? nlohmann::ordered_json(*value) : nlohmann::ordered_json();
}

/// Writes `key`, `key`_se and `key`_interval, each times `factor`.
void put_fitted(nlohmann::ordered_json& json, const std::string& key,
                const evidence::Fitted& fitted, double factor = 1);

/// Of a value that is neither list nor object. True and false become 1 and 0.
ResultCell cell_of_json(const nlohmann::ordered_json& json);

nlohmann::ordered_json json_of_cell(const ResultCell& cell);

/// On one line, or with `indent` spaces a level. Bytes that are not UTF-8 are replaced.
std::string json_text(const nlohmann::ordered_json& json, int indent = -1);

/// An ordered object copies all that it holds whenever it grows, unless it was made with room.
nlohmann::ordered_json object_with_room(std::size_t members);

}  // namespace pipebound::io
