#include "pipebound/io/deck.hpp"

#include "pipebound/io/text.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace pipebound::io;
using namespace std::string_literals;

namespace {

Node deck_value(const std::string& toml) { return Deck::parse("x = " + toml).root().at("x"); }

}  // namespace

TEST_CASE("quantities are converted to mm, MPa, years and kelvin") {
  CHECK_THAT(deck_value("'24 in'").number(Dimension::length), WithinRel(609.6, 1e-14));
  CHECK_THAT(deck_value("'1025 psi'").number(Dimension::pressure), WithinRel(7.0671262, 1e-7));
  CHECK_THAT(deck_value("'70barg'").number(Dimension::pressure), WithinRel(7.0, 1e-14));
  CHECK_THAT(deck_value("'4 mpy'").number(Dimension::rate), WithinRel(0.1016, 1e-14));
  CHECK_THAT(deck_value("'0.1 mm/month'").number(Dimension::rate), WithinRel(1.2, 1e-14));
  CHECK_THAT(deck_value("'34 degC'").number(Dimension::temperature), WithinRel(307.15, 1e-14));
  CHECK_THAT(deck_value("'212 °F'").number(Dimension::temperature), WithinRel(373.15, 1e-14));
  CHECK_THAT(deck_value("'9 degF'").number(Dimension::temperature_difference), WithinRel(5.0));
  CHECK_THAT(deck_value("'25.4 1/in'").number(Dimension::per_length), WithinRel(1.0));
  CHECK_THAT(deck_value("'60 %'").fraction(), WithinRel(0.6));
  CHECK(deck_value("'18 months'").number(Dimension::time) == 1.5);
}

TEST_CASE("a value of the wrong kind is refused with its cause") {
  CHECK_THROWS_WITH(deck_value("'24 psi'").number(Dimension::length), mentions("not a unit"));
  CHECK_THROWS_WITH(deck_value("'1,025 psi'").number(Dimension::pressure), mentions("ambiguous"));
  CHECK_THROWS_WITH(deck_value("nan").number(), mentions("finite"));
  CHECK_THROWS_WITH(deck_value("'inf'").number(), mentions("expected a number"));
  CHECK_THROWS_WITH(deck_value("0").positive(), mentions("x must be above 0, not 0"));
  CHECK_THROWS_WITH(deck_value("2.5").integer(), mentions("whole"));
  CHECK_THROWS_WITH(deck_value("'01/02/2024'").date(), mentions("2015-06-01"));
  CHECK_THROWS_WITH(deck_value("'2023-02-29'").date(), mentions("a date"));
  CHECK_THROWS_WITH(deck_value("1,5"), mentions("decimals take a point"));
  CHECK(deck_value("1e6").integer() == 1000000);
  CHECK((deck_value("2020-06-01").date() - deck_value("'2015-06-01'").date()).count() == 1827);
}

TEST_CASE("a deck error shows file, line and a caret") {
  const Node root = Deck::parse("\n[v]\np = { dist = \"lognorm\" }\n", "line7.toml").root();
  CHECK_THROWS_WITH(root.at("v").at("p").at("dist").choice({"normal", "lognormal"}, "distribution"),
                    "line7.toml:3:14: unknown distribution \"lognorm\"; did you mean "
                    "\"lognormal\"?\n  p = { dist = \"lognorm\" }\n               ^");
  CHECK_THROWS_WITH(root.at("v").allow_only({"pp"}), mentions("line7.toml:3:1: unknown key"));
  CHECK_THROWS_WITH(root.at("w"), "line7.toml: the deck lacks \"w\"");
}

TEST_CASE("a table's entries keep the order of the file") {
  std::string keys;
  for (const Node& entry : Deck::parse("z = 1\nb = 2\n[m]\n[a]").root().entries()) {
    keys += entry.key();
  }
  CHECK(keys == "zbma");
}

