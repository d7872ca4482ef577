// Finished tasks on disk. docs/results.md describes the format.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <string>
#include <unordered_map>
#include <vector>

#include "pipebound/parallel/task.hpp"

namespace pipebound::parallel {

inline constexpr int journal_format_version = 1;

struct DigestHash {
  std::size_t operator()(const Digest& key) const { return key.low; }
};

using KeptResults = std::unordered_map<Digest, Bytes, DigestHash>;

/// All of a journal up to its first torn or damaged record.
struct JournalContents {
  std::string header;  ///< Empty if even that is damaged.
  KeptResults results;
  bool finished = false;
  std::uintmax_t sound_bytes = 0;
  std::uintmax_t damaged_bytes = 0;
};

/// Throws std::domain_error if the journal is of a later format, std::system_error if unreadable.
JournalContents read_journal(const std::filesystem::path& file);

/// Appends records, each of which is with the system when its call returns and so outlives the
/// process. Failures throw std::system_error.
class JournalWriter {
 public:
  /// Starts `file` afresh. What `header` says is the caller's affair.
  JournalWriter(std::filesystem::path file, const std::string& header);

  /// Goes on after the sound part of `file`.
  JournalWriter(std::filesystem::path file, const JournalContents& contents);

  void add(const Digest& key, const Bytes& result);

  /// In one write.
  void add_all(const std::vector<KeyedResult>& results);

  /// Marks the run as having reached its end.
  void finish();

 private:
  /// Owns a file descriptor.
  struct Descriptor {
    explicit Descriptor(int opened) : number(opened) {}
    ~Descriptor();
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    int number;
  };

  JournalWriter(std::filesystem::path file, std::uintmax_t keep_bytes);
  void append(std::string_view bytes);
  void flush_to_disk();
  [[noreturn]] void fail() const;

  std::filesystem::path file_;
  Descriptor descriptor_;
  std::chrono::steady_clock::time_point flushed_ = std::chrono::steady_clock::now();
};

}  // namespace pipebound::parallel
