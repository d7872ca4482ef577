// Depth profiles, for the effective area method.
#include <fmt/format.h>

#include <algorithm>

#include "io/assessment_files.hpp"
#include "io/listing/measurements.hpp"
#include "io/listing/remarks.hpp"
#include "pipebound/io/text.hpp"
#include "planning/model/stated_means.hpp"

namespace pipebound::io {
namespace {

/// Every pair of stations is tried at each of some seventy ages, which for this many takes seconds.
constexpr std::size_t most_stations = 5000;

/// Of the wall. A profile that is shallower than its listing by more is hardly of the same defect.
constexpr double profile_mismatch = 0.15;

std::vector<WantedColumn> profile_columns() {
  return {{{TallyField::length,
            "position",
            Dimension::length,
            "axial, longitudinal, relative, profile, of, station",
            {"position, station, distance, offset, location, x, log distance, odometer, Position, "
             "Abstand"}}},
          {vocabulary_of(TallyField::depth)},
          {{TallyField::id,
            "feature",
            Dimension::none,
            "ID, no, number, nr, name",
            {"feature, anomaly, defect, profile", "ID, name, row"}},
           false}};
}

/// The measurements from `first` up to `end`.
struct ProfileRows {
  std::string name;
  std::size_t first = 0, end = 0;
};

/// An export leaves the lower rows of a merged cell blank, so a blank name goes on with a profile.
std::vector<ProfileRows> split_profiles(const Measurements& table) {
  std::vector<ProfileRows> profiles;
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const std::string_view name = table.text(i, "feature");
    if (profiles.empty() || (!name.empty() && name != profiles.back().name)) {
      if (!seen.insert(name).second)
        table.fail(i, "feature", "has rows further up; keep each profile's rows together");
      profiles.push_back({std::string(name), i});
    }
    profiles.back().end = i + 1;
  }
  if (profiles.empty()) table.fail("has no stations, and a profile needs at least 2");
  return profiles;
}

pipe::Profile read_profile(Measurements& table, const ProfileRows& rows, double wall) {
  if (rows.end - rows.first < 2)
    table.fail(rows.first, "position",
               "is the only station of its profile, which needs at least 2");
  if (rows.end - rows.first > most_stations)
    table.fail(rows.first + most_stations, "position",
               fmt::format("is past the {} stations that a profile may have", most_stations));
  pipe::Profile profile;
  for (std::size_t i = rows.first; i < rows.end; ++i) {
    const double position = table.number(i, "position").value;
    if (!profile.empty() && position <= profile.back().position) {
      table.fail(
          i, "position",
          "is out of order: positions must increase, and several profiles need a feature column");
    }
    profile.push_back({position, table.depth(i, "depth", wall)});
  }
  if (pipe::extent_of(profile).depth == 0)
    table.fail(rows.first, "depth", "starts a profile whose every depth is 0");
  return profile;
}

/// The listing's features by their IDs, or by their rows if it has none.
std::multimap<std::string, const pipe::Feature*> features_by_name(const Tally& tally) {
  std::multimap<std::string, const pipe::Feature*> features;
  for (std::size_t i = 0; i < tally.features.size(); ++i) {
    const pipe::Feature& feature = tally.features[i];
    features.emplace(tally.ids.empty() ? std::to_string(feature.row) : tally.ids[i], &feature);
  }
  return features;
}

double wall_of(const Node& root, const planning::Study& study, const pipe::Feature& feature) {
  const auto wall = planning::StatedMeans(study, feature).find("wall");
  if (!wall) root.at("variables").fail("[variables] lacks wall");
  return *wall;
}

void attach_profiles(const Node& root, Measurements& table, AssessmentDeck& deck,
                     Warnings& warnings) {
  const Tally& tally = deck.read.tally.value();
  const char* const key = tally.ids.empty() ? "row" : "ID";
  if (!table.has("feature"))
    table.fail(fmt::format(
        "needs a feature column, with the {} of each profile's defect in the listing", key));
  const auto features = features_by_name(tally);
  std::vector<std::size_t> shallow;
  for (const ProfileRows& rows : split_profiles(table)) {
    if (const std::size_t count = features.count(rows.name); count != 1) {
      table.fail(rows.first, "feature",
                 fmt::format("is the {} of {} of the defects in {}", key,
                             count == 0 ? "none" : "several", tally.source));
    }
    const pipe::Feature& feature = *features.find(rows.name)->second;
    const double wall = wall_of(root, deck.read.study, feature);
    const pipe::Profile& profile = deck.rules.profiles[feature.row] =
        read_profile(table, rows, wall);
    if (pipe::extent_of(profile).depth < feature.depth.value_or(0) - profile_mismatch * wall)
      shallow.push_back(feature.row);
  }
  if (shallow.empty()) return;
  warnings.push_back(
      fmt::format("{}: {}: the profile is much shallower than the listed depth; check that it is "
                  "of this defect, and its unit",
                  tally.source, rows_text(shallow)));
}

void make_defects_of_profiles(const Node& root, Measurements& table, AssessmentDeck& deck) {
  const double wall = wall_of(root, deck.read.study, {});
  std::vector<pipe::Feature>& features = deck.read.study.tally.emplace();
  for (const ProfileRows& rows : split_profiles(table)) {
    pipe::Feature& feature = features.emplace_back();
    feature.row = table.row_number(rows.first);
    const auto [depth, length] =
        pipe::extent_of(deck.rules.profiles[feature.row] = read_profile(table, rows, wall));
    feature.depth = depth;
    feature.length = length;
    if (table.has("feature")) deck.profile_names.push_back(rows.name);
  }
}

}  // namespace

void read_profiles(const Node& root, AssessmentDeck& deck, Warnings& warnings) {
  Measurements table(root.at("profile"), profile_columns());
  if (deck.read.tally) {
    attach_profiles(root, table, deck, warnings);
  } else {
    make_defects_of_profiles(root, table, deck);
  }
  deck.profile_table = table.reading();
  const auto& models = deck.read.study.models;
  if (std::count(models.begin(), models.end(), pipe::Model::effective_area) == 0) {
    warnings.push_back(
        root.at("profile").place() +
        ": only the model effective_area uses a profile's shape; add it to failure.models");
  }
}

}  // namespace pipebound::io
