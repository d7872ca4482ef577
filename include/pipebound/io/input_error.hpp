#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace pipebound::io {

/// A fault in what the user gave. The message names file, place and cause; the program exits 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What is doubtful in the input but does not stop a run. Each names its place.
using Warnings = std::vector<std::string>;

}  // namespace pipebound::io
