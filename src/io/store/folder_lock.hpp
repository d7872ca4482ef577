#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <thread>

namespace pipebound::io {

/// Holds a folder against other runs, on any machine that shares it.
///
/// Many shared file systems have no locks, or locks that other nodes do not see. So the lock file
/// also names its holder, who renews it every second. Another run takes it over only if that holder
/// is known to have ended, or has stopped renewing it.
class FolderLock {
 public:
  /// Throws FolderInUse, or InputError if the folder cannot be written.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// False if another run took over while this one stood still.
  [[nodiscard]] bool is_held() const;

 private:
  bool try_to_take();
  void await_lapse(const std::string& text) const;
  bool renew();
  [[noreturn]] void refuse() const;
  [[noreturn]] void fail() const;

  std::filesystem::path file_;
  std::string holder_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_{nullptr, std::fclose};
  long renewals_ = 0;
  std::jthread renewing_;
};

}  // namespace pipebound::io
