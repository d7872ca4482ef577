#include <sstream>

#include "app/terminal/text_table.hpp"
#include "pipebound/app/progress.hpp"
#include "support/catch.hpp"

namespace pipebound::app {
namespace {

std::string progress_shown(Progress::Style style) {
  std::ostringstream stream;
  Progress progress(stream, style);
  for (std::size_t done = 0; done <= 1000; ++done) progress.step("Bounds", done, 1000);
  progress.warn("mind");
  return stream.str();
}

TEST_CASE("progress suits where it goes") {
  CHECK(progress_shown(Progress::Style::quiet) == "warning: mind\n");
  CHECK_THAT(progress_shown(Progress::Style::live), mentions("\r\033[KBounds: 0 of 1000 tasks\r"));
  CHECK_THAT(progress_shown(Progress::Style::log),
             mentions("Bounds: 1000 of 1000 tasks in ") && !mentions("\r"));
}

TEST_CASE("a text table sets numbers right and words left") {
  TextTable table({"line", "cost", "note"});
  table.add_row({"Süd\n1", "0.5", "best"});
  table.add_row({"A", "-12.25"});
  CHECK(table.text() ==
        "line     cost  note\n"
        "-----  ------  ----\n"
        "Süd 1     0.5  best\n"
        "A      -12.25\n");
}

}  // namespace
}  // namespace pipebound::app