TEST_CASE("fragments merge, and keep their own names and folders") {
  const pipebound::testing::Scratch folder;
  const auto fragment = folder.write("parts/f.toml", "[v]\nrate = -1\nfile = 'a.csv'\n");
  const Deck deck = Deck::read(folder.write("d.toml", "include = 'parts\\f.toml'\nv.depth = 2\n"));
  const Node merged = deck.root().at("v");
  CHECK(merged.at("depth").number() == 2);
  CHECK(merged.at("file").path() == fragment.parent_path() / "a.csv");
  CHECK_THROWS_WITH(merged.at("rate").positive(), mentions("f.toml:2:8"));
  CHECK(deck.sources().size() == 2);
  CHECK_FALSE(deck.root().has("include"));

  CHECK_THROWS_WITH(Deck::read(folder.write("e.toml", "include = ['parts/f.toml']\nv.rate = 2")),
                    mentions("v.rate is set twice"));
  folder.write("parts/g.toml", "include = '../h.toml'");
  CHECK_THROWS_WITH(Deck::read(folder.write("h.toml", "include = 'parts/g.toml'")),
                    mentions("includes itself"));
  CHECK_THROWS_WITH(Deck::read(folder.write("i.toml", "include = 'lost.toml'")),
                    mentions("i.toml:1:11"));
}

TEST_CASE("setting a key leaves the first deck as it was") {
  const Deck deck = Deck::parse("a.b = 1\nruns = [{ t = 1 }, { t = 2 }]");
  CHECK(deck.with("a.b", 2.5).root().at("a").at("b").number() == 2.5);
  CHECK(deck.root().at("a").at("b").number() == 1);
  CHECK(deck.with("c.d", "text").root().at("c").at("d").string() == "text");
  CHECK(deck.with("runs[2].t", 7).root().at("runs").elements()[1].at("t").integer() == 7);
  CHECK(deck.with("e", deck_value("[1, 2]")).root().at("e").elements().size() == 2);
  CHECK(deck.with_text("e", "true", "flag").root().at("e").boolean());
  CHECK(deck.with_text("e", "24 in", "flag").root().at("e").string() == "24 in");
  CHECK_THROWS_WITH(deck.with("a.b.c", 1), mentions("not a table"));
  CHECK_THROWS_WITH(deck.with("runs[3].t", 1), mentions("no such element"));
  CHECK_THROWS_WITH(deck.with("a..b", 1), mentions("is not a key"));
}

TEST_CASE("text reads the same however it was saved") {
  const std::string bytes =
      GENERATE("a = '18\xC2\xB0'\n"s, "\xEF\xBB\xBF"s + "a = '18\xC2\xB0'\r\n", "a = '18\xB0'\r"s,
               "\xFF\xFE"s + "a\0 \0=\0 \0'\0001\0008\0\xB0\0'\0\r\0\n\0"s,
               "\0a\0 \0=\0 \0'\0001\0008\0\xB0\0'\0\n"s);
  CHECK(decode_text(bytes, "f").content == "a = '18°'\n");
  CHECK(Deck::parse(bytes).root().at("a").string() == "18°");
}

TEST_CASE("a deck built to exhaust the stack is refused") {
  std::string key = "a";
  for (int i = 0; i < 100000; ++i) key += ".a";
  CHECK_THROWS_AS(Deck::parse(key + " = 1"), InputError);
  CHECK_THROWS_AS(Deck::parse("a = " + std::string(100000, '[')), InputError);
}

TEST_CASE("letters beyond ASCII stand only in strings and comments") {
  CHECK_THROWS_WITH(deck_value("34 °C"), mentions("deck.toml:1:8: this character may stand only"));
  CHECK_THROWS_WITH(deck_value("“normal”"), mentions("straight quotes"));
  CHECK_THROWS_WITH(deck_value(R"("C:\Übung")"), mentions("Windows path"));
  CHECK(deck_value(R"("é\"é\\" # it's é)").string() == "é\"é\\");
  CHECK(deck_value("['''é\n'é'''', \"\"\"\\\n  a\"é\"\"\", 'é\\', '', 'é']").elements().size() ==
        5);
}

TEST_CASE("one byte of a code page does not garble a UTF-8 file") {
  CHECK(decode_text("Größe 18\xB0 é", "f").content == "Größe 18° é");
}
