#pragma once

#include <utility>

#include "parallel/protocol.hpp"

namespace pipebound::parallel {

/// Processor time that the calling thread has used.
double thread_seconds();

/// Performs tasks on one rank. Whatever a task throws becomes its outcome.
class Worker {
 public:
  explicit Worker(TaskKinds kinds) : kinds_(std::move(kinds)) {}

  Outcome perform(const Task& task);
  Reply perform(Assignment assignment);

 private:
  struct Held {
    std::shared_ptr<const Context> context;
    Handler handler;
  };

  Outcome answer(Held& held, const Bytes& request) const;

  TaskKinds kinds_;
  RecentContexts<Held> held_;
};

}  // namespace pipebound::parallel
