#pragma once

#include <chrono>
#include <cstddef>
#include <iosfwd>
#include <string>

namespace pipebound::app {

/// Tells the user how a run is going.
class Progress {
 public:
  enum class Style {
    quiet,  ///< Warnings only.
    log,    ///< Plain lines, not too many.
    live    ///< One line that rewrites itself.
  };

  /// Says nothing at all.
  Progress() = default;
  Progress(std::ostream& stream, Style style) : stream_(&stream), style_(style) {}

  /// `done` of the `total` tasks of the step called `label` are finished.
  void step(const std::string& label, std::size_t done, std::size_t total);

  void note(const std::string& text);

  /// Shown even when quiet.
  void warn(const std::string& text);

  /// Removes the live line, so that other text can follow.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  std::string describe(std::size_t done, std::size_t total, Clock::time_point now) const;

  std::ostream* stream_ = nullptr;
  Style style_ = Style::quiet;
  bool line_open_ = false;
  std::string label_;
  std::size_t done_at_start_ = 0;
  Clock::time_point started_;
  Clock::time_point due_;
};

}  // namespace pipebound::app
