// Listings as vendors and spreadsheets make them. Doubt must never make the answer safer.
#include "io/dig_lists.hpp"
#include "io/listing_samples.hpp"
#include "support/catch.hpp"

using namespace dig_lists;

namespace {

const std::string by_event = "Event,Wall (mm),Depth (%),Length (mm)\n";
const std::string by_distance = "Distance (m)," + by_event;

std::string text_cell(const std::string& text) { return "<c t='str'><v>" + text + "</v></c>"; }
std::string number_cell(double value) { return fmt::format("<c><v>{}</v></c>", value); }

std::string workbook_of(const std::string& rows, const std::string& settings = "") {
  auto parts = listing_samples::workbook_parts({{"s", rows}});
  parts["xl/workbook.xml"].insert(std::string("<workbook>").size(), settings);
  return listing_samples::zipped(parts);
}

}  // namespace

TEST_CASE("a deep defect is read right in each layout and spelling") {
  const std::string listing = GENERATE(
      as<std::string>{}, "Event,Wall (mm),Depth (%),,Length (mm)\n,,Mean,Max,\nML,10,35,70,300\n",
      "Event,Wall,Depth,Depth,Length\n,,Avg.,Peak,\n,mm,%,%,mm\nML,10,35,70,300\n",
      "Line 7\n,Joint,,Dent,Metal loss,\nEvent,Length (m),WT (mm),Depth (%),Depth (%),Length "
      "(mm)\nML,12,10,2,70,300\n",
      "Event,Wall (mm),Dimensions,\n,,Depth (%),Length (mm)\nML,10,70,300\n",
      "Event,Wall,Peak,Axial\n,thickness,depth,length\n,[mm],[%],[mm]\nML,10,70,300\n",
      "Feature type,Nominal thickness [mm],Depth / height [%.D or mm],Mean depth [%.t or mm],Max. "
      "depth [%.t or mm],Length [mm]\nCORR,10,,32,70,300\n",
      "event / comment,wt nom [mm],Depth_x000A_[%],length "
      "[mm]\nMELO-CORR,10,70,300\nMELO-MIAN,10,20,20\n",
      "feature_type,wt_mm,axial_length_mm,depth_pct_wt\nMetal loss,10,300,70\n",
      "Event,Wall (mm),Remaining wall (mm),Length (mm)\nML,10,3,300\n",
      "Event,Wall (mm),Depth (%),Min. remaining wall (mm),Length (mm)\nML,10,30,3,300\n",
      "Event,Wall (mm),Depth (%),Depth (mm),Length (mm)\nML,10,,7,300\n",
      "Event,Nominal WT (mm),Local WT (mm),Depth (%),Length (mm)\nML,12.7,10,70,300\n",
      "ТИП;ТОЛЩИНА, мм;ГЛУБИНА, %;ДЛИНА, мм\n1;2;3;4\nКОРРОЗИЯ;10,0;70;300\n",
      "特征类型,壁厚（毫米）,深度（％）,长度（毫米）\n外部腐蚀,10,70,300\n",
      "Tiefe [%];L\xE4nge [mm];Wanddicke [mm]\n70;300;10,0\n",
      "\xC3\xEB\xF3\xE1\xE8\xED\xE0, %;\xC4\xEB\xE8\xED\xE0, \xEC\xEC;WT, mm\n70;300;10\n",
      by_event + "ML,10,60-70,<300\nML,10,<10,25\nML,10,10% – 19%,25\n",
      by_event + "ML,10,30,50\n\nEvent,Length (cm),Wall (cm),Depth (%)\nML,30,1,70\n",
      by_event +
          "ML,10,70,300\nID,Event,Wall (mm),Depth (%),Length (mm),Clock\n1,ML,10,30,50,3:00\n",
      by_event + "Corrosion at Mill Creek,10,70,300\n",
      by_event + "Metal loss near manufacturing plant,10,70,300\n",
      by_event + "Metal loss (possibly mill anomaly),10,70,300\n",
      by_event + "Grinding with corrosion,10,70,300\n",
      by_event + "Corrosion (no cracks found),10,70,300\n",
      "Event,Wall (mm),Depth (%),Length (mm),Remarks\nWeld anomaly,10,70,300,pitting\n",
      by_distance + "0,Weld,10,,\n12,Weld,12.7,,\n5,ML,,70,300\n",
      by_distance + "24,Weld,20,,\n15,ML,,70,300\n13,Tee,25,,\n12,Weld,10,,\n",
      "Joint," + by_event + "10,Weld,10,,\n20,Weld,12.7,,\n10,ML,,70,300\n",
      by_event + "Weld,12.7,,\nML,10,20,40\n,,70,300\n",
      "Cluster ID," + by_distance + "1,3,Cluster,10,75,40\n1,800,ML,10,70,300\n",
      "Cluster ID," + by_distance + "1,3,Cluster,10,25,300\n1,3,ML,10,70,300\n");
  CAPTURE(listing);
  const Assessed found = assess_listing(listing);
  CHECK_THAT(found.highest_erf(), WithinRel(x52_erf(10, 0.7, 300), 1e-6));
  CHECK(found.count("repair_now") == 1);
}

