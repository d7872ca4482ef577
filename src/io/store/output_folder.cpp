#include "pipebound/io/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <deque>
#include <fstream>
#include <memory>
#include <sstream>
#include <system_error>

#include "io/store/folder_lock.hpp"
#include "io/summary/json_values.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/report.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::io {
namespace {

constexpr const char* summary_file_name = "summary.json";

/// More than most runs write, and far below any limit on open files.
constexpr std::size_t most_open_drafts = 16;

std::filesystem::path draft_of(const std::filesystem::path& file) {
  return file.parent_path() / ('.' + file.filename().string() + ".draft");
}

/// A file that is being written under its draft's name. A failure names the file itself.
class Draft {
 public:
  /// The bytes set out for the disk at once, so that several drafts can share the wait.
  Draft(std::filesystem::path file, std::string_view bytes)
      : file_(std::move(file)), stream_(std::fopen(draft_of(file_).c_str(), "wb"), std::fclose) {
    if (!stream_ || std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) != bytes.size() ||
        std::fflush(stream_.get()) != 0) {
      fail();
    }
#ifdef SYNC_FILE_RANGE_WRITE
    sync_file_range(fileno(stream_.get()), 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
  }

  /// Returns when it is on the disk, and not just in its cache.
  void finish() {
    if (fsync(fileno(stream_.get())) != 0 || std::fclose(stream_.release()) != 0) fail();
  }

 private:
  [[noreturn]] void fail() const {
    const int error = errno;
    unlink(draft_of(file_).c_str());
    throw std::system_error(error, std::generic_category(), "cannot write " + file_.string());
  }

  std::filesystem::path file_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_;
};

/// The summary, with `run` as its last member. They are joined as text: a fleet's is slow to copy.
std::string summary_text(const nlohmann::ordered_json& summary, const nlohmann::ordered_json& run) {
  std::string text = summary.empty() ? "{" : json_text(summary, 1);
  if (!summary.empty()) text.replace(text.rfind('\n'), std::string::npos, ",");
  text.append(json_text({{"run", run}}, 1), 1).push_back('\n');
  return text;
}

/// The files of a run, summary.json last and naming them all.
std::vector<TextFile> files_of_run(const Results& results) {
  std::vector<TextFile> files = results.files;
  for (const auto& table : results.tables) files.push_back({table.name + ".csv", to_csv(table)});
  files.push_back({"results.h5", to_hdf5(results)});
  files.push_back({report_file_name, report_html(results)});

  nlohmann::ordered_json names = nlohmann::ordered_json::array();
  for (const TextFile& file : files) names.push_back(file.name);
  const nlohmann::ordered_json run{{"command", results.command},
                                   {"seed", results.seed},
                                   {"program_version", results.program_version},
                                   {"commit", results.commit},
                                   {"files", names}};
  files.push_back({summary_file_name, summary_text(results.summary, run)});
  return files;
}

/// The files that the summary in `folder` names as its own.
std::vector<std::string> files_of_earlier_run(const std::filesystem::path& folder) {
  std::ostringstream whole;
  whole << std::ifstream(folder / summary_file_name).rdbuf();
  std::string text = std::move(whole).str();
  // Only the last member is needed, unless another program has laid the text out afresh.
  if (const auto run = text.rfind(",\n \"run\":"); run != std::string::npos)
    text.replace(0, run + 1, "{");
  try {
    auto names =
        nlohmann::ordered_json::parse(text).at("run").at("files").get<std::vector<std::string>>();
    std::erase_if(names, [&](const std::string& name) {
      return name.find('/') != std::string::npos || !is_regular_file(folder / name);
    });
    return names;
  } catch (const std::exception&) {
    return {};
  }
}

}  // namespace

void write_whole_file(const std::filesystem::path& file, std::string_view bytes) {
  Draft(file, bytes).finish();
  std::filesystem::rename(draft_of(file), file);
}

OutputFolder::OutputFolder(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  for (auto part = path_; part.has_relative_path() && !exists(part, error);
       part = part.parent_path()) {
    created_.push_back(part);
  }
  std::filesystem::create_directories(path_, error);
  if (error) {
    throw InputError(
        fmt::format("{}: cannot make this the output folder: {}", path_.string(), error.message()));
  }
  lock_ = std::make_unique<FolderLock>(path_);
}

OutputFolder::~OutputFolder() {
  lock_.reset();
  for (const auto& folder : created_) rmdir(folder.c_str());
}

void OutputFolder::confirm_held() const {
  if (lock_->is_held()) return;
  throw std::runtime_error(path_.string() +
                           ": this run no longer holds the folder; another may have taken it over");
}

void OutputFolder::set_aside(const std::filesystem::path& name) {
  if (!exists(symlink_status(path_ / name))) return;
  for (int number = 1; !earlier_; ++number) {
    const auto folder = path_ / "earlier" / std::to_string(number);
    if (!exists(folder) && create_directories(folder)) earlier_ = folder;
  }
  std::filesystem::rename(path_ / name, *earlier_ / name);
}

void OutputFolder::set_aside_earlier_results(const Results& results,
                                             const std::vector<std::string>& names) {
  const auto was_read = [&](const std::string& name) {
    return std::any_of(results.sources.begin(), results.sources.end(), [&](const TextFile& source) {
      std::error_code ignored;
      return equivalent(path_ / name, source.name, ignored);
    });
  };
  const auto stale = files_of_earlier_run(path_);
  set_aside(summary_file_name);
  for (const auto& name : names) set_aside(name);
  for (const auto& name : stale) {
    if (!was_read(name)) set_aside(name);
  }
}

void OutputFolder::publish(const Results& results) {
  std::vector<std::string> names;
  try {
    const std::vector<TextFile> files = files_of_run(results);
    confirm_held();
    std::deque<Draft> drafts;
    for (const TextFile& file : files) {
      drafts.emplace_back(path_ / file.name, file.text);
      names.push_back(file.name);
      if (drafts.size() < most_open_drafts) continue;
      drafts.front().finish();
      drafts.pop_front();
    }
    for (Draft& draft : drafts) draft.finish();
    confirm_held();
    set_aside_earlier_results(results, names);
    for (const auto& name : names) std::filesystem::rename(draft_of(path_ / name), path_ / name);
  } catch (...) {
    for (const auto& name : names) unlink(draft_of(path_ / name).c_str());
    throw;
  }
}

}  // namespace pipebound::io
