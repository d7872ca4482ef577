#include "pipebound/io/results.hpp"

#include "pipebound/io/deck.hpp"

namespace pipebound::io {

std::vector<TextFile> sources_of(const Deck& deck) {
  std::vector<TextFile> files;
  for (const DeckSource& source : deck.sources()) files.push_back({source.name, source.text});
  return files;
}

}  // namespace pipebound::io
