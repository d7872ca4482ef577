// Copies of the program that one launcher started, and that no MPI joins. They can meet only in
// an output folder.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "pipebound/io/output_folder.hpp"
#include "pipebound/parallel/launch.hpp"

namespace pipebound::app {

/// A hidden file by which a copy shows the others that it works in a folder. It outlasts the copy,
/// since a quick one can end before the next begins.
class Signature {
 public:
  /// Only copies with the same `work` see each other.
  Signature(std::filesystem::path folder, const parallel::Launch& launch, const std::string& work);

  void sign() const;
  void withdraw() const;
  [[nodiscard]] bool has_company() const;

 private:
  std::filesystem::path folder_;
  std::string shared_start_;
  std::string own_name_;
  std::filesystem::file_time_type launched_after_;
};

/// Holds the folder and calls `write`, unless another copy of this launch does the same `work`
/// there. In that case it waits for that copy, and returns false.
bool write_once(const std::filesystem::path& folder, const std::string& work,
                const std::function<void(io::OutputFolder&)>& write);

/// For describing work, so that it is not taken for the same after the file has changed.
std::string version_of(const std::filesystem::path& file);

/// What a copy that wrote nothing tells the user.
std::string left_to_another_copy(const std::filesystem::path& folder);

/// The output folder of a run that ranks share. If MPI joined fewer ranks than the launcher
/// started, each copy must have a folder of its own; any that meet another throw io::InputError.
class RunFolder {
 public:
  RunFolder(const std::filesystem::path& path, const parallel::Launch& launch, int joined_ranks);

  [[nodiscard]] io::OutputFolder& held() { return *held_; }
  [[nodiscard]] bool is_of_a_copy() const { return signature_.has_value(); }

  /// Throws unless the folder is still this run's alone.
  void confirm();

  /// The same, but it looks only now and then, so it may be called for every task.
  void confirm_if_due();

 private:
  [[noreturn]] void refuse() const;

  std::filesystem::path path_;
  int copies_;
  std::optional<Signature> signature_;
  std::optional<io::OutputFolder> held_;
  std::chrono::steady_clock::time_point due_;
};

}  // namespace pipebound::app
