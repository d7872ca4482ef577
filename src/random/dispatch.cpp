#include "pipebound/random/dispatch.hpp"

#include <fmt/core.h>

#include <array>
#include <cstdlib>
#include <stdexcept>

namespace pipebound::random {

std::string_view name(Isa isa) {
  constexpr std::array<std::string_view, 4> names{"scalar", "baseline", "avx2", "avx512"};
  return names.at(static_cast<std::size_t>(isa));
}

std::vector<Isa> supported_isas() {
  std::vector<Isa> found{Isa::scalar, Isa::baseline};
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return found;
  found.push_back(Isa::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vl")) {
    found.push_back(Isa::avx512);
  }
#endif
  return found;
}

Isa active_isa() {
  const std::vector<Isa> supported = supported_isas();
  const char* wanted = std::getenv("PIPEBOUND_ISA");
  if (wanted == nullptr || *wanted == '\0') return supported.back();
  std::string offered;
  for (const Isa isa : supported) {
    if (name(isa) == wanted) return isa;
    offered += fmt::format(" {}", name(isa));
  }
  throw std::domain_error(
      fmt::format("PIPEBOUND_ISA is \"{}\", but this processor runs only:{}", wanted, offered));
}

}  // namespace pipebound::random
