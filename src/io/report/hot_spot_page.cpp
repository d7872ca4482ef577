#include <fmt/core.h>

#include "io/report/sections.hpp"

namespace pipebound::io::report {
namespace {

std::string ends_of(const Field& bounds) {
  return from_to(figure(bounds["lower"]), figure(bounds["upper"]));
}

void answer_hot_spots(const std::vector<Field>& groups, Page& page) {
  double further = 0;
  std::vector<std::string> shares;
  std::vector<std::string> hopeless;
  bool has_target = false;
  for (const Field& group : groups) {
    for (const Field& warning : group["warnings"].items()) page.warn(warning.text());
    if (!group["target_mean"]) continue;
    has_target = true;
    const double needed = group["further_needed"].number();
    if (std::isnan(needed)) hopeless.push_back(group["name"].text());
    if (!(needed > 0)) continue;
    further += needed;
    shares.push_back(fmt::format("{} in {}", figure(needed), group["name"].text()));
  }
  std::string headline = "Inspect " + counted(further, "more hot spot") + ".";
  std::string detail =
      "That is " + listed(shares) + ". The count holds only if all of them prove clean.";
  if (further == 0) {
    headline = hopeless.empty() ? "Every target is met: no more hot spots are needed."
                                : "A target is out of reach.";
    detail = "";
  }
  if (!has_target) {
    headline = "The deck sets no target, so no number of spots is advised.";
    detail = "The fraction of each group that is corroded is estimated below.";
  }
  if (!hopeless.empty())
    detail += " No number of clean spots meets the target of " + listed(hopeless, "or") + ".";
  page.answer(headline, detail, hopeless.empty() ? Page::plain : Page::alarming);
  page.rests_on("Method",
                "A beta prior on the fraction of spots corroded is updated on the spots inspected. "
                "Nothing is sampled. Where a prior or the chance of detection is an interval, the "
                "advice is for its worst end.");
  page.rests_on(
      "Spots",
      "The spots of a group are taken to be alike, and those inspected to stand for the rest.");
}

Grid groups_grid(const std::vector<Field>& groups) {
  Grid grid{"The groups",
            {"Group", "Prior α; β", "Detection", "Inspected", "Corroded", "Mean fraction corroded",
             "Credible interval", "Target", "Further clean spots"}};
  const auto spots = [](const Field& count) { return count ? figure(count) : "out of reach"; };
  for (const Field& group : groups) {
    const Field bounds = group["bounds"];
    grid.add({group["name"].text(),
              ends_of(group["prior"]["alpha"]) + "; " + ends_of(group["prior"]["beta"]),
              ends_of(group["detection"]), figure(group["inspected"]), figure(group["corroded"]),
              ends_of(bounds["mean"]),
              fmt::format("{} to {} ({})", figure(bounds["credible_lower"]["lower"]),
                          figure(bounds["credible_upper"]["upper"]),
                          percent(group["credibility"].number())),
              figure(group["target_mean"]),
              group["target_mean"] ? from_to(spots(bounds["further_needed"]["lower"]),
                                             spots(bounds["further_needed"]["upper"]))
                                   : figure(NAN)});
  }
  return grid;
}

void show_group(const Field& group, Page& page) {
  page.section("Group: " + group["name"].text());
  const Field curve = group["curve"];
  const std::vector<double> inspected = curve["inspected"].numbers();
  Chart chart{"If every further spot is clean",
              {"Spots inspected in all", Axis::whole},
              {"Mean fraction corroded", Axis::from_zero}};
  if (curve["lower"].numbers() != curve["upper"].numbers())
    chart.add({Series::band, "bounds", colour::blue, inspected, curve["lower"].numbers(),
               curve["upper"].numbers()});
  chart.add({Series::line, "nominal", colour::blue, inspected, curve["nominal"].numbers()});
  chart.add_limit("target", group["target_mean"].number());
  const double now = group["inspected"].number();
  chart.add({Series::rings, "now", colour::ink, {now}, {group["posterior"]["mean"].number()}});
  if (const double further = group["further_needed"].number(); further > 0)
    chart.add({Series::events, "target met", colour::ink, {now + further}});
  page.show(chart);

  const Field belief = group["distribution"];
  const std::vector<double> fractions = belief["fraction"].numbers();
  page.show(Chart{
      "Belief about the fraction corroded",
      {"Fraction of spots corroded"},
      {"Cumulative probability", Axis::from_zero},
      {{Series::dashed, "prior", colour::orange, fractions, belief["prior_cdf"].numbers()},
       {Series::line, "posterior", colour::blue, fractions, belief["posterior_cdf"].numbers()}}});
}

}  // namespace

void write_hot_spots(const Field& summary, Page& page) {
  constexpr std::size_t most_plotted = 24;
  const std::vector<Field> groups = summary["groups"].items();
  answer_hot_spots(groups, page);
  page.section("Results");
  Grid grid = groups_grid(groups);
  if (groups.size() > most_plotted)
    grid.note = fmt::format("The first {} groups are plotted. The curves of all are in curves.csv.",
                            most_plotted);
  page.show(grid);
  for (std::size_t i = 0; i < groups.size() && i < most_plotted; ++i) show_group(groups[i], page);
}

}  // namespace pipebound::io::report
