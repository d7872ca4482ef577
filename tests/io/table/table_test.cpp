#include "pipebound/io/table.hpp"

#include "io/listing_samples.hpp"
#include "support/catch.hpp"

using namespace pipebound::io;
using namespace listing_samples;

namespace {

double first_number(const std::string& text, char decimal = '\0') {
  const Table table = parse_table(text, "t");
  return NumberReader(table, decimal).read(1, 0).value_or(CellNumber{-1, ""}).value;
}

}  // namespace

TEST_CASE("CSV quoting, blank rows and row numbers") {
  const Table table = parse_table("a, \"b\n\"\"c\"\"\" ,d\n\n,,\n24\",\"A\" side,\n", "t");
  REQUIRE(table.size() == 2);
  CHECK(table.cell(0, 1) == "b\n\"c\"");
  CHECK(table.cell(1, 0) == "24\"");
  CHECK(table.cell(1, 1) == "\"A\" side");
  CHECK(table.cell(1, 9).empty());
  CHECK(table.row_number(1) == 4);
}

TEST_CASE("a stray quotation mark does not swallow rows") {
  CHECK_THROWS_WITH(parse_table("a,b\n1,\"big\n2,x\n3,\"y\"\n", "t"), mentions("row 2"));
  CHECK_THROWS_WITH(parse_table("a,b\n1,\"big\n2,x\n", "t"), mentions("not closed"));
}

TEST_CASE("the rest of a table settles what a comma or a point means") {
  CHECK(first_number("a;b\n1,234;x\n2,5;x") == 1.234);
  CHECK(first_number("a;b\n1,234;2.5") == 1234);
  CHECK(first_number("a;b\n1.234;2,5") == 1234);
  CHECK(first_number("a;b\n1.234,5;x") == 1234.5);
  CHECK(first_number("a;b\n1\u00A0234,5;x") == 1234.5);
  CHECK(first_number("a;b\n0,344;x") == 0.344);
  CHECK(first_number("a,b\n1.234,x") == 1.234);
  CHECK(first_number("a\n12,5\n13") == 12.5);
  CHECK(first_number("a\n1.5E-2") == 0.015);
  CHECK(first_number("a\n1.2.3") == -1);
  CHECK(first_number("a\ninf") == -1);
  CHECK_THROWS_WITH(first_number("a;b\n1,234;7"), mentions("row 2, column A: \"1,234\" is ambig"));
  CHECK_THROWS_WITH(first_number("a,b\n\"1,234\",7"), mentions("ambiguous"));
  CHECK(first_number("a;b\n1,234;7", ',') == 1.234);
}

TEST_CASE("a workbook's cells read as the sheet shows them") {
  const std::string more = R"(<row><c s="3"><v>44615</v></c><c s="4"><v>28</v></c>
      <c><f>A1</f></c><c t="e"><v>#REF!</v></c><c t="b"><v>1</v></c></row>)";
  const Table table = parse_table(zipped(workbook_parts({{"one", sheet_rows + more}})), "t");
  REQUIRE(table.size() == 3);
  CHECK(table.cell(0, 1) == "Depth");
  CHECK(table.cell(1, 1) == "28%");
  CHECK(table.cell(1, 3) == "04:30:00");
  CHECK(table.cell(2, 0) == "2022-02-23");
  CHECK(table.cell(2, 1) == "28");
  CHECK(table.cell(2, 2) == "#formula without a value");
  CHECK(table.cell(2, 3) == "#REF!");
  CHECK(table.cell(2, 4) == "true");
  CHECK(table.row_number(2) == 6);

  const Tally tally = tally_of(zipped(workbook_parts({{"one", sheet_rows}})));
  CHECK_THAT(tally.features[0].depth.value_or(0), WithinRel(0.28 * 1.125 * 25.4, 1e-14));
  CHECK(tally.features[0].clock == 135.0);
}

TEST_CASE("a sheet is chosen by name, by place, or by being the only one wanted") {
  const std::string bytes =
      zipped(workbook_parts({{"2015", "<row><c><v>1</v></c></row>"}, {"2022", sheet_rows}}));
  TableOptions options;
  CHECK_THROWS_WITH(parse_table(bytes, "t"), mentions("sheet = \"2015\" or \"2022\""));
  options.is_wanted = [](const Table& sheet) { return sheet.size() == 2; };
  CHECK(parse_table(bytes, "t", options).name() == "t, sheet \"2022\"");
  options.sheet = GENERATE("2015", "1");
  CHECK(parse_table(bytes, "t", options).size() == 1);
  options.sheet = "2007";
  CHECK_THROWS_WITH(parse_table(bytes, "t", options), mentions("its sheets are"));
}

TEST_CASE("tables beyond the limits are refused") {
  CHECK_THROWS_WITH(parse_table(std::string(2000, ',') + "x", "t", {"", "", ',', {}}),
                    mentions("1024 columns"));
  CHECK_THROWS_WITH(parse_table(std::string(40000, 'x'), "t"), mentions("longer than the limit"));
  std::string rows;
  for (std::size_t i = 0; i <= table_limits::rows; ++i) rows += "1\n";
  CHECK_THROWS_WITH(parse_table(rows, "t"), mentions("2000000 rows"));
  CHECK_THROWS_WITH(parse_table(zipped(workbook_parts({{"s", std::string(40 << 20, ' ')}})), "t"),
                    mentions("unpacks to more"));
}

TEST_CASE("a workbook's stated sizes are checked, and not trusted") {
  std::string bytes = zipped(workbook_parts({{"zz", sheet_rows}}));
  const std::size_t stated_size = bytes.rfind("PK\x01\x02") + 24;
  SECTION("gigabytes") {
    bytes[stated_size + 3] = '\xF0';
    CHECK_THROWS_WITH(parse_table(bytes, "t"), mentions("limit of 1024 MiB"));
  }
  SECTION("too few") {
    bytes[stated_size + 1] = '\0';
    CHECK_THROWS_WITH(parse_table(bytes, "t"), mentions("damaged"));
  }
}

TEST_CASE("what is no workbook is named as such") {
  Parts parts = workbook_parts({{"s", sheet_rows}});
  CHECK_THROWS_WITH(parse_table(zipped(parts).substr(0, 500), "t"), mentions("cut short"));
  CHECK_THROWS_WITH(parse_table(zipped({{"content.xml", "<a/>"}}), "t"), mentions("not an .xlsx"));
  CHECK_THROWS_WITH(parse_table("\xD0\xCF\x11\xE0", "t"), mentions("old .xls"));
  parts["xl/s.xml"] = "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>";
  CHECK_THROWS_WITH(parse_table(zipped(parts), "t"), mentions("not spreadsheet XML"));
}
