// Slips of unit and convention in a deck, and the codes' own factors.
#include "io/dig_lists.hpp"
#include "support/catch.hpp"

using namespace dig_lists;

namespace {

/// One sound defect, with `changes` in the place of the variables that they name.
std::string defect_with(const std::string& changes, const std::string& model = "modified_b31g") {
  std::string deck = fmt::format("failure.models = '{}'\n[variables]\n", model);
  for (const std::string line : {"diameter = 609.6", "wall = 9.525", "yield_strength = 359",
                                 "pressure = 7", "depth = 4.6", "length = 250"}) {
    if (("\n" + changes).find("\n" + line.substr(0, line.find('=') + 1)) == std::string::npos)
      deck += line + '\n';
  }
  return deck + changes;
}

}  // namespace

TEST_CASE("what no steel pipeline can be is refused, with the unit that would make sense") {
  const auto [changes, cause] = GENERATE(table<std::string, std::string>(
      {{"diameter = 24", "\"24 in\" would make sense"},
       {"diameter = 0.61", "\"0.61 m\""},
       {"wall = 0.375", "\"0.375 in\""},
       {"wall = { dist = 'uniform', lower = 0.3, upper = 0.4 }", "impossible"},
       {"yield_strength = 52000", "\"52000 psi\""},
       {"yield_strength = [52, 359]", "\"52 ksi\""},
       {"yield_strength = '359 psi'", "\"359 MPa\""},
       {"pressure = 1000", "\"1000 psi\""},
       {"tensile_strength = 300", "is above the tensile_strength"},
       {"[repair]\nnominal.yield_strength = 52000", "\"52000 psi\""},
       {"[assessment]\nsafety_factor = 0.72", "write 1.39"}}));
  CHECK_THROWS_WITH(assess_deck(defect_with(changes)), mentions(cause) && mentions("deck.toml:"));
}

TEST_CASE("what is merely unlikely is warned of") {
  const auto [changes, warning] = GENERATE(table<std::string, std::string>(
      {{"diameter = 48\nwall = 7", "\"48 in\""},
       {"pressure = 70", "\"70 bar\""},
       {"pressure = 40", "would burst this pipe without any defect"},
       {"pressure = '7 kPa'", "\"7 MPa\""},
       {"depth = { dist = 'normal', mean = '0.118 in', sd = 0.0118 }", "depth.sd has no unit"},
       {"wall = '0.375 in'\ndepth = 0.2", "although wall is in \"in\""},
       {"yield_strength = { dist = 'lognormal', mean = 359, cov = 3.5 }", "write 0.035"},
       {"depth_rate = { dist = 'lognormal', mean = 0.1, cov = 60 }", "looks like a percentage"},
       {"[repair]\nsafety_factor = 0.72", "write 1.39"},
       {"[[repair.criteria]]\nname = 'a'\nsafety_factor = 0.5", "write 2"},
       {"[repair]\nmaop = '7 bar'", "well under the mean pressure"},
       {"[inspection]\ndepth_sd = 10", "not a percentage"}}));
  CHECK_THAT(assess_deck(defect_with(changes)).warnings,
             mentions(warning) && mentions("deck.toml:"));
  CHECK(assess_deck(defect_with("")).warnings.empty());
}

TEST_CASE("DNV's safe pressure has the modelling factor of part B") {
  const Assessed found = assess_deck(defect_with("tensile_strength = 460", "dnv_rp_f101"));
  const double share = 4.6 / 9.525;
  const double failure = 2 * 460 * 9.525 / (609.6 - 9.525) * (1 - share) /
                         (1 - share / std::sqrt(1 + 0.31 * 250 * 250 / (609.6 * 9.525)));
  CHECK_THAT(found.highest_erf(), WithinRel(7 / (0.9 * 0.72 * failure), 1e-12));
  CHECK(found.count("repair_now") == 1);
}

TEST_CASE("DNV's absolute sizing has the error of two measurements") {
  const auto sizing_sd = [](const std::string& sizing) -> double {
    return assess_deck(defect_with("tensile_strength = 460\n[inspection]\ndepth_sd = "
                                   "0.5\n[assessment.dnv]\nsizing = '" +
                                   sizing + "'"))
        .summary["dnv"]["sizing_sd"];
  };
  CHECK_THAT(sizing_sd("relative"), WithinRel(0.5 / 9.525, 1e-12));
  CHECK_THAT(sizing_sd("absolute"), WithinRel(std::sqrt(2.0) * 0.5 / 9.525, 1e-12));
}

TEST_CASE("B31G's flow stress is at most the tensile strength") {
  const auto [model, flow] =
      GENERATE(table<std::string, double>({{"b31g", 594}, {"modified_b31g", 608.95}}));
  const auto erf = [model = model](const std::string& tensile) {
    return assess_deck(defect_with("yield_strength = 540\n" + tensile, model)).highest_erf();
  };
  CHECK_THAT(erf("tensile_strength = 580") / erf(""), WithinRel(flow / 580, 1e-12));
  CHECK(erf("tensile_strength = 620") == erf(""));
}
