#include "pipebound/io/tally.hpp"

#include <nlohmann/json.hpp>
#include <random>

#include "io/listing_samples.hpp"
#include "support/catch.hpp"

using namespace pipebound::io;
using namespace listing_samples;

namespace {

std::vector<std::size_t> rows_used(const Tally& tally) {
  std::vector<std::size_t> rows;
  for (const auto& feature : tally.features) rows.push_back(feature.row);
  return rows;
}

std::string mutated(std::string bytes, std::mt19937& random) {
  const std::string telling = "\"',;\n\t.:%[]()<>=-e09 \xFF";
  for (auto changes = 1 + random() % 3; changes > 0; --changes) {
    const std::size_t at = random() % bytes.size();
    const std::size_t removed = random() % 4;
    bytes.replace(at, removed, 1, telling[random() % telling.size()]);
  }
  return bytes;
}

}  // namespace

TEST_CASE("a listing gives the same features however it was saved") {
  const std::string bytes = GENERATE(
      as<std::string>{}, plain_csv,
      "Line 7, run 2\r\n\r\nLOG DIST. (M);EVENT;DEPTH (%);LENGTH (MM);WT (MM);O'CLOCK\r\n"
      "1.234,5;metal loss;12;33,5;7,1;3:30\r\n;;;;;\r\n3.456,125;CORR;25;1.040;7,1;11:00\r\n",
      "sep=|\nDistance|Type|Depth|Length|Wall|Clock\nkm||%|[cm]|mm|\n"
      "1.2345|Pit|12|3.35|7.1|3.5\n3.456125|Corrosion|25|104|7.1|11\n",
      "Odometer_m\tMaxDepth_mm\tFeatureLength_mm\tWallThickness_mm\tOrientation_deg\n"
      "1234.5\t0.852\t33.5\t7.1\t105\n3456.125\t1.775\t1040\t7.1\t330\n",
      "chainage,depth,length,wall,clock\n"
      "1234.5 m,12%,33.5mm,7.1 mm,3:30 PM\n\"3,456.125 m\",25 %,1.04 m,7.1 mm,11:00:00\n");
  const Tally tally = tally_of(bytes);
  REQUIRE(tally.features.size() == 2);
  const auto& last = tally.features[1];
  CHECK_THAT(tally.features[0].depth.value_or(0), WithinRel(0.852, 1e-12));
  CHECK_THAT(tally.features[0].clock.value_or(0), WithinRel(105, 1e-12));
  CHECK_THAT(last.distance.value_or(0), WithinRel(3456.125, 1e-12));
  CHECK_THAT(last.relative_depth.value_or(0), WithinRel(0.25, 1e-12));
  CHECK_THAT(last.length.value_or(0), WithinRel(1040, 1e-12));
  CHECK_THAT(last.wall.value_or(0), WithinRel(7.1, 1e-12));
}

TEST_CASE("a vendor's near-miss columns are passed over, and every row is accounted for") {
  const Tally tally = tally_of(
      "Joint Length [ft],Event Description,Dent Depth [%],\"Metal Loss Depth \n[in]\","
      "Metal Loss Depth [%],Depth + Tolerance [%],Length [in],t [in],SMYS [PSI],ID/OD,"
      "Pipe Diameter (O.D.) [in.]\n"
      "40,Girth Weld,,,,,,0.5,65000,,24\n"
      ",Metal Loss,,0.07,15,30,2,,,External,\n"
      ",metal loss-manufacturing anomaly,,0.1,20,35,2,,,External,\n");
  REQUIRE(rows_used(tally) == std::vector<std::size_t>{3});
  CHECK_THAT(tally.features[0].depth.value_or(0), WithinRel(0.15 * 12.7, 1e-12));
  CHECK_THAT(tally.features[0].length.value_or(0), WithinRel(50.8, 1e-12));
  CHECK_THAT(tally.features[0].diameter.value_or(0), WithinRel(609.6, 1e-12));
  CHECK_THAT(tally.features[0].yield_strength.value_or(0), WithinRel(448.159, 1e-5));
  CHECK_THAT(describe(tally), mentions("1 of 3 rows used") &&
                                  mentions("1 left out: manufacturing anomaly (first at row 4)") &&
                                  mentions("wall taken from the weld upstream"));
  CHECK(nlohmann::json(tally)["features"] == 1);
}

TEST_CASE("the deck names what the reader cannot know") {
  const Tally tally = tally_of("a,Tiefe2,Art,Wall [mm]\n40,0.3,MV,oops\n41,0.5,Riss,\n", R"(
      columns = { depth = "tiefe2", length = 1, event = "Art", wall = false }
      units = { depth = "fraction", length = "in" }
      events = { metal_loss = "mv", other = ["Riss"] })");
  REQUIRE(tally.features.size() == 1);
  CHECK(tally.features[0].relative_depth == 0.3);
  CHECK(tally.features[0].length == 1016.0);
  CHECK_FALSE(tally.features[0].wall);
}

