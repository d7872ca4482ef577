// Everything that a run leaves behind, before it becomes files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "pipebound/io/result_table.hpp"

namespace pipebound::io {

struct TextFile {
  std::string name;
  std::string text;

  bool operator==(const TextFile&) const = default;
};

class Deck;

/// A deck's own file and its fragments, for `Results::sources`.
std::vector<TextFile> sources_of(const Deck& deck);

struct Results {
  std::string command;
  std::uint64_t seed = 0;
  std::string program_version;
  std::string commit;

  nlohmann::ordered_json summary = nlohmann::ordered_json::object();
  std::string text;                 ///< What the command printed.
  std::vector<ResultTable> tables;  ///< Each is also written as <name>.csv.
  std::vector<TextFile> files;      ///< Written as they are, under their names.
  std::vector<TextFile> sources;    ///< The decks by path, the main one first.

  /// Ranks and times. They differ from run to run, so they are kept out of the summary.
  nlohmann::ordered_json timing = nlohmann::ordered_json::object();
};

/// The layout of results.h5 that this program writes. It reads this and every earlier one.
inline constexpr int results_format_version = 1;

/// The bytes of results.h5.
std::string to_hdf5(const Results& results);

/// Reads a results.h5. Throws InputError if `file` is not one, or is of a later format.
Results read_results(const std::filesystem::path& file);

}  // namespace pipebound::io
