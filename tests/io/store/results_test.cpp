#include "pipebound/io/results.hpp"

#include <sys/resource.h>

#include <cmath>
#include <csignal>

#include "pipebound/io/input_error.hpp"
#include "pipebound/io/output_folder.hpp"
#include "pipebound/io/study_results.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace pipebound::io {
namespace {

Results sample_results() {
  Results results;
  results.command = "plan";
  results.seed = (std::uint64_t{1} << 62) + 1;
  results.program_version = "0.1.0";
  results.commit = "abc";
  results.summary = nlohmann::ordered_json::parse(R"({
    "total": 0.1, "mm/year": 2, "nothing": null, "none": [],
    "cases": [
      {"model": "b31g", "best": 1, "schedules": [{"times": [], "pf": {"value": 1e-300}},
                                                 {"times": [5, 10.5], "pf": {"value": 0.25}}]},
      {"model": "Süd", "best": null, "schedules": [{"times": [7], "pf": {"value": 0.5}}]}]})");
  results.text = "Inspect twice.\n";
  results.tables = {{"rows",
                     {"name", "rate, mm/y", "count", "count"},
                     {{"Süd", 0.1, 3, 4}, {"b", ResultCell(), -1, 5}}},
                    {"empty", {"a"}}};
  results.files = {{"fragment.toml", "a = 1\n"}};
  results.sources = {{"deck.toml", "[mission]\nyears = 25\n"}, {"other.toml", ""}};
  results.timing = {{"ranks", 2}};
  return results;
}

void check_is_sample(const Results& read) {
  const Results written = sample_results();
  CHECK(read.command == written.command);
  CHECK(read.seed == written.seed);
  CHECK(read.program_version == written.program_version);
  CHECK(read.commit == written.commit);
  CHECK(read.summary.dump() == written.summary.dump());
  CHECK(read.timing.dump() == written.timing.dump());
  CHECK(read.text == written.text);
  CHECK(read.tables == written.tables);
  CHECK(read.files == written.files);
  CHECK(read.sources == written.sources);
}

testing::Finished run_h5py(const testing::Scratch& scratch, const std::string& code) {
  return testing::Process({"/usr/bin/python3", "-c", "import h5py\n" + code}, scratch.path())
      .wait();
}

TEST_CASE("results.h5 gives back all that was put in") {
  const testing::Scratch scratch;
  check_is_sample(read_results(scratch.write("results.h5", to_hdf5(sample_results()))));
}

TEST_CASE("results of format 1 open") {
  check_is_sample(read_results(testing::source_file("tests/fixtures/results_v1.h5")));
}

TEST_CASE("h5py sees the summary as arrays with an axis for each list") {
  const testing::Scratch scratch;
  scratch.write("results.h5", to_hdf5(sample_results()));
  const auto python = run_h5py(scratch, R"(f = h5py.File("results.h5")
print(f.attrs["format_version"], f.attrs["seed"], f["deck"].asstr()[()].split()[0])
print(f["summary/cases/schedules/pf/value"][()].tolist())
print(f["summary/cases/schedules/times"][0, 1].tolist(), f["summary/mm%2Fyear"][()])
print(list(f["tables/rows"]), f["tables/rows/count"][()]))");
  CHECK(python.err.empty());
  CHECK(python.out ==
        "1 4611686018427387905 [mission]\n[[1e-300, 0.25], [0.5, nan]]\n[5.0, 10.5] 2\n"
        "['name', 'rate, mm%2Fy', 'count', 'count_2'] [ 3 -1]\n");
}

