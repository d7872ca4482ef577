#include "parallel/phase.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

namespace pipebound::parallel {

Phase::Phase(const std::string& label, const std::vector<Task>& tasks, Checkpoint* checkpoint,
             Farm::Observer observer)
    : tasks_(tasks),
      checkpoint_(checkpoint),
      observer_(std::move(observer)),
      results_(tasks.size()),
      record_{label, std::vector<double>(tasks.size())},
      waiting_(tasks.size()) {
  std::iota(waiting_.begin(), waiting_.end(), 0);
  if (checkpoint_ != nullptr) recall();
  if (observer_) observer_(label, done_, tasks.size());
}

void Phase::recall() {
  keys_.reserve(tasks_.size());
  for (const Task& task : tasks_) keys_.push_back(task.key());
  checkpoint_->begin(keys_);
  std::erase_if(waiting_, [&](std::size_t index) {
    return checkpoint_->recall(keys_[index], results_[index]);
  });
  done_ = record_.recalled = tasks_.size() - waiting_.size();
}

std::optional<std::size_t> Phase::take(std::size_t reserve) {
  const std::lock_guard lock(mutex_);
  if (waiting_.size() - next_ <= reserve) return std::nullopt;
  ++out_;
  return waiting_[next_++];
}

void Phase::accept(Reply& reply) {
  if (reply.status == Reply::Status::bad_input) throw std::domain_error(reply.bytes);
  if (reply.status == Reply::Status::failed) throw std::runtime_error(reply.bytes);
  if (checkpoint_ != nullptr) checkpoint_->keep(keys_[reply.index], reply.bytes);
  results_[reply.index] = std::move(reply.bytes);
  record_.task_seconds[reply.index] = reply.seconds;
  ++done_;
  if (observer_) observer_(record_.label, done_, tasks_.size());
}

void Phase::finish(Reply reply) {
  const std::lock_guard lock(mutex_);
  try {
    accept(reply);
  } catch (...) {
    // Tasks go out in order, so every earlier one is already out and will be heard.
    if (!error_ || reply.index < error_index_) {
      error_ = std::current_exception();
      error_index_ = reply.index;
    }
    next_ = waiting_.size();
  }
  --out_;
  if (over()) ended_.notify_all();
}

void Phase::abandon() {
  const std::lock_guard lock(mutex_);
  next_ = waiting_.size();
}

bool Phase::wait(std::chrono::microseconds pause) {
  std::unique_lock lock(mutex_);
  return ended_.wait_for(lock, pause, [&] { return over(); });
}

std::vector<Bytes> Phase::results() {
  if (error_) std::rethrow_exception(error_);
  return std::move(results_);
}

}  // namespace pipebound::parallel
