#pragma once

#include <stdexcept>

namespace pipebound::io {

/// A fault in what the user gave. The message names file, place and cause; the program exits 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pipebound::io
