#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace pipebound::io {

struct Results;

/// Writes `file` so that it appears whole or not at all. Throws std::system_error.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes);

/// The folder that a run writes to, held against other runs for as long as this lives.
class OutputFolder {
 public:
  /// Creates the folder if need be. Throws InputError if it cannot be written or is in use.
  explicit OutputFolder(std::filesystem::path path);

  /// Removes the folder if it was made here and nothing was put in it.
  ~OutputFolder();

  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// Writes all the files of `results`, summary.json last. Only when all are safely on disk are
  /// earlier results moved aside to make room.
  void publish(const Results& results);

  /// Moves a file of this folder to earlier/N, a new N for each run.
  void set_aside(const std::filesystem::path& name);

  /// Where this run has moved earlier files, if it has.
  const std::optional<std::filesystem::path>& earlier() const { return earlier_; }

 private:
  void lock();
  void set_aside_earlier_results(const Results& results, const std::vector<std::string>& names);

  std::filesystem::path path_;
  std::vector<std::filesystem::path> created_;  ///< Innermost first.
  int lock_ = -1;
  std::optional<std::filesystem::path> earlier_;
};

}  // namespace pipebound::io
