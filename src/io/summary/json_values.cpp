#include "io/summary/json_values.hpp"

namespace pipebound::io {

void put_fitted(nlohmann::ordered_json& json, const std::string& key,
                const evidence::Fitted& fitted, double factor) {
  json[key] = factor * fitted.value;
  json[key + "_se"] = factor * fitted.se;
  json[key + "_interval"] = {factor * fitted.lower, factor * fitted.upper};
}

ResultCell cell_of_json(const nlohmann::ordered_json& json) {
  if (json.is_null()) return {};
  if (json.is_string()) return json.get<std::string>();
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  return json.get<double>();
}

nlohmann::ordered_json json_of_cell(const ResultCell& cell) {
  return std::visit(
      []<class Value>(const Value& value) {
        if constexpr (std::is_same_v<Value, std::monostate>) {
          return nlohmann::ordered_json();
        } else {
          return nlohmann::ordered_json(value);
        }
      },
      cell.value);
}

nlohmann::ordered_json object_with_room(std::size_t members) {
  auto json = nlohmann::ordered_json::object();
  json.get_ref<nlohmann::ordered_json::object_t&>().reserve(members);
  return json;
}

std::string json_text(const nlohmann::ordered_json& json, int indent) {
  return json.dump(indent, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace pipebound::io
