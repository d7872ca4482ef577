#include "pipebound/io/report.hpp"

#include "app/tools.hpp"
#include "pipebound/io/output_folder.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::app {

std::string redraw_report(const std::filesystem::path& place) {
  std::error_code ignored;
  const auto source = is_regular_file(place, ignored) ? place : place / "results.h5";
  const io::Results results = io::read_results(source);
  const std::filesystem::path folder = source.parent_path();
  const io::OutputFolder held(folder.empty() ? "." : folder);
  const auto file = folder / io::report_file_name;
  io::write_whole_file(file, io::report_html(results));
  return "Wrote " + file.string() + '\n';
}

}  // namespace pipebound::app
