#include "io/store/json_arrays.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "io/summary/json_values.hpp"

namespace pipebound::io {
namespace {

/// The values found under one path of keys, each with its position in the lists on the way.
struct PathValues {
  hdf5::Shape shape;
  std::vector<std::size_t> positions;  ///< shape.size() for each value.
  std::vector<const nlohmann::ordered_json*> values;
};

struct KeyPath {
  std::map<std::string, KeyPath> children;
  std::map<std::size_t, PathValues> by_axes;
};

/// `position` and `lengths` describe the lists that enclose `json`.
void gather_values(const nlohmann::ordered_json& json, KeyPath& path, hdf5::Shape& position,
                   hdf5::Shape& lengths) {
  if (json.is_object()) {
    for (auto item = json.begin(); item != json.end(); ++item) {
      gather_values(*item, path.children[item.key()], position, lengths);
    }
  } else if (json.is_array()) {
    position.push_back(0);
    lengths.push_back(json.size());
    for (const auto& element : json) {
      gather_values(element, path, position, lengths);
      ++position.back();
    }
    position.pop_back();
    lengths.pop_back();
  } else if (!json.is_null()) {
    PathValues& found = path.by_axes[position.size()];
    found.shape.resize(lengths.size());
    for (std::size_t axis = 0; axis < lengths.size(); ++axis) {
      found.shape[axis] = std::max(found.shape[axis], lengths[axis]);
    }
    found.positions.insert(found.positions.end(), position.begin(), position.end());
    found.values.push_back(&json);
  }
}

hdf5::Cells padded_cells(const PathValues& found) {
  hdf5::Cells cells(
      std::accumulate(found.shape.begin(), found.shape.end(), std::size_t{1}, std::multiplies()));
  auto position = found.positions.begin();
  for (const auto* value : found.values) {
    std::size_t offset = 0;
    for (const std::size_t length : found.shape) offset = offset * length + *position++;
    cells[offset] = cell_of_json(*value);
  }
  return cells;
}

void store_children(const hdf5::Group& group, const KeyPath& parent) {
  for (const auto& [key, path] : parent.children) {
    if (!path.children.empty()) store_children(group.add_group(key), path);
    for (const auto& [axes, found] : path.by_axes) {
      group.add_dataset(key, padded_cells(found), found.shape);
    }
  }
}

}  // namespace

void store_as_arrays(const hdf5::Group& group, const nlohmann::ordered_json& object) {
  KeyPath root;
  hdf5::Shape position;
  hdf5::Shape lengths;
  gather_values(object, root, position, lengths);
  store_children(group, root);
}

}  // namespace pipebound::io
