// One true listing, written in many forms at once. Each must give its dig list. One that loses
// something may instead give a more cautious list, or be refused.
#include <iconv.h>

#include <algorithm>
#include <random>

#include "io/dig_lists.hpp"
#include "io/listing_samples.hpp"
#include "support/catch.hpp"

using namespace dig_lists;

namespace {

struct TrueRow {
  enum Kind { weld, corrosion, crack, manufacturing } kind;
  double distance, wall;
  int percent = 0, length = 0;
};

class Chance {
 public:
  explicit Chance(unsigned seed) : engine_(seed) {}

  int below(std::size_t limit) { return static_cast<int>(engine_() % limit); }
  bool one_in(int count) { return below(count) == 0; }
  template <class Item>
  Item among(std::initializer_list<Item> items) {
    return items.begin()[below(items.size())];
  }
  std::string word(std::initializer_list<const char*> words) { return among(words); }

 private:
  std::mt19937 engine_;
};

std::vector<TrueRow> true_listing(Chance& chance) {
  std::vector<TrueRow> rows;
  for (int joint = 0; joint < 5; ++joint) {
    const double wall = chance.among({6.35, 9.525, 12.7});
    rows.push_back({TrueRow::weld, 12.0 * joint, wall});
    for (int i = 0; i < 3; ++i) {
      const auto kind = i == 0 || !chance.one_in(3)
                            ? TrueRow::corrosion
                            : chance.among({TrueRow::crack, TrueRow::manufacturing});
      rows.push_back(
          {kind, 12.0 * joint + 1 + 3.25 * i, wall, 10 + chance.below(76), 20 + chance.below(400)});
    }
  }
  return rows;
}

using Cells = std::vector<std::string>;

/// The choices that a vendor and a spreadsheet make between them.
class Form {
 public:
  explicit Form(Chance& chance) : chance_(chance) {}

  /// Whether the form keeps all that is needed to read the listing exactly.
  bool is_exact() const { return depth_ != classes && depth_ != fractions && !has_smudge_; }

  std::string write(std::vector<TrueRow> rows) {
    if (order_ == 1) std::reverse(rows.begin(), rows.end());
    if (order_ == 2)
      std::stable_sort(rows.begin(), rows.end(), [](auto& a, auto& b) { return a.kind < b.kind; });
    if (chance_.one_in(3)) sheet_.push_back({"Line 7, metal loss survey"});
    add_header();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i == rows.size() / 2 && has_second_header_) {
        in_inches_ = !in_inches_;
        add_header();
      }
      sheet_.push_back(cells_of(rows[i]));
    }
    if (chance_.one_in(3))
      sheet_.push_back({chance_.word({"Average", "Summe", "Итого"}), "", "", "", "12"});
    return is_workbook_ ? workbook() : csv();
  }

 private:
  enum Depth { percent, absolute, remaining, classes, fractions };

  void add_header() {
    const std::string size = in_inches_ ? "in" : chance_.word({"mm", "мм"});
    const Cells units{"m", "",  size, depth_ == absolute || depth_ == remaining ? size : "%",
                      "",  size};
    Cells names{chance_.word({"Log dist.", "abs_distance", "Chainage"}),
                chance_.word({"Event", "feature_type", "ТИП", "event / comment"}),
                chance_.word({"WT nom", "Wall_x000A_thickness", "Толщина", "t"}),
                depth_ == remaining ? chance_.word({"Remaining wall", "Min. RWT"})
                                    : chance_.word({"Depth", "ГЛУБИНА", "Metal loss depth"}),
                "Mean depth",
                chance_.word({"Length", "axial_length", "Длина"})};
    const int style = chance_.below(4);
    for (std::size_t i = 0; style < 3 && i < names.size(); ++i) {
      if (!units[i].empty())
        names[i] += std::array{" [" + units[i] + "]", ", " + units[i], "_" + units[i]}[style];
    }
    const bool is_grouped = depth_ != remaining && chance_.one_in(2);
    if (is_grouped) names[4].clear();
    sheet_.push_back(names);
    if (is_grouped) sheet_.push_back({"", "", "", chance_.word({"Max", "Peak"}), "Mean"});
    if (style == 3) sheet_.push_back(units);
  }

  std::string number(double value) const {
    std::string text = fmt::format("{:.10g}", value);
    if (has_decimal_comma_) std::replace(text.begin(), text.end(), '.', ',');
    return text;
  }
  std::string size(double millimetres) const {
    return number(millimetres / (in_inches_ ? 25.4 : 1));
  }

  std::string depth(const TrueRow& row) const {
    const int tens = row.percent / 10 * 10;
    if (depth_ == classes) return tens >= 80 ? ">80" : fmt::format("{}-{}", tens, tens + 9);
    if (depth_ == absolute) return size(row.wall * row.percent / 100);
    if (depth_ == remaining) return size(row.wall * (100 - row.percent) / 100);
    return number(depth_ == fractions ? row.percent / 100.0 : row.percent);
  }

  Cells cells_of(const TrueRow& row) {
    const std::string place = has_stations_
                                  ? (row.distance < 10 ? "0+00" : "0+0") + number(row.distance)
                                  : number(row.distance);
    if (row.kind == TrueRow::weld) {
      return {place, chance_.word({"Girth weld", "GirthWeld", "WELD", "Шов"}),
              size(row.wall) + (has_smudge_ && chance_.one_in(3) ? "*" : "")};
    }
    const std::string event =
        row.kind == TrueRow::corrosion ? chance_.word({"Metal loss", "ANOM-CORR", "коррозия",
                                                       "Pitting at Mill Lane", "ML near weld"})
        : row.kind == TrueRow::crack
            ? chance_.word({"Crack", "Stress corrosion cracking", "GOUG"})
            : chance_.word({"Metal loss - manufacturing", "MIAN", "Girth weld anomaly"});
    return {place, event, walls_at_welds_ ? "" : size(row.wall), depth(row), "5", size(row.length)};
  }

  std::string workbook() const {
    std::string rows;
    for (const Cells& cells : sheet_) {
      rows += "<row>";
      for (const std::string& cell : cells) {
        const bool is_number = cell.find_first_not_of("0123456789.") == std::string::npos;
        rows += fmt::format("<c{}><v>{}</v></c>", is_number ? "" : " t='str'", cell);
      }
      rows += "</row>";
    }
    return listing_samples::zipped(listing_samples::workbook_parts({{"s", rows}}));
  }

  std::string csv() {
    const std::string separator = chance_.word({",", ";", "\t"});
    std::string text;
    for (Cells cells : sheet_) {
      cells.resize(6);
      text += fmt::format("\"{}\"\r\n", fmt::join(cells, "\"" + separator + "\""));
    }
    std::string bytes(4 * text.size(), '\0');
    char* in = text.data();
    char* out = bytes.data();
    std::size_t in_left = text.size();
    std::size_t out_left = bytes.size();
    iconv_t converter =
        iconv_open(chance_.among({"UTF-8", "UTF-16", "CP1251", "CP866", "KOI8-R"}), "UTF-8");
    REQUIRE(iconv(converter, &in, &in_left, &out, &out_left) == 0);
    iconv_close(converter);
    return bytes.substr(0, bytes.size() - out_left);
  }

  Chance& chance_;
  Depth depth_ = chance_.among({percent, percent, absolute, remaining, classes, fractions});
  int order_ = chance_.below(3);
  bool in_inches_ = chance_.one_in(2), has_second_header_ = chance_.one_in(3);
  bool has_stations_ = chance_.one_in(3), walls_at_welds_ = chance_.one_in(2);
  bool has_smudge_ = chance_.one_in(8), is_workbook_ = chance_.one_in(3);
  bool has_decimal_comma_ = !is_workbook_ && chance_.one_in(2);
  std::vector<Cells> sheet_;
};

