// Values to bytes and back, for any type that cereal can serialise.
#pragma once

#include <cereal/archives/binary.hpp>
#include <cereal/types/string.hpp>
#include <sstream>
#include <utility>

#include "pipebound/parallel/task.hpp"

namespace pipebound::parallel {

template <class Value>
Bytes to_bytes(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(value);
  return std::move(stream).str();
}

template <class Value>
Value from_bytes(const Bytes& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Value value{};
  archive(value);
  return value;
}

}  // namespace pipebound::parallel
