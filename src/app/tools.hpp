// `report`, `init` and `check`. Each returns what it has to tell the user, or throws
// io::InputError.
#pragma once

#include <filesystem>
#include <map>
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

/// The files of src/app/starters and the example listings by name, as they were when this was
/// built.
const std::map<std::string_view, std::string_view>& starter_files();

}  // namespace pipebound::app
