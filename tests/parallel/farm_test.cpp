#include "pipebound/parallel/farm.hpp"

#include <unistd.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <thread>

#include "pipebound/parallel/ranks.hpp"
#include "support/catch.hpp"

namespace pipebound::parallel {
namespace {

using namespace std::chrono_literals;

Bytes echo(const Bytes& context, const Bytes& request) {
  if (request.starts_with("slow")) std::this_thread::sleep_for(100ms);
  if (request == "long") std::this_thread::sleep_for(3s);
  if (request.ends_with("bad")) throw std::domain_error(request);
  if (request.ends_with("broken")) throw std::logic_error(request);
  if (request == "slow process") return std::to_string(getpid());
  return context + ':' + request;
}

TaskKinds echo_kinds() {
  return {{"echo", [](const Bytes& context) -> Handler {
             if (context == "undecodable") throw std::domain_error("cannot decode");
             return [context](const Bytes& request) { return echo(context, request); };
           }}};
}

std::vector<Task> echo_tasks(const Bytes& context, const std::vector<Bytes>& requests) {
  const auto shared = std::make_shared<Context>("echo", context);
  std::vector<Task> tasks;
  for (const Bytes& request : requests) tasks.push_back({shared, request});
  return tasks;
}

/// More contexts than a rank keeps, met in an irregular order, some too large for one MPI packet.
void check_results_come_in_order(Farm& farm) {
  std::vector<Task> tasks;
  std::vector<Bytes> expected;
  for (std::size_t i = 0; i < 2000; ++i) {
    const std::size_t which = i * i / 7 % 11;
    const Bytes context(which * which * 300, static_cast<char>(which));
    tasks.push_back(echo_tasks(context, {std::to_string(i)}).front());
    expected.push_back(context + ':' + std::to_string(i));
  }
  CHECK((farm.run("many", tasks) == expected));
  CHECK(farm.run("none", {}).empty());
}

void check_every_rank_computes(Farm& farm) {
  const std::vector<Bytes> requests(4 * static_cast<std::size_t>(farm.ranks()), "slow process");
  const auto processes = farm.run("who", echo_tasks("", requests));
  CHECK(std::set(processes.begin(), processes.end()).size() == requests.size() / 4);
  CHECK(farm.run("here", echo_tasks("", {"slow process", "slow process"}), Farm::Place::master) ==
        std::vector(2, std::to_string(getpid())));
}

void check_first_failure_is_reported(Farm& farm) {
  const auto bad = echo_tasks("c", {"1", "slow bad", "broken", "quick bad", "5"});
  CHECK_THROWS_AS(farm.run("bad", bad), std::domain_error);
  CHECK_THROWS_WITH(farm.run("bad", bad), "slow bad");
  CHECK_THROWS_AS(farm.run("broken", echo_tasks("c", {"slow broken", "bad"})), std::runtime_error);
  CHECK_THROWS_WITH(farm.run("decode", echo_tasks("undecodable", std::vector<Bytes>(30))),
                    "cannot decode");
  CHECK_THROWS_WITH(farm.run("kind", {{std::make_shared<Context>("other", ""), ""}}),
                    mentions("\"other\""));
  CHECK(farm.run("after", echo_tasks("c", {"a", "b"})) == std::vector<Bytes>{"c:a", "c:b"});
}

void check_rounds_keep_their_order(Farm& farm) {
  std::vector<Bytes> requests(300);
  for (std::size_t i = 0; i < requests.size(); ++i) requests[i] = std::to_string(i);
  requests.back() = "slow";
  std::vector<Bytes> expected;
  for (const Bytes& request : requests) {
    expected.insert(expected.end(), {"one:" + request + ":a", "one:" + request + ":b"});
  }
  std::vector<Bytes> results;
  const auto follow = [](const Bytes& result) { return echo_tasks(result, {"a", "b"}); };
  const auto collect = [&](const Bytes& result) {
    results.push_back(result);
    return std::vector<Task>();
  };
  farm.run_rounds(echo_tasks("one", requests), {{"first", follow}, {"second", collect}});
  CHECK((results == expected));
  CHECK(farm.phases().back().label == "second");
  CHECK(farm.phases().back().task_seconds.size() == 600);

  const auto fail_later = [](const Bytes& result) { return echo_tasks("", {result + " bad"}); };
  CHECK_THROWS_WITH(
      farm.run_rounds(echo_tasks("c", {"1", "slow broken"}), {{"a", fail_later}, {"b", collect}}),
      "slow broken");
  CHECK_THROWS_WITH(
      farm.run_rounds(echo_tasks("c", {"slow", "2"}), {{"a", fail_later}, {"b", collect}}),
      "c:slow bad");
}

/// Quick tasks make the batches long, so a worker is given many slow ones and hands some back.
void check_slow_batches_come_back(Farm& farm) {
  std::vector<Bytes> requests(3000, "quick");
  std::fill_n(requests.begin() + 1000, 8, "slow");
  const std::vector<Bytes> results = farm.run("mixed", echo_tasks("c", requests));
  for (Bytes& request : requests) request.insert(0, "c:");
  CHECK((results == requests));
}

void check_a_long_task_is_no_silence(Farm& farm) {
  if (farm.ranks() == 1) return;
  const std::vector<Bytes> requests(farm.ranks(), "long");
  CHECK(farm.run("long", echo_tasks("c", requests)) == std::vector<Bytes>(farm.ranks(), "c:long"));
  const PhaseRecord& record = farm.phases().back();
  CHECK(record.round_trips == record.dispatched);
  CHECK(record.round_trip_seconds > 0);
}

// One test case without sections, because MPI starts only once. CTest also runs it under mpirun.
TEST_CASE("a farm gives the same answers on any number of ranks", "[ranks]") {
  Ranks ranks({.longest_silence = 2s});
  if (!ranks.is_master()) {
    serve(ranks, echo_kinds());
    return;
  }
  Farm farm(echo_kinds(), ranks);
  check_results_come_in_order(farm);
  check_every_rank_computes(farm);
  check_rounds_keep_their_order(farm);
  check_slow_batches_come_back(farm);
  check_a_long_task_is_no_silence(farm);
  check_first_failure_is_reported(farm);
}

TEST_CASE("a context is decoded once, and only a few are kept") {
  int decoded = 0;
  const auto alive = std::make_shared<int>();
  Farm farm({{"echo", [&](const Bytes&) -> Handler {
                ++decoded;
                return [alive](const Bytes& request) { return request; };
              }}});
  for (int context = 0; context < 50; ++context) {
    farm.run("first", echo_tasks(std::to_string(context), {"a", "b", "c"}));
    farm.run("second", echo_tasks(std::to_string(context), {"d"}));
  }
  CHECK(decoded == 50);
  CHECK(alive.use_count() <= 5);
}

TEST_CASE("an observer hears of every task") {
  Farm farm(echo_kinds());
  std::string heard;
  farm.watch([&](const std::string& label, std::size_t done, std::size_t total) {
    heard += label + std::to_string(done) + '/' + std::to_string(total) + ' ';
  });
  farm.run("x", echo_tasks("c", {"a", "b"}));
  CHECK(heard == "x0/2 x1/2 x2/2 ");
}

TEST_CASE("a task's key tells where its context ends and its request begins") {
  CHECK(echo_tasks("ab", {"c"})[0].key() == echo_tasks("ab", {"c"})[0].key());
  CHECK(echo_tasks("ab", {"c"})[0].key() != echo_tasks("a", {"bc"})[0].key());
  CHECK(Context("one", "x").key() != Context("two", "x").key());
}

}  // namespace
}  // namespace pipebound::parallel
