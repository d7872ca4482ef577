#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "pipebound/io/input_error.hpp"

namespace pipebound::io {

class FolderLock;
struct Results;

class FolderInUse : public InputError {
 public:
  using InputError::InputError;
};

/// Writes `file` so that it appears whole or not at all. Throws std::system_error.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes);

/// The folder that a run writes to, held against other runs for as long as this lives.
class OutputFolder {
 public:
  /// Creates the folder if need be. Throws FolderInUse, or InputError if it cannot be written.
  explicit OutputFolder(std::filesystem::path path);

  /// Removes the folder if it was made here and nothing was put in it.
  ~OutputFolder();

  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// Throws std::runtime_error if another run took the folder over while this one stood still.
  void confirm_held() const;

  /// Writes all the files of `results`, summary.json last. Only when all are safely on disk are
  /// earlier results moved aside to make room.
  void publish(const Results& results);

  /// Moves a file of this folder to earlier/N, a new N for each run.
  void set_aside(const std::filesystem::path& name);

  /// Where this run has moved earlier files, if it has.
  const std::optional<std::filesystem::path>& earlier() const { return earlier_; }

 private:
  void set_aside_earlier_results(const Results& results, const std::vector<std::string>& names);

  std::filesystem::path path_;
  std::vector<std::filesystem::path> created_;  ///< Innermost first.
  std::unique_ptr<FolderLock> lock_;
  std::optional<std::filesystem::path> earlier_;
};

}  // namespace pipebound::io
