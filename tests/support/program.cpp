#include "support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <stdexcept>
#include <utility>

namespace pipebound::testing {
namespace {

Arguments joined(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

bool meets(const nlohmann::json& found, const nlohmann::json& check) {
  if (check.contains("one_of")) {
    const auto& allowed = check["one_of"];
    return std::find(allowed.begin(), allowed.end(), found) != allowed.end();
  }
  return found.is_number() && check.at("min") <= found && found <= check.at("max");
}

}  // namespace

Process::Process(const Arguments& command, const std::filesystem::path& folder) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, streams_.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 2, streams_.write("err", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());

  Arguments words = command;
  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  const int error = posix_spawnp(&id_, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + command[0]);
}

Process::~Process() {
  if (id_ == 0) return;
  kill(id_, SIGTERM);
  waitpid(id_, nullptr, 0);
}

Finished Process::wait() {
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams_.read("out"),
          streams_.read("err")};
}

Arguments on_ranks(int ranks, const Arguments& command) {
  if (ranks == 0) return command;
  return joined({PIPEBOUND_MPIEXEC, "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
                 "-n", std::to_string(ranks)},
                command);
}

Arguments pipebound_with(const Arguments& arguments, int ranks) {
  return on_ranks(ranks, joined({PIPEBOUND_PROGRAM}, arguments));
}

Finished run_pipebound(const Scratch& scratch, const Arguments& arguments, int ranks) {
  return Process(pipebound_with(arguments, ranks), scratch.path()).wait();
}

nlohmann::json summary_of(const std::string& command, const std::filesystem::path& deck, int ranks,
                          const Arguments& options) {
  const Scratch scratch;
  const Finished run = run_pipebound(
      scratch, joined({command, absolute(deck), "--out", "out", "--quiet"}, options), ranks);
  if (run.status != 0) {
    throw std::runtime_error("exit " + std::to_string(run.status) + ": " + run.err);
  }
  return nlohmann::json::parse(scratch.read("out/summary.json"));
}

std::vector<std::string> faults_of_case(const std::string& name, int ranks) {
  const auto folder = source_file("tests/cases") / name;
  const auto expected = nlohmann::json::parse(file_bytes(folder / "expected.json"));
  const auto summary = summary_of(expected.at("command"), folder / "deck.toml", ranks);
  std::vector<std::string> faults;
  for (const auto& check : expected.at("checks")) {
    const nlohmann::json::json_pointer path('/' + check.at("path").get<std::string>());
    const auto found = summary.contains(path) ? summary[path] : nlohmann::json();
    if (!meets(found, check)) faults.push_back(found.dump() + " misses " + check.dump());
  }
  return faults;
}

}  // namespace pipebound::testing
