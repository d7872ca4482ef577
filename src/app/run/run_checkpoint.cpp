#include "app/run/run_checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

#include "app/stop_notice.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/version.hpp"

namespace pipebound::app {
namespace {

constexpr const char* checkpoint_file_name = "checkpoint.bin";

std::string hex_digest(std::string_view bytes) {
  const parallel::Digest digest = parallel::digest(bytes);
  return fmt::format("{:016x}{:016x}", digest.high, digest.low);
}

/// A deck that came through a pipe cannot be read again, and counts as empty.
std::string digest_of_deck(const std::filesystem::path& deck) {
  std::ostringstream bytes;
  if (is_regular_file(deck)) bytes << std::ifstream(deck, std::ios::binary).rdbuf();
  return hex_digest(bytes.str());
}

}  // namespace

/// What a checkpoint was made from: its header.
struct RunCheckpoint::Origin {
  std::string command;
  std::uint64_t seed = 0;
  std::string program;
  std::string deck;         ///< Digest of the main deck's text.
  std::string first_tasks;  ///< Digest of the first phase, and so of all input that matters.

  NLOHMANN_DEFINE_TYPE_INTRUSIVE(Origin, command, seed, program, deck, first_tasks)

  static Origin of(const parallel::JournalContents& contents) {
    return nlohmann::json::parse(contents.header).get<Origin>();
  }

  /// Why a checkpoint from `then` has other tasks than this run.
  std::string change_since(const Origin& then, const std::filesystem::path& deck_file) const {
    if (command != then.command) return fmt::format("it is from the {} command", then.command);
    if (seed != then.seed) return fmt::format("it was made with --seed {}", then.seed);
    if (program != then.program) return fmt::format("it was made by pipebound {}", then.program);
    if (deck != then.deck) return deck_file.string() + " has changed since it was made";
    return fmt::format("a tally, table or deck that {} names has changed since it was made",
                       deck_file.string());
  }
};

std::filesystem::path shard_folder(const std::filesystem::path& out, const Shard& shard) {
  return out / fmt::format("shard-{}-of-{}", shard.number, shard.count);
}

RunCheckpoint::RunCheckpoint(Options options, io::OutputFolder& folder, Progress& progress)
    : options_(std::move(options)),
      folder_(folder),
      progress_(progress),
      file_(folder.path() / checkpoint_file_name) {}

void RunCheckpoint::begin(const std::vector<parallel::Digest>& keys) {
  if (writer_) return;
  const Origin origin{
      options_.command, options_.seed,
      fmt::format("{} ({})", io::program_version(), io::program_commit()),
      digest_of_deck(options_.deck),
      hex_digest({reinterpret_cast<const char*>(keys.data()), keys.size() * sizeof(keys[0])})};
  if (options_.merge > 0) merge(origin, keys);
  if (!options_.resume || !resume(origin)) start(origin);
  announce_on_stop("stopped: finished tasks are in " + file_.string() +
                   "; run again with --resume to go on");
}

/// The checkpoint of a finished run adds nothing to its results, so only others are kept.
void RunCheckpoint::start(const Origin& origin) {
  if (exists(file_) && (options_.resume || !parallel::read_journal(file_).finished)) {
    folder_.set_aside(checkpoint_file_name);
    progress_.warn(
        fmt::format("starting afresh{}; the old checkpoint is now in {}",
                    options_.resume ? "" : " over an unfinished run, since --resume was not given",
                    folder_.earlier()->string()));
  }
  writer_.emplace(file_, nlohmann::json(origin).dump());
}

bool RunCheckpoint::resume(const Origin& origin) {
  if (!exists(file_)) {
    progress_.note("No checkpoint in " + folder_.path().string() + "; starting from the beginning");
    return false;
  }
  parallel::JournalContents contents = parallel::read_journal(file_);
  if (contents.header.empty()) {
    progress_.warn(file_.string() + " is damaged from its start, so no task can be recalled");
    return false;
  }
  const Origin then = Origin::of(contents);
  if (then.program != origin.program) {
    progress_.warn(fmt::format("{} was made by pipebound {}, whose numbers may differ from these",
                               file_.string(), then.program));
    return false;
  }
  if (then.command != origin.command || then.first_tasks != origin.first_tasks) {
    throw io::InputError(
        fmt::format("{}: cannot resume: {}. Undo the change, or leave out --resume to start afresh",
                    file_.string(), origin.change_since(then, options_.deck)));
  }
  if (then.deck != origin.deck) {
    progress_.warn(options_.deck.string() +
                   " has changed since the checkpoint; only tasks that it leaves alone are reused");
  }
  if (contents.damaged_bytes > 0) {
    progress_.warn(fmt::format("the last {} bytes of {} are torn or damaged; their tasks run again",
                               contents.damaged_bytes, file_.string()));
  }
  progress_.note(fmt::format("Resuming with {} finished tasks", contents.results.size()));
  writer_.emplace(file_, contents);
  kept_.merge(contents.results);
  return true;
}

void RunCheckpoint::merge(const Origin& origin, const std::vector<parallel::Digest>& keys) {
  const auto refuse = [&](const std::filesystem::path& where, const std::string& cause) {
    throw io::InputError(fmt::format("{}: cannot merge: {}", where.string(), cause));
  };
  std::vector<int> missing;
  Origin suspect = origin;
  for (int number = 1; number <= options_.merge; ++number) {
    const auto file = shard_folder(options_.out, {number, options_.merge}) / checkpoint_file_name;
    auto contents = exists(file) ? parallel::read_journal(file) : parallel::JournalContents();
    if (!contents.finished) {
      missing.push_back(number);
      continue;
    }
    const Origin then = Origin::of(contents);
    if (then.command != origin.command || then.seed != origin.seed ||
        then.program != origin.program) {
      refuse(file, origin.change_since(then, options_.deck));
    }
    if (then.deck != origin.deck) suspect = then;
    kept_.merge(contents.results);
  }
  if (!missing.empty()) {
    refuse(options_.out,
           fmt::format("missing, unfinished or damaged: shard {} of {}. Run --shard {}/{} --resume",
                       fmt::join(missing, ", "), options_.merge, missing[0], options_.merge));
  }
  if (!std::all_of(keys.begin(), keys.end(),
                   [&](const auto& key) { return kept_.contains(key); })) {
    refuse(options_.out, "a shard is out of date: " + origin.change_since(suspect, options_.deck));
  }
}

bool RunCheckpoint::recall(const parallel::Digest& key, parallel::Bytes& result) {
  const auto found = kept_.find(key);
  if (found == kept_.end()) return false;
  result = found->second;
  return true;
}

void RunCheckpoint::keep(const parallel::Digest& key, const parallel::Bytes& result) {
  writer_->add(key, result);
}

void RunCheckpoint::keep_all(const std::vector<parallel::KeyedResult>& results) {
  writer_->add_all(results);
}

void RunCheckpoint::finish() {
  if (options_.shard) begin({});  // A shard with no work must still be seen to have run.
  if (writer_) writer_->finish();
}

}  // namespace pipebound::app
