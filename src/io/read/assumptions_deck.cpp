#include "io/read/assumptions_deck.hpp"

#include "io/read/deck_keys.hpp"

namespace pipebound::io {

std::vector<evidence::Assumption> read_assumptions(const Node& root) {
  if (!root.has("assumptions")) return {};
  std::vector<evidence::Assumption> assumptions;
  for (const Node& entry : root.at("assumptions").one_or_many()) {
    check_keys(entry, "assumptions");
    const auto degree = [&](std::string_view key) {
      return static_cast<evidence::Degree>(entry.at(key).choice(evidence::degree_names));
    };
    assumptions.push_back(
        {entry.at("name").string(), degree("uncertainty"), degree("sensitivity")});
  }
  return evidence::ranked(assumptions);
}

}  // namespace pipebound::io