TEST_CASE("an ambiguous or faulty listing is an error that names the cause") {
  const auto [bytes, cause] = GENERATE(table<std::string, std::string>(
      {{"", "is empty"},
       {"a,b\n1,2\n", "no depth column"},
       {"depth [%]\n", "no metal-loss row"},
       {"depth\n12\n", "the unit of \"depth\" is not known"},
       {"depth [%]\n0.12\n0.3\n", "no depth is above 1.25"},
       {"depth [%],peak depth [%]\n12,14\n", "depth is ambiguous"},
       {"depth [%]\n12\nca. 10\n", "row 3, column A: the depth \"ca. 10\""},
       {"depth [%]\n12\n-3\n", "is negative"},
       {"depth [%]\n12\n3 mm\n", "is not a number in %"},
       {"depth [%],length [mm]\n12,30\n14,\n", "skip_incomplete"},
       {"depth [%],length [mm],note\n12,30,\n14,5,30,\n", "this row has 4 fields"},
       {"depth [mm],wall [in]\n30,0.344\n", "far deeper than the wall"},
       {"depth [%],wall [mm]\n30,0\n", "must be above 0"},
       {"depth [%],event\n30,Blister\n", "events.metal_loss = [\"Blister\"]"}}));
  CHECK_THROWS_WITH(tally_of(bytes), mentions(cause));
}

TEST_CASE("incomplete rows are left out only on request") {
  const Tally tally =
      tally_of("depth [%],length [mm]\n12,30\nn/a,4\ndeep,5\n", "skip_incomplete = true");
  CHECK(tally.features.size() == 1);
  CHECK_THAT(describe(tally), mentions("2 left out: incomplete metal loss"));
}

TEST_CASE("a cluster counts once") {
  using Rows = std::vector<std::size_t>;
  const std::string header = "distance [m],event,depth [%],length [mm],clock,cluster id\n";
  CHECK(rows_used(tally_of(header + "1,Cluster,30,100,,7\n1.05,ML,30,20,,7\n6,ML,10,20,,8\n")) ==
        Rows{2, 4});
  CHECK(rows_used(tally_of(header + "1,Cluster,30,100,,\n1.05,Cluster member,30,20,,\n")) ==
        Rows{2});
  const std::string boxed = header + "1,Cluster,30,100,6:00,\n1,ML,20,20,6:10,\n";
  CHECK(rows_used(tally_of(boxed + "1.08,ML,30,20,5:50,\n1.05,ML,9,9,12:00,\n")) == Rows{2, 5});
  CHECK(rows_used(tally_of(boxed + "1.08,ML,12,20,5:50,\n")) == Rows{2, 3, 4});
}

TEST_CASE("features wholly under a sleeve are left out on request") {
  const std::string open =
      "distance [m],event,depth [%],length [mm]\n9,ML,20,30\n10,Area Start Sleeve,,\n"
      "10.5,ML,60,30\n10.99,ML,20,30\n";
  const std::string closed = open + "11,Area End Sleeve,,\n";
  CHECK_THAT(describe(tally_of(closed)), mentions("1 feature: under a sleeve, and used"));
  CHECK(rows_used(tally_of(closed, "skip_sleeved = true")) == std::vector<std::size_t>{2, 5});
  CHECK_THROWS_WITH(tally_of(open, "skip_sleeved = true"), mentions("lacks its start or its end"));
}

TEST_CASE("damaged files give sound features or an input error, and nothing else") {
  std::mt19937 random(GENERATE(1U, 2U));
  const Parts parts = workbook_parts({{"s", sheet_rows}});
  const std::string workbook = zipped(parts, ZIP_CM_STORE);
  const std::string keys = "columns = { depth = 'Depth' }\nskip_sleeved = true\n[units]\n";
  int refused = 0;
  const auto attempt = [&](const std::string& bytes, const std::string& deck) {
    try {
      for (const auto& feature : tally_of(bytes, deck).features) {
        REQUIRE(feature.depth.value_or(feature.relative_depth.value_or(-1)) >= 0);
      }
    } catch (const InputError&) {
      ++refused;
    }
  };
  constexpr int rounds = 400;
  for (int round = 0; round < rounds; ++round) {
    Parts damaged = parts;
    std::string& part = std::next(damaged.begin(), round % std::ssize(parts))->second;
    part = mutated(part, random);
    attempt(zipped(damaged, ZIP_CM_STORE), "");
    attempt(mutated(workbook, random), "");
    attempt(mutated(plain_csv, random), "");
    attempt(plain_csv, mutated(keys, random));
  }
  CHECK(refused > rounds);
  CHECK(refused < 4 * rounds);
}

TEST_CASE("a spreadsheet's rows of totals are no features") {
  const Tally tally = tally_of("id,depth [%]\n1,20\n2,30\nAverage:,25\nTOTAL,50\n");
  CHECK(tally.features.size() == 2);
  CHECK_THAT(describe(tally), mentions("2 left out: total or average"));
}