TEST_CASE("what cannot be read right is refused with its cause") {
  const auto [listing, cause] = GENERATE(table<std::string, std::string>(
      {{by_distance + "0,Weld,12.7,,\n12,Weld,6.4*,,\n15,ML,,45,150\n", "\"6.4*\""},
       {by_distance + "0,Weld,12.7,,\n12,Weld,unknown,,\n15,ML,,45,150\n", "row 4 needs it"},
       {by_event + "ML,10,0.7,300\nDent,10,2.1,100\nDent with metal loss,10,3,9\n", "fraction"},
       {by_event + "ML,10,30,50\n,in,,in\nML,0.375,70,12\n", "the unit changes"},
       {by_event + "ML,10,=B2-3,300\n", "formula"},
       {by_event + "ML,10,0,300\nML,10,0,40\n", "never calculated"},
       {by_event + "ML,10,70,>100\n", "is not a number"},
       {by_event + "ML,0.375,70,12\n", "\"0.375 in\" would make sense"},
       {by_event + "Anomaly near weld,10,45,100\n", "may or may not be metal loss"},
       {"Event,Wall (mm),Depth (%),,Length (mm)\n,,Mean,Min,\nML,10,35,20,300\n",
        "no depth column"},
       {"a,b,c\n10,Metal loss,OD\n", "no depth column was recognised in row 1"},
       {"10,Metal loss,70\n10,Metal loss,20\n", "no row above the numbers is a header"},
       {"Event;Wall (mm);Depth (%);Length (mm)\nML;10;70;1.040\nBend;10;;2.5\n", "ambiguous"}}));
  CAPTURE(listing);
  CHECK_THROWS_WITH(assess_listing(listing), mentions(cause));
}

TEST_CASE("cracks, gouges and dents are never acceptable, and always named") {
  const std::string event =
      GENERATE("Stress corrosion cracking", "Crack cluster", "GOCL", "Dent with metal loss", "SCC",
               "Spannungsrisskorrosion", "Seam weld dent", "Corrosion in gouge", "Трещина");
  CAPTURE(event);
  const Assessed found =
      assess_listing(by_event + "Corrosion,10,20,40\n" + event + ",10,15,40\n",
                     GENERATE("", "events.other = 'SCC'", "events.metal_loss = 'SCC'"));
  CHECK(found.count("acceptable") == 1);
  CHECK_THAT(found.warnings, mentions("row 3: a crack, gouge or dent"));
  CHECK(found.summary["tally"]["outside_codes"][0]["event"] == event);
}

TEST_CASE("a dent's metal loss is still assessed, and a comment can reveal a crack") {
  const Assessed dent = assess_listing(by_event + "Dent with metal loss,10,70,300\n");
  CHECK(dent.count("outside_codes") == 1);
  CHECK_THAT(dent.highest_erf(), WithinRel(x52_erf(10, 0.7, 300), 1e-6));
  const std::string header = GENERATE("Event,Comment", "Event,Description", "A,B");
  CHECK(assess_listing(header + ",Wall (mm),Depth (%),Length (mm)\nML,crack-like,10,20,30\n")
            .count("outside_codes") == 1);
}

