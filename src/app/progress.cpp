#include "pipebound/app/progress.hpp"

#include <fmt/format.h>

#include <ostream>

namespace pipebound::app {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

std::string Progress::describe(std::size_t done, std::size_t total, Clock::time_point now) const {
  const double elapsed = std::chrono::duration<double>(now - started_).count();
  const std::string counted = fmt::format("{}: {} of {} tasks", label_, done, total);
  if (done == total) return fmt::format("{} in {}", counted, duration_text(elapsed));
  if (done <= done_at_start_ || elapsed < 1) return fmt::format("{}", counted);
  const double pace = elapsed / static_cast<double>(done - done_at_start_);
  return fmt::format("{}, about {} left", counted,
                     duration_text(pace * static_cast<double>(total - done)));
}

void Progress::step(const std::string& label, std::size_t done, std::size_t total) {
  using namespace std::chrono_literals;
  if (style_ == Style::quiet) return;
  const auto now = Clock::now();
  const bool live = style_ == Style::live;
  if (label != label_) {
    label_ = label;
    done_at_start_ = done;
    started_ = now;
    due_ = live ? now : now + 2s;  // In a log, a quick step gets only its last line.
  }
  if (done < total && now < due_) return;
  due_ = now + (live ? 100ms : 15'000ms);
  if (live && done < total) {
    *stream_ << "\r\033[K" + describe(done, total, now) << std::flush;
    line_open_ = true;
  } else {
    note(describe(done, total, now));
  }
  if (done == total) label_.clear();
}

void Progress::note(const std::string& text) {
  if (style_ == Style::quiet) return;
  clear();
  *stream_ << text + '\n' << std::flush;
}

void Progress::warn(const std::string& text) {
  if (stream_ == nullptr) return;
  clear();
  *stream_ << "warning: " + text + '\n' << std::flush;
}

void Progress::clear() {
  if (line_open_) *stream_ << "\r\033[K" << std::flush;
  line_open_ = false;
}

}  // namespace pipebound::app
