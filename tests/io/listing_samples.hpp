// Small listings and workbooks for the tests of the readers.
#pragma once

#include <zip.h>

#include <map>
#include <string>

#include "pipebound/io/tally.hpp"

namespace listing_samples {

using Parts = std::map<std::string, std::string>;

inline std::string zipped(const Parts& parts, zip_int32_t method = ZIP_CM_DEFLATE) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : parts) {
    const zip_int64_t index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), method, 1);
  }
  zip_close(archive);
  zip_stat_t written;
  zip_source_stat(memory, &written);
  std::string bytes(written.size, '\0');
  zip_source_open(memory);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

/// The parts of a workbook, from each sheet's name and its rows, with any merged cells after them.
/// Style 1 is a percentage, 2 a time, 3 a date and 4 a number with a literal "%"; the shared
/// strings are "Depth" and "Metal Loss".
inline Parts workbook_parts(const Parts& sheets) {
  Parts parts{{"xl/strings.xml",
               "<sst><si><r><t>Dep</t></r><r><t>th</t></r><rPh><t>x</t></rPh></si>"
               "<si><t>Metal Loss</t></si></sst>"},
              {"xl/styles.xml",
               R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0%"/>
               <numFmt numFmtId="165" formatCode="[Red]0&quot;%&quot;"/></numFmts>
               <cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><cellXfs><xf numFmtId="0"/>
               <xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="14"/><xf numFmtId="165"/>
               </cellXfs></styleSheet>)"}};
  std::string listed;
  std::string related = R"(<Relationship Id="s" Type="t/sharedStrings" Target="strings.xml"/>
                           <Relationship Id="f" Type="t/styles" Target="/xl/styles.xml"/>)";
  for (const auto& [name, rows] : sheets) {
    listed.append("<sheet name='").append(name).append("' r:id='").append(name).append("'/>");
    related.append("<Relationship Type='t/worksheet' Id='").append(name);
    related.append("' Target='").append(name).append(".xml'/>");
    const std::size_t merges = std::min(rows.find("<mergeCell"), rows.size());
    parts["xl/" + name + ".xml"] = "<worksheet><sheetData>" + rows.substr(0, merges) +
                                   "</sheetData><mergeCells>" + rows.substr(merges) +
                                   "</mergeCells></worksheet>";
  }
  parts["xl/workbook.xml"] = "<workbook><sheets>" + listed + "</sheets></workbook>";
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + related + "</Relationships>";
  return parts;
}

inline const char* const sheet_rows = R"(
  <row r="3"><c r="B3" t="s"><v>0</v></c><c t="inlineStr"><is><t>Wall [in]</t></is></c>
    <c t="str"><v>O'clock</v></c><c t="str"><v>Event</v></c></row>
  <row r="5"><c r="B5" s="1"><v>0.28</v></c><c r="C5"><f>1+1</f><v>1.125</v></c>
    <c r="D5" s="2"><v>0.1875</v></c><c r="E5" t="s"><v>1</v></c></row>)";

inline const char* const plain_csv =
    "Log dist. [m],Event,Depth [%],Length [mm],WT [mm],O'clock,Comment\n"
    "1234.5,Metal Loss,12,33.5,7.1,03:30,\"near weld, 18 deg\"\n"
    "2345.25,Girth Weld,,,7.1,,\n"
    "3456.125,Metal Loss,25,1040,7.1,11:00,\n";

inline pipebound::io::Tally tally_of(const std::string& bytes, const std::string& keys = "") {
  using namespace pipebound::io;
  const Node root = Deck::parse(keys).root();
  return read_tally(parse_table(bytes, "listing", read_table_options(root)), root);
}

}  // namespace listing_samples
