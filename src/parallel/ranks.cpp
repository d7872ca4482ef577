#include "pipebound/parallel/ranks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/mpi/collectives/all_gather.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <cstdlib>
#include <limits>
#include <list>
#include <stdexcept>
#include <thread>
#include <utility>

#include "parallel/pulse.hpp"
#include "pipebound/parallel/launch.hpp"

namespace pipebound::parallel {
namespace {

namespace mpi = boost::mpi;

constexpr std::chrono::microseconds short_pause{50};

/// Open MPI sends up to 4 KiB through shared memory in one piece, and more over a network.
constexpr std::size_t longest_sent_whole = 4000;

/// Thousands of ranks can take minutes to start or to end, and show no sign of life meanwhile.
constexpr int silences_to_start_or_end = 10;

/// Gives up unless it is destroyed in time. `cause` has a place for the number of seconds.
std::unique_ptr<Watchdog> deadline_for(Seconds longest_silence, const char* cause) {
  if (longest_silence == Seconds::zero()) return nullptr;
  const Seconds patience = silences_to_start_or_end * longest_silence;
  return std::make_unique<Watchdog>(1, patience, [=](std::size_t /*peer*/) {
    give_up(fmt::format(fmt::runtime(cause), patience.count()));
  });
}

/// What each rank tells all the others. One exchange does for everything, since each is slow where
/// ranks outnumber cores.
struct Introduction {
  Digest work, place;
  double longest_silence = 0;
  std::array<char, 64> host{};
};

std::vector<Introduction> introduce(const mpi::communicator& all, const Ranks::Terms& terms) {
  Introduction own{digest(terms.work), digest(terms.place), terms.longest_silence.count()};
  mpi::environment::processor_name().copy(own.host.data(), own.host.size() - 1);
  std::vector<Introduction> everyone(all.size());
  all_gather(all, reinterpret_cast<const char*>(&own), sizeof own,
             reinterpret_cast<char*>(everyone.data()));
  return everyone;
}

/// A team is named by the first rank whose terms agree with those of its members.
mpi::communicator team_within(const mpi::communicator& all,
                              const std::vector<Introduction>& everyone) {
  const auto team_of = [&, nowhere = digest("")](const Introduction& one) {
    const auto agrees = [&](const Introduction& other) {
      return other.work == one.work && (other.place == one.place || one.place == nowhere);
    };
    return static_cast<int>(std::find_if(everyone.begin(), everyone.end(), agrees) -
                            everyone.begin());
  };
  const bool is_one_team = std::all_of(everyone.begin(), everyone.end(),
                                       [&](const Introduction& one) { return team_of(one) == 0; });
  return is_one_team ? all : all.split(team_of(everyone[all.rank()]));
}

}  // namespace

struct Ranks::World {
  struct Sending {
    Bytes bytes;
    mpi::request request;
  };

  explicit World(const Terms& terms)
      : longest_silence(terms.longest_silence),
        deadline(deadline_for(longest_silence,
                              "MPI has not started in {:g} s. A node may be lost, or some of the "
                              "launcher's tasks may not run pipebound. Tasks that work on their "
                              "own need srun --mpi=none")) {
    const std::vector<Introduction> everyone = introduce(all, terms);
    team = team_within(all, everyone);
    size = team.size();
    is_master = team.rank() == 0;
    std::vector<std::string> hosts;
    for (const Introduction& one : everyone) hosts.emplace_back(one.host.data());
    // Teams may have asked for different ones, and all must keep the same.
    const Seconds agreed(everyone.front().longest_silence);
    if (agreed > Seconds::zero() && mpi::environment::thread_level() >= mpi::threading::serialized)
      pulse.emplace(all, std::move(hosts), turn, agreed);
    deadline.reset();
  }

  /// Oldest first and no further than the first unfinished, so the cost is not one test a rank.
  void release_sent() {
    while (!sending.empty() && sending.front().request.test()) sending.pop_front();
  }

  /// MPI's own wait would keep the pulse from its turn.
  void await(mpi::request& request) {
    for (std::unique_lock lock(turn); !request.test(); lock.lock()) {
      lock.unlock();
      std::this_thread::sleep_for(short_pause);
    }
  }

  void finish() {
    for (Sending& message : sending) await(message.request);
    if (pulse) pulse->finish();
    deadline = deadline_for(longest_silence, "the work is over, but MPI has not ended in {:g} s");
  }

  Seconds longest_silence;
  std::unique_ptr<Watchdog> deadline;  ///< Made before the environment, and destroyed after it.
  mpi::environment environment{mpi::threading::serialized, /*abort_on_exception=*/true};
  mpi::communicator all;
  mpi::communicator team;
  int joined = all.size();
  int size = 0;
  bool is_master = false;
  std::list<Sending> sending;
  std::mutex turn;  ///< One thread at a time may call MPI.
  std::optional<Pulse> pulse;
};

Ranks::Ranks() : Ranks(Terms{}) {}

Ranks::Ranks(const Terms& terms) {
  const Launch launch = Launch::of_this_process();
  if (launch.offers_mpi && launch.may_have_company()) world_ = std::make_unique<World>(terms);
}

Ranks::~Ranks() {
  if (!world_) return;
  try {
    if (is_master()) dismiss_workers();
    world_->finish();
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

int Ranks::size() const { return world_ ? world_->size : 1; }

bool Ranks::is_master() const { return !world_ || world_->is_master; }

int Ranks::joined() const { return world_ ? world_->joined : 1; }

void Ranks::send(int rank, Bytes bytes) {
  if (bytes.size() > std::numeric_limits<int>::max()) {
    throw std::length_error("a task or its result exceeds the 2 GiB that MPI can send");
  }
  std::unique_lock turn(world_->turn);
  world_->release_sent();
  auto& message = world_->sending.emplace_back();
  message.bytes = std::move(bytes);
  message.request = world_->team.isend(rank, message_tag, message.bytes.data(),
                                       static_cast<int>(message.bytes.size()));
  turn.unlock();
  // A long message may move only while its sender is inside MPI. A worker that went back to its
  // tasks would leave the master waiting for the rest.
  if (!is_master() && message.bytes.size() > longest_sent_whole) {
    world_->await(message.request);
    world_->sending.pop_back();
  }
}

std::optional<Ranks::Message> Ranks::receive() {
  std::unique_lock turn(world_->turn);
  // A probe that finds nothing also lets MPI take in what is waiting, so look twice.
  auto status = world_->team.iprobe(mpi::any_source, message_tag);
  if (!status) status = world_->team.iprobe(mpi::any_source, message_tag);
  if (!status) return std::nullopt;
  const int length = status->count<char>().value();
  Message message{status->source(), Bytes(length, '\0')};
  auto request = world_->team.irecv(message.sender, message_tag, message.bytes.data(), length);
  turn.unlock();
  world_->await(request);
  return message;
}

bool launched_without_mpi() {
  const Launch launch = Launch::of_this_process();
  return launch.may_have_company() && !launch.offers_mpi;
}

}  // namespace pipebound::parallel
