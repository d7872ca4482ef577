// Every folder of tests/cases holds a deck.toml and the expected.json that its run must meet.
#include "support/catch.hpp"
#include "support/program.hpp"

// Hidden, because CTest runs each case as a test of its own: app_tests [case] -c NAME
TEST_CASE("reference cases hold", "[.][case]") {
  using namespace pipebound::testing;
  for (const auto& folder : std::filesystem::directory_iterator(source_file("tests/cases"))) {
    const std::string name = folder.path().filename();
    DYNAMIC_SECTION(name) {
      const auto faults = faults_of_case(name);
      CAPTURE(faults);
      CHECK(faults.empty());
    }
  }
}
