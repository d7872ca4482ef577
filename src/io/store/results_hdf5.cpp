// The layout of results.h5, as docs/results.md describes it.
#include <fmt/format.h>

#include <limits>

#include "io/store/hdf5.hpp"
#include "io/store/json_arrays.hpp"
#include "io/summary/json_values.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

constexpr const char* results_format_name = "pipebound results";

void store_text(const hdf5::Group& group, const std::string& name, const std::string& text) {
  group.add_dataset(name, hdf5::Cells(1, text), {});
}

void store_table(const hdf5::Group& tables, const ResultTable& table) {
  const hdf5::Group group = tables.add_group(table.name);
  group.set_attribute("name", table.name);
  group.set_attribute("columns", {table.columns.begin(), table.columns.end()},
                      {table.columns.size()});
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    hdf5::Cells cells;
    cells.reserve(table.rows.size());
    for (const auto& row : table.rows) cells.push_back(row.at(column));
    group.add_dataset(table.columns[column], cells, {cells.size()});
  }
}

ResultTable load_table(const hdf5::Group& group) {
  ResultTable table{group.attribute("name").at(0).text(), {}};
  for (const auto& column : group.attribute("columns")) table.columns.push_back(column.text());
  for (const std::string& member : group.members()) {
    hdf5::Cells cells = group.dataset(member);
    table.rows.resize(cells.size());
    for (std::size_t row = 0; row < cells.size(); ++row) {
      table.rows[row].push_back(std::move(cells[row]));
    }
  }
  return table;
}

void store_text_files(const hdf5::Group& group, const std::vector<TextFile>& files) {
  hdf5::Cells names;
  hdf5::Cells texts;
  for (const TextFile& file : files) {
    names.emplace_back(file.name);
    texts.emplace_back(file.text);
  }
  group.add_dataset("name", names, {files.size()});
  group.add_dataset("text", texts, {files.size()});
}

std::vector<TextFile> load_text_files(const hdf5::Group& group) {
  const hdf5::Cells names = group.dataset("name");
  const hdf5::Cells texts = group.dataset("text");
  std::vector<TextFile> files;
  for (std::size_t i = 0; i < names.size(); ++i) {
    files.push_back({names[i].text(), texts.at(i).text()});
  }
  return files;
}

Results load_results(const hdf5::Group& root) {
  const auto attribute = [&](const char* name) { return root.attribute(name).at(0); };
  const auto text = [&](const char* name) { return root.dataset(name).at(0).text(); };
  Results results;
  results.command = attribute("command").text();
  results.seed = static_cast<std::uint64_t>(std::get<std::int64_t>(attribute("seed").value));
  results.program_version = attribute("program_version").text();
  results.commit = attribute("commit").text();
  results.summary = nlohmann::ordered_json::parse(text("summary_json"));
  results.timing = nlohmann::ordered_json::parse(text("timing_json"));
  results.text = text("text");
  const hdf5::Group tables = root.group("tables");
  for (const auto& name : tables.members())
    results.tables.push_back(load_table(tables.group(name)));
  results.files = load_text_files(root.group("files"));
  results.sources = load_text_files(root.group("sources"));
  return results;
}

}  // namespace

std::string to_hdf5(const Results& results) {
  const hdf5::Group root = hdf5::Group::create_in_memory();
  root.set_attribute("format", results_format_name);
  root.set_attribute("format_version", results_format_version);
  root.set_attribute("program_version", results.program_version);
  root.set_attribute("commit", results.commit);
  root.set_attribute("command", results.command);
  root.set_attribute("seed", results.seed);

  store_text(root, "deck", results.sources.empty() ? "" : results.sources.front().text);
  store_text_files(root.add_group("sources"), results.sources);
  store_as_arrays(root.add_group("summary"), results.summary);
  store_text(root, "summary_json", json_text(results.summary));
  const hdf5::Group tables = root.add_group("tables");
  for (const ResultTable& table : results.tables) store_table(tables, table);
  store_text_files(root.add_group("files"), results.files);
  store_text(root, "text", results.text);
  store_text(root, "timing_json", json_text(results.timing));
  return root.image();
}

Results read_results(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) throw InputError(file.string() + ": no such file");
  // HDF5 would lock a file that it opened itself, and fail where the file system has no locks.
  std::string image = read_bytes(file, std::numeric_limits<std::ptrdiff_t>::max());
  std::int64_t version = 0;
  try {
    const hdf5::Group root = hdf5::Group::open_image(std::move(image));
    if (root.attribute("format").at(0).text() == results_format_name) {
      version = std::get<std::int64_t>(root.attribute("format_version").at(0).value);
    }
    if (version >= 1 && version <= results_format_version) return load_results(root);
  } catch (const std::exception&) {
    version = 0;
  }
  if (version > results_format_version) {
    throw InputError(fmt::format("{}: results of format {} need a later pipebound; this reads {}",
                                 file.string(), version, results_format_version));
  }
  throw InputError(file.string() + ": not a pipebound results file, or a damaged one");
}

}  // namespace pipebound::io