TEST_CASE("a file that is not readable results is refused by name") {
  const testing::Scratch scratch;
  const std::string whole = to_hdf5(sample_results());
  CHECK_THROWS_WITH(read_results(scratch / "no.h5"), mentions("no.h5: no such file"));
  CHECK_THROWS_AS(read_results(scratch.write("text.h5", "text")), InputError);
  CHECK_THROWS_WITH(read_results(scratch.write("cut.h5", whole.substr(0, whole.size() / 2))),
                    mentions("damaged"));
  scratch.write("later.h5", whole);
  run_h5py(scratch, "with h5py.File('later.h5', 'r+') as f: f.attrs['format_version'] = 99");
  CHECK_THROWS_WITH(read_results(scratch / "later.h5"), mentions("format 99 need a later"));
}

TEST_CASE("CSV keeps text as text and numbers exact") {
  ResultTable table{"t", {"=name", "value"}};
  table.add_row({"=1+1", -0.1});
  table.add_row({" @x", 1e-300});
  table.add_row({"-2+3", std::nan("")});
  table.add_row({"-2.5", std::optional<int>()});
  table.add_row({"a,\"b\"\nc", 7});
  CHECK(to_csv(table) ==
        "'=name,value\n'=1+1,-0.1\n' @x,1e-300\n'-2+3,\n-2.5,\n\"a,\"\"b\"\"\nc\",7\n");
  CHECK_THROWS_AS(table.add_row({1}), std::logic_error);
}

TEST_CASE("a long column of text comes back whole") {
  Results results;
  ResultTable& table = results.tables.emplace_back(ResultTable{"ids", {"id"}});
  for (int row = 0; row < 5000; ++row) table.add_row({std::string(row % 40 + 1, 'x')});
  const testing::Scratch scratch;
  const bool same = read_results(scratch.write("a.h5", to_hdf5(results))).tables == results.tables;
  CHECK(same);
}

TEST_CASE("only a status counts as a missed target") {
  CHECK(count_missed(Json::parse(R"({"name": "missed", "names": ["missed"], "a_status": "missed",
                                    "list": [{"status": "missed"}, {"status": "met"}]})")) == 2);
}

TEST_CASE("a second run moves the first one's files aside, and no others") {
  const testing::Scratch scratch;
  scratch.write("out/notes.txt", "mine");
  OutputFolder(scratch / "out").publish(sample_results());
  const std::string first = scratch.read("out/summary.json");

  Results second;
  second.sources = {{scratch / "out/fragment.toml", ""}};
  OutputFolder(scratch / "out").publish(second);
  CHECK(scratch.read("out/earlier/1/summary.json") == first);
  CHECK(exists(scratch / "out/earlier/1/rows.csv"));
  CHECK_FALSE(exists(scratch / "out/rows.csv"));
  CHECK(exists(scratch / "out/fragment.toml"));
  CHECK(scratch.read("out/notes.txt") == "mine");

  OutputFolder(scratch / "out").publish(second);
  check_is_sample(read_results(scratch / "out/earlier/1/results.h5"));
  CHECK(exists(scratch / "out/earlier/2/results.h5"));
}

TEST_CASE("an output folder takes one run at a time, and leaves nothing if unused") {
  const testing::Scratch scratch;
  {
    const OutputFolder first(scratch / "a/b");
    CHECK_THROWS_WITH(OutputFolder(scratch / "a/b"), mentions("another run"));
  }
  CHECK(is_empty(scratch.path()));
  CHECK_THROWS_AS(OutputFolder(scratch.write("file", "")), InputError);
}

TEST_CASE("a failed write leaves the earlier results as they were") {
  const testing::Scratch scratch;
  OutputFolder(scratch.path()).publish(sample_results());
  const auto count_files = [&] {
    return std::distance(std::filesystem::directory_iterator(scratch.path()), {});
  };
  const auto before = count_files();

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{1000, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  std::string message;
  setrlimit(RLIMIT_FSIZE, &small);
  try {
    OutputFolder(scratch.path()).publish(sample_results());
  } catch (const std::system_error& error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &usual);

  CHECK_THAT(message, mentions("results.h5: File too large"));
  CHECK(count_files() == before);
  check_is_sample(read_results(scratch / "results.h5"));
}

}  // namespace
}  // namespace pipebound::io
