#include "parallel/task_queue.hpp"

#include <stdexcept>
#include <utility>

namespace pipebound::parallel {
namespace {

/// A rank takes no more than its share of the waiting tasks divided by this, so that batches shrink
/// towards the end and all ranks finish together (guided self-scheduling).
constexpr std::size_t batches_in_a_share = 2;

/// What a message costs the master. Ranks with batches shorter than this times their number would
/// only queue for its attention.
constexpr double seconds_a_message = 50e-6;

/// Batches are sized by the times of the last hundred tasks or so.
constexpr double fading = 0.99;

std::exception_ptr error_of(const Outcome& outcome) {
  return outcome.status == Outcome::Status::bad_input
             ? std::make_exception_ptr(std::domain_error(outcome.bytes))
             : std::make_exception_ptr(std::runtime_error(outcome.bytes));
}

}  // namespace

TaskQueue::TaskQueue(std::vector<Task> tasks, const std::vector<Round>& rounds,
                     Checkpoint* checkpoint, Farm::Observer observer)
    : rounds_(rounds),
      checkpoint_(checkpoint),
      observer_(std::move(observer)),
      done_(rounds.size()) {
  for (const Round& round : rounds) records_.push_back({round.label, {}});
  if (checkpoint_ != nullptr) {
    std::vector<Digest> keys;
    for (const Task& task : tasks) keys.push_back(task.key());
    checkpoint_->begin(keys);
  }
  add(std::move(tasks), 0);
  round_start_ = std::chrono::steady_clock::now();
  report();
}

void TaskQueue::add(std::vector<Task> tasks, std::size_t round) {
  for (Task& task : tasks) {
    PhaseRecord& record = records_.at(round);
    const Digest key = task.key();
    entries_.push_back({std::move(task), key, round, record.task_seconds.size()});
    record.task_seconds.push_back(0);
    if (Bytes kept; checkpoint_ != nullptr && checkpoint_->recall(key, kept)) {
      entries_.back().result = std::move(kept);
      ++record.recalled;
      ++done_[round];
    } else if (entries_.size() <= failed_at_) {
      waiting_.insert(waiting_.end(), entries_.size() - 1);
    }
  }
}

std::size_t TaskQueue::take_first() {
  ++out_;
  return waiting_.extract(waiting_.begin()).value();
}

std::optional<TaskQueue::Taken> TaskQueue::await_task() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !waiting_.empty() || over() || failed_at_ == 0; });
  if (waiting_.empty()) return std::nullopt;
  const std::size_t index = take_first();
  return Taken{index, entries_[index].task};
}

TaskQueue::Batch TaskQueue::take_batch(std::size_t ranks, bool to_queue) {
  const std::lock_guard lock(mutex_);
  const double tasks_a_second = recent_tasks_ / (recent_seconds_ + 1e-6);
  const auto full = static_cast<std::size_t>(1 + batch_time.count() * tasks_a_second);
  const std::size_t fair = waiting_.size() / (batches_in_a_share * ranks);
  const auto least =
      static_cast<std::size_t>(seconds_a_message * static_cast<double>(ranks) * tasks_a_second);
  const std::size_t wanted = std::min({full, std::max(fair, least), waiting_.size()});
  if (waiting_.empty()) return {};
  Batch batch{{}, entries_[*waiting_.begin()].task.context, {}};
  std::size_t size = 1;
  for (auto next = std::next(waiting_.begin());
       size < wanted && entries_[*next].task.context == batch.context; ++next) {
    ++size;
  }
  // The last tasks are not queued, since they could wait behind long ones while other ranks idle.
  if (to_queue && 2 * size > fair) return {};
  while (batch.indices.size() < size) {
    batch.indices.push_back(take_first());
    batch.requests.push_back(entries_[batch.indices.back()].task.request);
  }
  return batch;
}

void TaskQueue::accept(const Indices& indices, Reply& reply, Doer doer) {
  std::vector<KeyedResult> results;
  for (std::size_t i = 0; i < reply.size(); ++i) {
    results.emplace_back(entries_[indices[i]].key, std::move(reply[i].bytes));
  }
  if (checkpoint_ != nullptr) checkpoint_->keep_all(results);
  for (std::size_t i = 0; i < reply.size(); ++i) {
    Entry& entry = entries_[indices[i]];
    entry.result = std::move(results[i].second);
    records_[entry.round].task_seconds[entry.place] = reply[i].seconds;
    if (doer == Doer::worker) ++records_[entry.round].dispatched;
    recent_tasks_ = fading * recent_tasks_ + 1;
    recent_seconds_ = fading * recent_seconds_ + reply[i].seconds;
    ++done_[entry.round];
    if (entry.round == round_) report();
  }
}

void TaskQueue::finish(const Indices& indices, Reply reply, Doer doer) {
  const std::lock_guard lock(mutex_);
  for (std::size_t i = reply.size(); i < indices.size() && indices[i] < failed_at_; ++i) {
    waiting_.insert(indices[i]);
  }
  if (reply.back().status != Outcome::Status::done) {
    fail_at(indices[reply.size() - 1], error_of(reply.back()));
    reply.pop_back();
  }
  try {
    accept(indices, reply, doer);
  } catch (...) {
    fail_at(indices.front(), std::current_exception());
  }
  out_ -= indices.size();
  if (all_back() || reply.size() < indices.size()) changed_.notify_all();
}

/// Earlier tasks go on, since one of them may fail too.
void TaskQueue::fail_at(std::size_t index, std::exception_ptr error) {
  if (index >= failed_at_) return;
  failed_at_ = index;
  error_ = std::move(error);
  waiting_.erase(waiting_.lower_bound(index), waiting_.end());
}

bool TaskQueue::deliver() {
  const std::lock_guard lock(mutex_);
  if (all_delivered() || !entries_[delivered_].result) return false;
  Entry entry = std::move(entries_[delivered_]);
  try {
    add(rounds_[round_].take(std::move(*entry.result)), round_ + 1);
    if (entry.place + 1 == records_[round_].task_seconds.size()) end_round();
  } catch (...) {
    fail_at(delivered_, std::current_exception());
  }
  ++delivered_;
  if (!waiting_.empty() || over()) changed_.notify_all();
  return true;
}

void TaskQueue::end_round() {
  const auto now = std::chrono::steady_clock::now();
  records_[round_].wall_seconds = std::chrono::duration<double>(now - round_start_).count();
  round_start_ = now;
  if (round_ + 1 == rounds_.size() || records_[round_ + 1].task_seconds.empty()) return;
  ++round_;
  report();
}

void TaskQueue::report() const {
  const PhaseRecord& record = records_.at(round_);
  if (observer_) observer_(record.label, done_[round_], record.task_seconds.size());
}

void TaskQueue::abandon() {
  const std::lock_guard lock(mutex_);
  fail_at(0, std::current_exception());
  changed_.notify_all();
}

bool TaskQueue::wait(std::chrono::microseconds pause) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, pause, [&] { return all_back(); });
  return over();
}

void TaskQueue::charge(double seconds) {
  const std::lock_guard lock(mutex_);
  records_[round_].dispatch_seconds += seconds;
}

void TaskQueue::note_round_trip(double seconds) {
  const std::lock_guard lock(mutex_);
  ++records_[round_].round_trips;
  records_[round_].round_trip_seconds += seconds;
}

std::vector<PhaseRecord> TaskQueue::records() {
  records_.resize(round_ + 1);
  return std::move(records_);
}

void TaskQueue::throw_first_failure() const {
  if (error_) std::rethrow_exception(error_);
}

}  // namespace pipebound::parallel
