#include "pipebound/parallel/task.hpp"

#include <xxhash.h>

#include <array>
#include <utility>

namespace pipebound::parallel {

Digest digest(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.low64, hash.high64};
}

Digest digest(const Digest& before, std::string_view bytes) {
  const std::array<Digest, 2> both{before, digest(bytes)};
  return digest({reinterpret_cast<const char*>(both.data()), sizeof both});
}

Context::Context(std::string kind, Bytes bytes)
    : kind_(std::move(kind)), bytes_(std::move(bytes)), key_(digest(digest(kind_), bytes_)) {}

}  // namespace pipebound::parallel
