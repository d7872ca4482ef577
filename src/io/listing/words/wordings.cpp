#include <algorithm>

#include "io/listing/words/vocabulary.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {

std::string key_of(std::string words) {
  std::erase(words, ' ');
  return words;
}

Wordings::Wordings(const char* list) {
  for (std::string_view rest = list; !rest.empty();) {
    const std::size_t comma = std::min(rest.find(','), rest.size());
    const std::string_view wording = trim(rest.substr(0, comma));
    rest.remove_prefix(std::min(comma + 1, rest.size()));
    std::string words = words_of(wording);
    keys_.push_back(key_of(words));
    if (wording.ends_with('*')) words.pop_back();
    if (wording.starts_with('*')) words.erase(0, 1);
    patterns_.push_back({words, wording.starts_with('^'), wording.ends_with('$')});
  }
}

std::size_t Wordings::Pattern::find_in(std::string_view words) const {
  const std::size_t at = ends ? words.rfind(text) : words.find(text);
  const bool fits = (!starts || at == 0) && (!ends || at + text.size() == words.size());
  return fits ? at : std::string_view::npos;
}

std::size_t Wordings::first_in(std::string_view words) const {
  std::size_t first = std::string_view::npos;
  for (const Pattern& pattern : patterns_) first = std::min(first, pattern.find_in(words));
  return first;
}

bool Wordings::occur_in(std::string_view words) const {
  return first_in(words) != std::string_view::npos;
}

bool Wordings::include(std::string_view words) const {
  return std::find(keys_.begin(), keys_.end(), key_of(std::string(words))) != keys_.end();
}

std::string Wordings::removed_from(std::string words) const {
  for (const Pattern& pattern : patterns_) {
    for (auto at = pattern.find_in(words); at != std::string::npos; at = pattern.find_in(words)) {
      words.replace(at, pattern.text.size(), " ");
    }
  }
  return words;
}

}  // namespace pipebound::io