TEST_CASE("a row that is left out but due for repair is named") {
  const Assessed found = assess_listing(by_event +
                                            "ML,10,25,40\nMill "
                                            "anomaly,10,85,30\nGWAN,10,70,300\nGrinding,10,20,"
                                            "30\nML,10,60,\nML,10,10,\nML,10,n/a,40\n",
                                        "skip_incomplete = true");
  std::vector<int> rows;
  for (const auto& entry : found.summary["tally"]["past_criterion"]) rows.push_back(entry["row"]);
  CHECK(rows == std::vector{3, 4, 6, 8});
  CHECK_THAT(
      found.warnings,
      mentions("row 3: left out as \"manufacturing anomaly\", but would be past") &&
          mentions("row 8: left out as \"incomplete metal loss\", but has no readable depth"));
  CHECK_THAT(to_csv(found.tables.back()),
             mentions(",1,,left_out,header,\n,2,ML,used,metal loss,\n") &&
                 mentions(",4,GWAN,left_out,weld "
                          "anomaly,past_criterion\n,5,Grinding,left_out,manufacturing anomaly,\n"));
}

TEST_CASE("skip_incomplete leaves out no row for a fault of another kind") {
  const std::string row = GENERATE("x,ML,10,70,300\n", "1,ML,10,-70,300\n", "1,ML,0.4,70,300\n");
  CHECK_THROWS_WITH(assess_listing(by_distance + "0,ML,10,20,30\n" + row, "skip_incomplete = true"),
                    mentions("row 3"));
}

TEST_CASE("a cautious reading comes with a warning") {
  const auto [listing, warning] = GENERATE(table<std::string, std::string>(
      {{"Wall (mm),Depth (%),Length (mm)\n10,20,30\n", "there is no event column"},
       {by_event + "ML,10,20,30\nML,10,0.7,300\n", "row 3: the depth is under 1%"},
       {by_event + "ML,10,20,0.3\n", "the length is unlikely"},
       {by_event + "ML,7,20,30\nML,12,20,30\nML,,20,30\n", "the most severe in the listing"},
       {by_event + "Weld,7,,\nWeld,12,,\nML,,20,30\n", "only if the rows are in order"},
       {by_distance + "0,Weld,7,,\n9,Weld,12,,\n20,Weld,,,\n21,ML,,20,30\n", "an earlier joint"},
       {"SMYS," + by_event + "42000,ML,10,20,30\n", "\"SMYS\" has no unit and was not used"},
       {"Depth (%),Count\n80,1\n" + by_event + "ML,10,20,30\n", "row 1: a table starts here"}}));
  CAPTURE(listing);
  CHECK_THAT(assess_listing(listing).warnings, mentions(warning));
}

TEST_CASE("a clean listing gets no warning, and its unused columns are named") {
  const Assessed found =
      assess_listing("Elevation (m)," + by_distance + "5,0,Weld,10,,\n5,1,ML,,20,30\n");
  CHECK(found.warnings.empty());
  CHECK(found.summary["tally"]["unused_columns"][0]["header"] == "Elevation (m)");
}

TEST_CASE("a depth in % stays that share of a wall that the deck overrides") {
  const Assessed found = assess_listing(by_event + "ML,7.1,82,100\n", "", "wall = 12.7");
  CHECK(found.count("outside_range") == 1);
  CHECK_THAT(found.warnings,
             mentions("variables.wall of 12.7 mm overrides the listing's wall of 7.1"));
  CHECK(assess_listing(by_event + "ML,9.5,20,30\n", "", "wall = '0.375 in'").warnings.empty());
  CHECK_THAT(assess_listing(by_event + "ML,10,20,30\n", "units.length = 'in'").warnings,
             mentions("overrides the unit"));
  CHECK_THAT(
      assess_listing("Event,RWT (mm),Length (mm)\nML,3,300\n", "", "wall = 10").highest_erf(),
      WithinRel(x52_erf(10, 0.7, 300), 1e-6));
}

