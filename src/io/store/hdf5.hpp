// The little of HDF5 that results need, with handles that close themselves.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "pipebound/io/result_table.hpp"

namespace pipebound::io::hdf5 {

/// An HDF5 identifier, released with its last copy. Failures throw std::runtime_error.
class Handle {
 public:
  explicit Handle(std::int64_t id);
  operator std::int64_t() const { return *id_; }

 private:
  std::shared_ptr<const std::int64_t> id_;
};

using Shape = std::vector<std::size_t>;  ///< Empty for a single value.
using Cells = std::vector<ResultCell>;

/// A group, or a file's root. Members are listed in the order in which they were added.
class Group {
 public:
  static Group create_in_memory();
  static Group open_image(std::string image);

  /// The bytes of the file whose root this is.
  std::string image() const;

  /// '/' and '%' in names are written as %2F and %25, and a name in use gets a number.
  Group add_group(const std::string& name) const;

  /// Stored as text if any cell is text, as integers if all are, else as reals with NaN for gaps.
  void add_dataset(const std::string& name, const Cells& cells, const Shape& shape) const;
  void set_attribute(const std::string& name, const Cells& cells, const Shape& shape) const;
  void set_attribute(const std::string& name, const ResultCell& cell) const;

  std::vector<std::string> members() const;
  Group group(const std::string& name) const;
  Cells dataset(const std::string& name) const;
  Cells attribute(const std::string& name) const;

 private:
  struct Settings;

  Group(Handle handle, std::shared_ptr<const Settings> settings)
      : handle_(std::move(handle)), settings_(std::move(settings)) {}
  std::string unused_name(const std::string& name) const;

  Handle handle_;
  std::shared_ptr<const Settings> settings_;
};

}  // namespace pipebound::io::hdf5
