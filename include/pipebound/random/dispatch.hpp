// Run-time choice among the instruction sets that the kernels were compiled for.
#pragma once

#include <string_view>
#include <vector>

namespace pipebound::random {

enum class Isa { scalar, baseline, avx2, avx512 };

std::string_view name(Isa isa);

/// What this processor can run, narrowest first.
std::vector<Isa> supported_isas();

/// The widest supported set, or the one that the environment variable PIPEBOUND_ISA names.
/// Throws std::domain_error if that one is unknown or unsupported.
Isa active_isa();

/// A part's table of kernels. Its *.simd.cpp file defines `Table::compiled_for` for each set.
template <class Table>
Table kernels_for(Isa isa) {
#ifdef __x86_64__
  if (isa == Isa::avx512) return Table::template compiled_for<Isa::avx512>();
  if (isa == Isa::avx2) return Table::template compiled_for<Isa::avx2>();
#endif
  if (isa == Isa::scalar) return Table::template compiled_for<Isa::scalar>();
  return Table::template compiled_for<Isa::baseline>();
}

template <class Table>
const Table& kernels() {
  static const auto table = kernels_for<Table>(active_isa());
  return table;
}

}  // namespace pipebound::random
