// `report`, `init` and `check`. Each returns what it has to tell the user, or throws
// io::InputError.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace pipebound::app {

class Progress;

/// `place` is a results.h5 or its folder.
std::string redraw_report(const std::filesystem::path& place);

/// Writes the deck, by default as COMMAND.toml, and beside it the files that it reads.
std::string write_starter(const std::string& command, std::filesystem::path deck);

/// With no command, the deck's tables say which it is for.
std::string check_deck(std::string command, const std::filesystem::path& file, Progress& progress);

/// A file of src/app/starters, or a listing of inputs/line7, as it was when this was built.
std::string_view starter_file(std::string_view name);

}  // namespace pipebound::app
