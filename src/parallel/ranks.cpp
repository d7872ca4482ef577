#include "pipebound/parallel/ranks.hpp"

#include <algorithm>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <cstdlib>
#include <limits>
#include <list>
#include <stdexcept>
#include <thread>
#include <utility>

namespace pipebound::parallel {
namespace {

namespace mpi = boost::mpi;

constexpr int message_tag = 0;
constexpr std::chrono::microseconds short_pause{50};

/// Open MPI sends up to 4 KiB through shared memory in one piece, and more over a network.
constexpr std::size_t longest_sent_whole = 4000;

bool started_by_launcher() {
  const auto variables = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  return std::any_of(variables.begin(), variables.end(),
                     [](const char* name) { return std::getenv(name) != nullptr; });
}

}  // namespace

struct Ranks::World {
  struct Sending {
    Bytes bytes;
    mpi::request request;
  };

  mpi::environment environment{mpi::threading::funneled, /*abort_on_exception=*/true};
  mpi::communicator all;
  std::list<Sending> sending;

  /// Oldest first and no further than the first unfinished, so the cost is not one test a rank.
  void release_sent() {
    while (!sending.empty() && sending.front().request.test()) sending.pop_front();
  }
};

Ranks::Ranks() {
  if (started_by_launcher()) world_ = std::make_unique<World>();
}

Ranks::~Ranks() {
  if (!world_) return;
  try {
    if (is_master()) dismiss_workers();
    for (auto& message : world_->sending) message.request.wait();
  } catch (const std::exception&) {
    mpi::environment::abort(EXIT_FAILURE);
  }
}

/// Replies that nobody waits for any more are taken and dropped, or their senders would hang.
void Ranks::dismiss_workers() {
  for (int rank = 1; rank < size(); ++rank) send(rank, {});
  for (int left = size() - 1; left > 0;) {
    const auto message = receive();
    if (!message) std::this_thread::sleep_for(short_pause);
    if (message && message->bytes.empty()) --left;
  }
}

int Ranks::size() const { return world_ ? world_->all.size() : 1; }

bool Ranks::is_master() const { return !world_ || world_->all.rank() == 0; }

void Ranks::send(int rank, Bytes bytes) {
  if (bytes.size() > std::numeric_limits<int>::max()) {
    throw std::length_error("a task or its result exceeds the 2 GiB that MPI can send");
  }
  world_->release_sent();
  auto& message = world_->sending.emplace_back();
  message.bytes = std::move(bytes);
  message.request = world_->all.isend(rank, message_tag, message.bytes.data(),
                                      static_cast<int>(message.bytes.size()));
  // A long message may move only while its sender is inside MPI. A worker that went back to its
  // tasks would leave the master waiting for the rest.
  if (!is_master() && message.bytes.size() > longest_sent_whole) {
    while (!message.request.test()) std::this_thread::sleep_for(short_pause);
    world_->sending.pop_back();
  }
}

std::optional<Ranks::Message> Ranks::receive() {
  // A probe that finds nothing also lets MPI take in what is waiting, so look twice.
  auto status = world_->all.iprobe(mpi::any_source, message_tag);
  if (!status) status = world_->all.iprobe(mpi::any_source, message_tag);
  if (!status) return std::nullopt;
  const int length = status->count<char>().value();
  Message message{status->source(), Bytes(length, '\0')};
  world_->all.recv(message.sender, message_tag, message.bytes.data(), length);
  return message;
}

bool launched_without_mpi() {
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return tasks != nullptr && std::string_view(tasks) != "1" && !started_by_launcher();
}

}  // namespace pipebound::parallel
