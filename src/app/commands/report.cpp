#include "pipebound/io/report.hpp"

#include "app/run/copies.hpp"
#include "app/tools.hpp"
#include "pipebound/io/output_folder.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::app {

std::string redraw_report(const std::filesystem::path& place) {
  std::error_code ignored;
  const auto source = is_regular_file(place, ignored) ? place : place / "results.h5";
  const io::Results results = io::read_results(source);
  const auto file = source.parent_path() / io::report_file_name;
  const std::filesystem::path folder = source.has_parent_path() ? source.parent_path() : ".";
  const bool has_written =
      write_once(folder, "report " + version_of(source), [&](const io::OutputFolder& /*held*/) {
        io::write_whole_file(file, io::report_html(results));
      });
  return (has_written ? "Wrote " + file.string() : left_to_another_copy(folder)) + '\n';
}

}  // namespace pipebound::app
