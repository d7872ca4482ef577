#pragma once

#include <map>

#include "pipebound/io/deck.hpp"
#include "pipebound/planning/regulation.hpp"

namespace pipebound::io {

/// The files of inputs/rules by name, as they were when this was built.
const std::map<std::string_view, std::string_view>& shipped_rules();

/// `choice` is the name of a shipped rule set, or the path of a file. Only the set and its file are
/// filled in.
planning::Regulation read_rule_file(const Node& choice);

}  // namespace pipebound::io
