#include "app/run/copies.hpp"

#include <fmt/format.h>

#include <fstream>
#include <thread>
#include <utility>

#include "pipebound/parallel/task.hpp"

namespace pipebound::app {
namespace {

constexpr std::string_view signature_start = ".copy-";

/// The copies of one launch start within this time. Not every launcher names its launches, so an
/// older signature is taken to be from another.
constexpr std::chrono::seconds launch_spread{60};

/// A copy that holds a folder has signed it by then.
constexpr std::chrono::seconds time_to_sign{3};

constexpr std::chrono::milliseconds pause_between_tries{20};
constexpr std::chrono::seconds confirming_period{1};

}  // namespace

Signature::Signature(std::filesystem::path folder, const parallel::Launch& launch,
                     const std::string& work)
    : folder_(std::move(folder)),
      shared_start_(fmt::format("{}{:016x}-of-{}-", signature_start,
                                parallel::digest(launch.name + work).low,
                                launch.copies.value_or(0))),
      own_name_(shared_start_ + std::to_string(launch.copy)),
      launched_after_(std::filesystem::file_time_type::clock::now() - launch_spread) {}

void Signature::sign() const {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    if (entry.path().filename().string().starts_with(signature_start) &&
        entry.last_write_time(ignored) < launched_after_) {
      remove(entry.path(), ignored);
    }
  }
  std::ofstream(folder_ / own_name_).close();
}

void Signature::withdraw() const {
  std::error_code ignored;
  remove(folder_ / own_name_, ignored);
}

bool Signature::has_company() const {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(shared_start_) && name != own_name_ &&
        entry.last_write_time(ignored) >= launched_after_) {
      return true;
    }
  }
  return false;
}

bool write_once(const std::filesystem::path& folder, const std::string& work,
                const std::function<void(io::OutputFolder&)>& write) {
  const auto launch = parallel::Launch::of_this_process();
  std::optional<io::OutputFolder> held;
  if (!launch.may_have_company()) {
    write(held.emplace(folder));
    return true;
  }
  const Signature signature(folder, launch, work);
  for (auto unsigned_tries = time_to_sign / pause_between_tries; !held;) {
    try {
      held.emplace(folder);
    } catch (const io::FolderInUse&) {
      if (!signature.has_company() && --unsigned_tries < 0) throw;
      std::this_thread::sleep_for(pause_between_tries);
    }
  }
  if (signature.has_company()) return false;
  signature.sign();
  try {
    write(*held);
  } catch (...) {
    signature.withdraw();
    throw;
  }
  return true;
}

std::string version_of(const std::filesystem::path& file) {
  std::error_code ignored;
  return fmt::format("{} {}", file.string(),
                     last_write_time(file, ignored).time_since_epoch().count());
}

std::string left_to_another_copy(const std::filesystem::path& folder) {
  return "Another of the launcher's tasks has done this in " + folder.string();
}

RunFolder::RunFolder(const std::filesystem::path& path, const parallel::Launch& launch,
                     int joined_ranks)
    : path_(path), copies_(launch.copies.value_or(1)) {
  if (copies_ > joined_ranks) signature_.emplace(path, launch, "");
  try {
    held_.emplace(path);
  } catch (const io::FolderInUse&) {
    if (!signature_) throw;
    signature_->sign();
    refuse();
  }
  if (signature_) signature_->sign();
  confirm();
}

void RunFolder::confirm() {
  if (signature_ && signature_->has_company()) refuse();
  held_->confirm_held();
  due_ = std::chrono::steady_clock::now() + confirming_period;
}

void RunFolder::confirm_if_due() {
  if (std::chrono::steady_clock::now() >= due_) confirm();
}

void RunFolder::refuse() const {
  throw io::InputError(fmt::format(
      "{}: the launcher started {} copies of pipebound that MPI did not join, and more than one "
      "run would write to this folder. To share the work, use srun --mpi=pmix, or the mpirun of "
      "the MPI that pipebound was built with. Otherwise give each copy its own --out or --shard",
      path_.string(), copies_));
}

}  // namespace pipebound::app
