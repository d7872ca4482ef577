#include "pipebound/parallel/journal.hpp"

#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace pipebound::parallel {
namespace {

const KeptResults journal_sample = {
    {digest("a"), "first"}, {digest("b"), ""}, {digest("c"), Bytes("\0\n\xff", 3)}};

std::string sample_journal_bytes() {
  const testing::Scratch scratch;
  JournalWriter writer(scratch / "journal", "header");
  for (const char* name : {"a", "b", "c"})
    writer.add(digest(name), journal_sample.at(digest(name)));
  writer.finish();
  return scratch.read("journal");
}

bool is_part_of_sample(const KeptResults& results) {
  return std::all_of(results.begin(), results.end(), [](const auto& entry) {
    return journal_sample.contains(entry.first) && journal_sample.at(entry.first) == entry.second;
  });
}

TEST_CASE("a journal gives back what was put in") {
  const testing::Scratch scratch;
  const auto contents = read_journal(scratch.write("journal", sample_journal_bytes()));
  CHECK(contents.header == "header");
  CHECK(contents.results == journal_sample);
  CHECK(contents.finished);
  CHECK(contents.damaged_bytes == 0);
}

TEST_CASE("a journal cut at any byte keeps its whole records and can go on") {
  const testing::Scratch scratch;
  const std::string whole = sample_journal_bytes();
  std::size_t kept = 0;
  for (std::size_t length = 0; length < whole.size(); ++length) {
    CAPTURE(length);
    const auto file = scratch.write("journal", whole.substr(0, length));
    const auto cut = read_journal(file);
    REQUIRE(is_part_of_sample(cut.results));
    REQUIRE(cut.results.size() >= kept);
    REQUIRE_FALSE(cut.finished);
    kept = cut.results.size();
    if (cut.header.empty()) continue;
    JournalWriter(file, cut).add(digest("d"), "more");
    REQUIRE(read_journal(file).results.size() == kept + 1);
  }
  CHECK(kept == journal_sample.size());
}

TEST_CASE("a journal with any byte changed gives no wrong result") {
  const testing::Scratch scratch;
  const std::string whole = sample_journal_bytes();
  for (std::size_t place = 0; place < whole.size(); ++place) {
    CAPTURE(place);
    std::string damaged = whole;
    damaged[place] = static_cast<char>(damaged[place] ^ 0x40);
    const auto contents = read_journal(scratch.write("journal", damaged));
    REQUIRE(is_part_of_sample(contents.results));
    REQUIRE(contents.damaged_bytes > 0);
    REQUIRE_FALSE(contents.finished);
  }
}

TEST_CASE("a journal of a later format is refused") {
  const testing::Scratch scratch;
  CHECK_THROWS_WITH(read_journal(scratch.write("journal", "pipebound checkpoint 99\n")),
                    mentions("format 99 needs a later pipebound"));
}

}  // namespace
}  // namespace pipebound::parallel
