#include "pipebound/io/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <system_error>

#include "io/summary/json_values.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/report.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::io {
namespace {

constexpr const char* lock_file_name = ".lock";
constexpr const char* summary_file_name = "summary.json";

/// Writes to disk, not just to its cache. A failure names `shown_as` and leaves no file.
void write_durably(const std::filesystem::path& file, std::string_view bytes,
                   const std::filesystem::path& shown_as) {
  std::FILE* stream = std::fopen(file.c_str(), "wb");
  int error = stream == nullptr ? errno : 0;
  if (stream != nullptr) {
    const bool written = std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size() &&
                         std::fflush(stream) == 0 && fsync(fileno(stream)) == 0;
    if (!written) error = errno;
    if (std::fclose(stream) != 0 && written) error = errno;
  }
  if (error == 0) return;
  unlink(file.c_str());
  throw std::system_error(error, std::generic_category(), "cannot write " + shown_as.string());
}

std::filesystem::path draft_of(const std::filesystem::path& file) {
  return file.parent_path() / ('.' + file.filename().string() + ".draft");
}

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
  std::ifstream stream(folder / summary_file_name);
  try {
    auto names =
        nlohmann::ordered_json::parse(stream).at("run").at("files").get<std::vector<std::string>>();
    std::erase_if(names, [&](const std::string& name) {
      return name.find('/') != std::string::npos || !is_regular_file(folder / name);
    });
    return names;
  } catch (const std::exception&) {
    return {};
  }
}

bool is_open_at(int descriptor, const std::filesystem::path& file) {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor, &held) == 0 && stat(file.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

void write_whole_file(const std::filesystem::path& file, std::string_view bytes) {
  write_durably(draft_of(file), bytes, file);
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
  lock();
}

/// The system drops the lock when its process ends, however that happens. A file system that has
/// no locks gives no protection, but is not refused.
void OutputFolder::lock() {
  const auto file = path_ / lock_file_name;
  while (true) {
    lock_ = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ < 0) {
      throw InputError(fmt::format("{}: cannot write in the output folder: {}", path_.string(),
                                   std::generic_category().message(errno)));
    }
    const bool taken = flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (!taken && is_open_at(lock_, file)) return;
    close(lock_);
    if (taken) {
      throw InputError(fmt::format(
          "{}: another run is writing to this folder; wait for it, or choose another --out",
          path_.string()));
    }
  }
}

OutputFolder::~OutputFolder() {
  unlink((path_ / lock_file_name).c_str());
  close(lock_);
  for (const auto& folder : created_) rmdir(folder.c_str());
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
    for (const TextFile& file : files_of_run(results)) {
      write_durably(draft_of(path_ / file.name), file.text, path_ / file.name);
      names.push_back(file.name);
    }
    set_aside_earlier_results(results, names);
    for (const auto& name : names) std::filesystem::rename(draft_of(path_ / name), path_ / name);
  } catch (...) {
    for (const auto& name : names) unlink(draft_of(path_ / name).c_str());
    throw;
  }
}

}  // namespace pipebound::io
