#pragma once

#include <filesystem>
#include <string>

namespace pipebound::testing {

/// A new, empty folder that is removed with this object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Makes folders on the way, and returns the file's full path.
  std::filesystem::path write(const std::filesystem::path& name, const std::string& bytes) const;
  std::string read(const std::filesystem::path& name) const;

 private:
  std::filesystem::path path_;
};

/// Throws if the file cannot be read.
std::string file_bytes(const std::filesystem::path& file);

/// A file of the source tree, such as "inputs/x52_plan.toml".
std::filesystem::path source_file(const std::filesystem::path& name);

}  // namespace pipebound::testing
