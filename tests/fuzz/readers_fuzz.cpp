// libFuzzer's entry to the deck, CSV and workbook readers; see tools/fuzz.
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "io/listing_samples.hpp"

namespace {

void read_listing(const std::string& bytes, const std::string& keys) {
  try {
    for (const auto& feature : listing_samples::tally_of(bytes, keys).features) {
      if (!(feature.depth.value_or(feature.relative_depth.value_or(-1)) >= 0)) std::abort();
    }
  } catch (const pipebound::io::InputError&) {
    return;  // The one way in which a reader may refuse.
  }
}

}  // namespace

/// The first byte chooses what the others are: a listing, a deck, or one part of a workbook, since
/// a mutation of a whole archive seldom gets past its checksums.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace listing_samples;
  if (size == 0) return 0;
  const std::string bytes(data + 1, data + size);
  if (data[0] == 'L') {
    read_listing(bytes, size % 2 == 0 ? "" : "skip_sleeved = true\nskip_incomplete = true");
  } else if (data[0] == 'D') {
    read_listing(plain_csv, bytes);
  } else {
    Parts parts = workbook_parts({{"s", sheet_rows}});
    std::next(parts.begin(), data[0] % std::ssize(parts))->second = bytes;
    read_listing(zipped(parts, ZIP_CM_STORE), "");
  }
  return 0;
}

/// Writes a first input of each kind into the corpus, which is the last argument.
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  using namespace listing_samples;
  const std::filesystem::path corpus = (*argv)[*argc - 1];
  if (!std::filesystem::is_directory(corpus)) return 0;
  const Parts parts = workbook_parts({{"s", sheet_rows}});
  std::ofstream(corpus / "csv") << 'L' << plain_csv << "3456.1,Cluster,25,1100,7.1,11:00,\n"
                                << "1,Start Sleeve\n2000,End Sleeve\n";
  std::ofstream(corpus / "xlsx") << 'L' << zipped(parts);
  std::ofstream(corpus / "deck")
      << "Dcolumns = { depth = 'Depth', length = 4 }\nheader_row = 1\n"
      << "when = 2015-06-01\n[units]\nwall = \"in\"\n[[a.b]]\nc = [1.5]\n";
  char index = 0;
  for (const auto& [name, text] : parts) {
    std::ofstream(corpus / std::filesystem::path(name).filename()) << index++ << text;
  }
  return 0;
}
