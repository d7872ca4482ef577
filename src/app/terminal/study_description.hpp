#pragma once

#include <string>

#include "pipebound/io/study_deck.hpp"

namespace pipebound::app {

/// "3", or "[2, 4]".
std::string describe_interval(const random::Interval& interval);

/// What a deck was taken to mean, with its units converted and its defaults filled in.
std::string describe_study(const io::Deck& deck, io::Purpose purpose);

}  // namespace pipebound::app
