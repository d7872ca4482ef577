#pragma once

#include <optional>

#include "app/command_line.hpp"
#include "pipebound/app/progress.hpp"
#include "pipebound/io/output_folder.hpp"
#include "pipebound/parallel/farm.hpp"
#include "pipebound/parallel/journal.hpp"

namespace pipebound::app {

/// Where one shard of a job array keeps its checkpoint, under the folder of the whole.
std::filesystem::path shard_folder(const std::filesystem::path& out, const Shard& shard);

/// A run's checkpoint: starts it, resumes it, or fills it from the shards of a job array.
///
/// A result is recalled only by the digest of its whole task, so a stale one cannot get in. The
/// checks here are for telling the user that a checkpoint is not the one they think it is.
/// Nothing on disk is touched until the first tasks come, by when the input has been found good.
class RunCheckpoint : public parallel::Checkpoint {
 public:
  RunCheckpoint(Options options, io::OutputFolder& folder, Progress& progress);

  void begin(const std::vector<parallel::Digest>& keys) override;
  bool recall(const parallel::Digest& key, parallel::Bytes& result) override;
  void keep(const parallel::Digest& key, const parallel::Bytes& result) override;
  void keep_all(const std::vector<parallel::KeyedResult>& results) override;

  /// Marks the run as having reached its end.
  void finish();

 private:
  struct Origin;

  void start(const Origin& origin);
  bool resume(const Origin& origin);
  void merge(const Origin& origin, const std::vector<parallel::Digest>& keys);

  Options options_;
  io::OutputFolder& folder_;
  Progress& progress_;
  std::filesystem::path file_;
  parallel::KeptResults kept_;
  std::optional<parallel::JournalWriter> writer_;
};

}  // namespace pipebound::app
