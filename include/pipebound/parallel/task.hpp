#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace pipebound::parallel {

using Bytes = std::string;

/// A 128-bit hash (XXH3) that stands for some bytes. It guards against accident, not forgery.
struct Digest {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  bool operator==(const Digest&) const = default;
  template <class Archive>
  void serialize(Archive& archive) {
    archive(low, high);
  }
};

Digest digest(std::string_view bytes);

/// The digest of `bytes` coming after whatever `before` stands for.
Digest digest(const Digest& before, std::string_view bytes);

/// What many tasks share, such as a serialised study. It travels only to ranks that lack it.
class Context {
 public:
  /// `kind` names the entry of `TaskKinds` that can decode `bytes`.
  Context(std::string kind, Bytes bytes);

  const std::string& kind() const { return kind_; }
  const Bytes& bytes() const { return bytes_; }
  const Digest& key() const { return key_; }

 private:
  std::string kind_;
  Bytes bytes_;
  Digest key_;
};

struct Task {
  std::shared_ptr<const Context> context;
  Bytes request;

  /// Equal keys mean equal results.
  Digest key() const { return digest(context->key(), request); }
};

/// A finished task, by its key.
using KeyedResult = std::pair<Digest, Bytes>;

/// Answers the requests of one context. It must be a pure function, and throws std::domain_error
/// if the user's input is at fault.
using Handler = std::function<Bytes(const Bytes& request)>;

/// Decodes a context, once for all its tasks that a rank meets in a row.
using Decoder = std::function<Handler(const Bytes& context)>;

using TaskKinds = std::map<std::string, Decoder>;

}  // namespace pipebound::parallel
