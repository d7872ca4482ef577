#include "parallel/watchdog.hpp"

#include <future>

#include "support/catch.hpp"

namespace pipebound::parallel {
namespace {

TEST_CASE("a watchdog names the silent peer, and none that was released") {
  std::promise<std::size_t> silent;
  Watchdog watchdog(3, Seconds(1), [&](std::size_t peer) { silent.set_value(peer); });
  watchdog.release(0);
  std::future<std::size_t> named = silent.get_future();
  while (named.wait_for(Seconds(0.001)) != std::future_status::ready) watchdog.hear(1);
  CHECK(named.get() == 2);
}

}  // namespace
}  // namespace pipebound::parallel
