// The trade's ways to write a value that is not a plain number.
#pragma once

#include <optional>
#include <string_view>

namespace pipebound::io {

/// Empty, a dash, "n/a" or the like.
bool says_nothing(std::string_view text);

/// Whether a cell starts as a number or a class does, and goes on without words.
bool looks_like_number(std::string_view text);

/// The ends of a class such as "<10", ">80" or "10-19". An open end is empty.
struct ClassEnds {
  std::string_view low, high;
};
std::optional<ClassEnds> split_class(std::string_view text);

/// "12+34.5" counts hundreds and is by custom in feet; "1+234.5" counts thousands of metres.
struct Station {
  double value = 0;
  bool counts_thousands = false;
};
std::optional<Station> parse_station(std::string_view text);

/// Hours from text such as "04:30", "04:30:00.000", "4h30" or "4:30 PM".
std::optional<double> parse_clock_face(std::string_view text);

}  // namespace pipebound::io
