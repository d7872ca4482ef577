#include "parallel/worker.hpp"

#include <ctime>
#include <stdexcept>
#include <thread>

#include "pipebound/parallel/bytes.hpp"
#include "pipebound/parallel/ranks.hpp"

namespace pipebound::parallel {

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

Outcome Worker::perform(const Task& task) {
  Held& held = held_.use(task.context->key());
  held.context = task.context;
  return answer(held, task.request);
}

Reply Worker::perform(Assignment assignment) {
  Held& held = held_.use(assignment.context_key);
  if (!held.context) {
    held.context =
        std::make_shared<Context>(std::move(assignment.kind), std::move(assignment.context));
  }
  const auto deadline = std::chrono::steady_clock::now() + 2 * batch_time;
  Reply reply;
  for (const Bytes& request : assignment.requests) {
    reply.push_back(answer(held, request));
    if (reply.back().status != Outcome::Status::done) break;
    if (std::chrono::steady_clock::now() > deadline) break;
  }
  return reply;
}

Outcome Worker::answer(Held& held, const Bytes& request) const {
  const double start = thread_seconds();
  const auto start_time = std::chrono::steady_clock::now();
  try {
    if (!held.handler) {
      const auto kind = kinds_.find(held.context->kind());
      if (kind == kinds_.end()) {
        throw std::logic_error("no decoder for tasks of kind \"" + held.context->kind() + '"');
      }
      held.handler = kind->second(held.context->bytes());
    }
    Bytes result = held.handler(request);
    return {Outcome::Status::done, std::move(result), thread_seconds() - start,
            Seconds(std::chrono::steady_clock::now() - start_time).count()};
  } catch (const std::domain_error& error) {
    return {Outcome::Status::bad_input, error.what()};
  } catch (const std::exception& error) {
    return {Outcome::Status::failed, error.what()};
  } catch (...) {
    return {Outcome::Status::failed, "a task threw an unknown exception"};
  }
}

void serve(Ranks& ranks, const TaskKinds& kinds) {
  Worker this_rank(kinds);
  Backoff backoff;
  while (true) {
    const auto message = ranks.receive();
    if (!message) {
      std::this_thread::sleep_for(backoff.next());
      continue;
    }
    if (message->bytes.empty()) return ranks.send(message->sender, {});
    ranks.send(message->sender,
               to_bytes(this_rank.perform(from_bytes<Assignment>(message->bytes))));
    backoff.expect_in(0);
  }
}

}  // namespace pipebound::parallel