TEST_CASE("an open class of depth reaches through the wall") {
  CHECK(assess_listing(by_event + "ML,10,>80,30\nML,10,80+,30\nML,10,≥ 60%,30\n").count("failed") ==
        3);
}

TEST_CASE("a summary row is known by its label or by its numbers") {
  const std::string rows = "ID,Wall (mm),Depth (%),Length (mm)\n1,10,25,40\n2,10,35,100\n";
  const std::string last = GENERATE("Mittelwert,10,30,70", "ИТОГО:,20,60,140", "Keskiarvo,10,30,70",
                                    "Max depth,10,35,100");
  CHECK(assess_listing(rows + last).summary["defects"] == 2);
  CHECK(assess_listing(rows + "River,10,70,300").summary["defects"] == 3);
  CHECK_THAT(assess_listing(rows + "Max,10,70,300").warnings,
             mentions("row 4: left out as \"total"));
}

TEST_CASE("stations and clock positions are read in the trade's spellings") {
  const auto [cells, distance, clock] = GENERATE(
      table<std::string, double, double>({{"Station (ft),Clock\n12+34.5,4.30", 376.2756, 135},
                                          {"Station,Clock\nSTA 12+34,04:30:00.000", 376.1232, 135},
                                          {"Chainage,Clock\nKP 1+234.5,4h30", 1234.5, 135},
                                          {"Chainage (km),Clock (hh:mm)\n1+234,4.3", 1234, 135},
                                          {"Distance (m),Clock\n1.5E+02,4.75", 150, 142.5}}));
  std::string listing = "Wall (mm),Depth (%),Length (mm)," + cells;
  listing.insert(listing.find('\n') + 1, "10,20,30,");
  const auto dig = assess_listing(listing).summary["dig_list"][0];
  CHECK_THAT(dig["distance"].get<double>(), WithinRel(distance, 1e-9));
  CHECK_THAT(dig["clock"].get<double>(), WithinRel(clock, 1e-9));
}

TEST_CASE("a workbook's merged cells fill their rows, and formulas must have results") {
  const std::string header = "<row>" + text_cell("Wall (mm)") + text_cell("Depth (%)") +
                             text_cell("Length (mm)") + "</row>";
  const auto row = [](const std::string& wall, const std::string& depth) {
    return "<row>" + wall + depth + number_cell(300) + "</row>";
  };
  const std::string merged = header + row(number_cell(7), number_cell(10)) +
                             row(number_cell(10), number_cell(20)) + row("<c/>", number_cell(70)) +
                             "<mergeCell ref='A3:A4'/>";
  CHECK_THAT(assess_listing(workbook_of(merged)).highest_erf(),
             WithinRel(x52_erf(10, 0.7, 300), 1e-6));

  const std::string formula = header + row(number_cell(10), number_cell(20)) +
                              row(number_cell(10), "<c><f>7*10</f><v>0</v></c>");
  CHECK_THROWS_WITH(assess_listing(workbook_of(formula, "<calcPr fullCalcOnLoad='1'/>")),
                    mentions("row 3, column B") && mentions("formula"));
}

TEST_CASE("an .xls workbook is read, but not its formulas") {
  using namespace pipebound::testing;
  const std::string bytes = file_bytes(source_file("tests/fixtures/listing.xls"));
  const Assessed found = assess_listing(bytes, "sheet = 'Values'");
  CHECK_THAT(found.highest_erf(), WithinRel(x52_erf(9.5, 0.7, 300), 1e-6));
  CHECK(found.summary["dig_list"][0]["clock"] == 135);
  CHECK_THROWS_WITH(assess_listing(bytes, "sheet = 'Formulas'"),
                    mentions("row 4, column B") && mentions("formula"));
  CHECK_THROWS_WITH(assess_listing(bytes.substr(0, 700)), mentions("cannot be read"));
}
