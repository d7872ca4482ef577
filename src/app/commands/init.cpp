#include <fmt/core.h>

#include <fstream>
#include <iterator>
#include <vector>

#include "app/run/copies.hpp"
#include "app/tools.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/output_folder.hpp"

namespace pipebound::app {
namespace {

std::vector<std::string> companions_of(const std::string& command) {
  if (command == "assess") return {"run2023.csv"};
  if (command == "growth") return {"run2016.csv", "run2023.csv"};
  if (command == "match") return {"ili2017.csv", "ili2024.csv"};
  if (command == "calibrate") return {"burst_tests.csv", "digs.csv"};
  if (command == "fleet") return {"lines.csv", "line.toml"};
  return {};
}

bool file_holds(const std::filesystem::path& file, std::string_view text) {
  std::error_code error;
  if (file_size(file, error) != text.size()) return false;
  std::ifstream stream(file, std::ios::binary);
  return std::string(std::istreambuf_iterator<char>(stream), {}) == text;
}

std::string write_starter_files(const std::string& command, const std::filesystem::path& deck) {
  std::error_code error;
  const std::filesystem::path folder = deck.parent_path();
  std::vector<std::pair<std::filesystem::path, std::string_view>> files{
      {deck, starter_files().at(command + ".toml")}};
  for (const std::string& name : companions_of(command)) {
    const auto file = folder / ("example_" + name);
    if (file == deck) throw io::InputError(file.string() + ": the deck reads a file of this name");
    if (!file_holds(file, starter_files().at(name)))
      files.emplace_back(file, starter_files().at(name));
  }
  for (const auto& [file, text] : files) {
    if (exists(symlink_status(file, error)))
      throw io::InputError(file.string() + ": this exists already, so nothing was written");
  }

  std::string said;
  for (const auto& [file, text] : files) {
    io::write_whole_file(file, text);
    said += "Wrote " + file.string() + '\n';
  }
  return said + fmt::format("Edit the deck, then run: pipebound {} {}\n", command, deck.string());
}

}  // namespace

std::string write_starter(const std::string& command, std::filesystem::path deck) {
  std::error_code error;
  if (!deck.has_filename() || is_directory(deck, error)) deck /= command + ".toml";
  const std::filesystem::path folder = deck.has_parent_path() ? deck.parent_path() : ".";
  std::string said = left_to_another_copy(folder) + '\n';
  write_once(folder, fmt::format("init {} {}", command, deck.string()),
             [&](const io::OutputFolder& /*held*/) { said = write_starter_files(command, deck); });
  return said;
}

}  // namespace pipebound::app
