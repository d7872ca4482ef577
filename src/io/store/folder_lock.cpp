#include "io/store/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <fstream>
#include <mutex>
#include <optional>
#include <sstream>
#include <system_error>

#include "pipebound/io/output_folder.hpp"

namespace pipebound::io {
namespace {

constexpr std::chrono::seconds renewal_period{1};

/// Long enough for a busy file server, and short enough to wait for after a node was lost.
constexpr std::chrono::seconds lock_lapse{10};

constexpr std::chrono::milliseconds lock_watching_period{50};

/// Opening a file afresh makes a network file system ask its server.
std::optional<std::string> first_line_of(const std::filesystem::path& file) {
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  return stream.is_open() ? std::optional(line) : std::nullopt;
}

/// The same for all processes that can see each other's ids, and for no others.
std::string process_space() {
  std::error_code unknown;
  const auto pid_space = std::filesystem::read_symlink("/proc/self/ns/pid", unknown);
  const auto boot = first_line_of("/proc/sys/kernel/random/boot_id");
  return boot && !unknown ? *boot + pid_space.string() : "unknown";
}

bool holder_has_ended(const std::string& text, bool has_system_lock) {
  std::string space;
  pid_t process = 0;
  std::istringstream(text) >> space >> process;
  if (process <= 0 || space == "unknown" || space != process_space()) return false;
  return has_system_lock || (kill(process, 0) != 0 && errno == ESRCH);
}

bool is_open_at(int descriptor, const std::filesystem::path& file) {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor, &held) == 0 && stat(file.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder)
    : file_(folder / ".lock"),
      holder_(fmt::format("{} {} {} ", process_space(), getpid(),
                          std::chrono::system_clock::now().time_since_epoch().count())) {
  while (!try_to_take()) stream_.reset();
  if (!renew()) {
    const int error = errno;
    unlink(file_.c_str());
    throw std::system_error(error, std::generic_category(), "cannot write " + file_.string());
  }
  renewing_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any woken;
    while (!woken.wait_for(lock, stop, renewal_period, [&] { return stop.stop_requested(); }))
      renew();
  });
}

FolderLock::~FolderLock() {
  if (is_held()) unlink(file_.c_str());
}

bool FolderLock::is_held() const { return first_line_of(file_).value_or("").starts_with(holder_); }

bool FolderLock::try_to_take() {
  int descriptor = open(file_.c_str(), O_RDWR | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
  const bool is_new = descriptor >= 0;
  if (!is_new && errno == EEXIST) {
    descriptor = open(file_.c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (descriptor < 0 && errno == ENOENT) return false;
  }
  if (descriptor < 0) fail();
  stream_.reset(fdopen(descriptor, "r+"));

  const bool has_system_lock = flock(descriptor, LOCK_EX | LOCK_NB) == 0;
  if (!has_system_lock && errno == EWOULDBLOCK) refuse();
  const std::optional<std::string> text = first_line_of(file_);
  if (!text || !is_open_at(descriptor, file_)) return false;
  if (text->empty() && (is_new || has_system_lock)) return true;

  if (!holder_has_ended(*text, has_system_lock)) await_lapse(*text);
  if (first_line_of(file_) == text && unlink(file_.c_str()) != 0 && errno != ENOENT) fail();
  return false;
}

/// It watches for a change, since the clocks of two machines need not agree.
void FolderLock::await_lapse(const std::string& text) const {
  for (auto looks = lock_lapse / lock_watching_period; looks > 0; --looks) {
    std::this_thread::sleep_for(lock_watching_period);
    const std::optional<std::string> now = first_line_of(file_);
    if (!now) return;
    if (*now != text) refuse();
  }
}

/// In place, so it needs no room on a full disk. Closing a copy sends it to a file server.
bool FolderLock::renew() {
  const std::string text = fmt::format("{}{:012}\n", holder_, renewals_++);
  const int descriptor = fileno(stream_.get());
  return pwrite(descriptor, text.data(), text.size(), 0) == std::ssize(text) &&
         close(fcntl(descriptor, F_DUPFD_CLOEXEC, 0)) == 0;
}

void FolderLock::refuse() const {
  throw FolderInUse(
      fmt::format("{}: another run is writing to this folder; wait for it, or choose another --out",
                  file_.parent_path().string()));
}

void FolderLock::fail() const {
  throw InputError(fmt::format("{}: cannot write in the output folder: {}",
                               file_.parent_path().string(),
                               std::generic_category().message(errno)));
}

}  // namespace pipebound::io
