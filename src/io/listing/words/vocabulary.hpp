// Every word that the reader of listings knows, but for units. vocabulary.cpp holds them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pipebound/io/units.hpp"

namespace pipebound::io {

/// Words and phrases, which are compared without case, accents or punctuation.
class Wordings {
 public:
  /// Commas part the wordings. At either end of one, "*" lets its word go on. "^" ties it to the
  /// start of a text, and "$" to the end.
  Wordings(const char* list);  // NOLINT(google-explicit-constructor)

  /// Each takes text as `words_of` gives it.
  bool occur_in(std::string_view words) const;
  bool include(std::string_view words) const;
  /// Where the first of them starts in `words`, or npos.
  std::size_t first_in(std::string_view words) const;
  std::string removed_from(std::string words) const;

  /// The wordings without their spaces, since headers are written with and without them.
  const std::vector<std::string>& keys() const { return keys_; }

 private:
  struct Pattern {
    std::string text;
    bool starts = false, ends = false;

    std::size_t find_in(std::string_view words) const;
  };
  std::vector<Pattern> patterns_;
  std::vector<std::string> keys_;
};

/// Words without the spaces between them.
std::string key_of(std::string words);

enum class TallyField {
  depth,
  remaining_wall,
  length,
  width,
  wall,
  diameter,
  yield_strength,
  tensile_strength,
  pressure,
  distance,
  clock,
  effective_area_pressure,
  weld_offset,
  joint_length,
  fitted_depth,
  fitted_depth_sd,
  depth_rate,
  depth_rate_sd,
  event,
  comment,
  cluster,
  id,
  joint
};

constexpr bool is_numeric(TallyField field) { return field < TallyField::event; }
/// Few studies read it, so no fault in its column stops a listing from loading.
constexpr bool is_supplement(TallyField field) {
  return field > TallyField::clock && is_numeric(field);
}
constexpr bool gives_depth(TallyField field) { return field <= TallyField::remaining_wall; }

struct FieldVocabulary {
  TallyField field;
  std::string_view name;  ///< In decks and results.
  Dimension dimension;
  Wordings qualifiers;          ///< Any of these may stand before or after a header.
  std::vector<Wordings> ranks;  ///< The headers, surest first.
};

/// In the order of `TallyField`.
const std::vector<FieldVocabulary>& tally_fields();

inline const FieldVocabulary& vocabulary_of(TallyField field) {
  return tally_fields()[static_cast<std::size_t>(field)];
}
inline std::string_view name(TallyField field) { return vocabulary_of(field).name; }

struct Vocabulary {
  /// In a header: the column is not the defect's own greatest size, or not its pipe's.
  Wordings other_meaning;
  Wordings hours, hours_and_minutes;  ///< Units of a clock position.
  Wordings station;                   ///< Before a distance, as in "KP 12+345".
  Wordings no_value;
  Wordings summary;  ///< The label of a row that sums up others.
  Wordings no_cluster;

  // In an event.
  Wordings misleading;  ///< Phrases that are not what one of their words says.
  Wordings cracking;    ///< Phrases for cracks that hold a word for corrosion.
  Wordings place;       ///< What follows says where the feature is, and not what it is.
  Wordings unsure;
  Wordings outside_codes, corrosion, metal_loss, manufacturing, cluster, member;
  Wordings sleeve, start, end, sleeve_start, sleeve_end;
  Wordings weld, seam, anomaly, weld_anomaly, fitting;
};

const Vocabulary& vocabulary();

}  // namespace pipebound::io