void check_dig_list(const std::vector<TrueRow>& truth, const Assessed& found, bool is_exact) {
  std::size_t corroded = 0;
  std::size_t cracks = 0;
  std::size_t deep_others = 0;
  const auto& digs = found.summary["dig_list"];
  for (const TrueRow& row : truth) {
    const double erf = x52_erf(row.wall, row.percent / 100.0, row.length);
    const bool is_due = erf > 1 || row.percent > 80;
    cracks += row.kind == TrueRow::crack ? 1 : 0;
    deep_others += row.kind == TrueRow::manufacturing && is_due ? 1 : 0;
    if (row.kind != TrueRow::corrosion) continue;
    ++corroded;
    const auto dig = std::find_if(digs.begin(), digs.end(), [&](const auto& entry) {
      return entry["distance"] == row.distance;
    });
    REQUIRE(dig != digs.end());
    if (is_due) CHECK((*dig)["status"] != "acceptable");
    CHECK((*dig)["erf"].get<double>() >= erf * (1 - 1e-6));
    if (is_exact) CHECK_THAT((*dig)["erf"].get<double>(), WithinRel(erf, 1e-6));
  }
  CHECK(digs.size() == corroded);
  CHECK(found.summary["tally"]["outside_codes"].size() == cracks);
  CHECK(found.summary["tally"]["past_criterion"].size() >= deep_others);
}

}  // namespace

TEST_CASE("no form of a listing gives a milder dig list than the true one") {
  int refused = 0;
  constexpr int forms = 1000;
  for (int seed = 0; seed < forms; ++seed) {
    Chance chance(seed);
    const std::vector<TrueRow> truth = true_listing(chance);
    Form form(chance);
    const std::string bytes = form.write(truth);
    CAPTURE(seed, bytes);
    try {
      check_dig_list(truth, assess_listing(bytes), form.is_exact());
    } catch (const pipebound::io::InputError& error) {
      CAPTURE(error.what());
      REQUIRE_FALSE(form.is_exact());
      ++refused;
    }
  }
  CHECK(refused > 0);
}
