#include "io/listing/words/heading.hpp"

#include <algorithm>
#include <array>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using Keys = std::vector<std::string>;

bool is_made_of(std::string_view key, const Keys& qualifiers) {
  return key.empty() || std::any_of(qualifiers.begin(), qualifiers.end(), [&](const auto& word) {
           return key.starts_with(word) && is_made_of(key.substr(word.size()), qualifiers);
         });
}

bool is_spelt(std::string_view key, const Keys& names, const Keys& qualifiers) {
  for (const std::string& name : names) {
    for (auto at = key.find(name); at != std::string::npos; at = key.find(name, at + 1)) {
      if (is_made_of(key.substr(0, at), qualifiers) &&
          is_made_of(key.substr(at + name.size()), qualifiers)) {
        return true;
      }
    }
  }
  return false;
}

bool is_listing_unit(std::string_view symbol) {
  constexpr std::array fields{TallyField::depth, TallyField::pressure, TallyField::clock,
                              TallyField::depth_rate};
  return is_choice_of_units(symbol) || std::any_of(fields.begin(), fields.end(), [&](auto field) {
           return find_field_unit(symbol, field).has_value();
         });
}

/// With the full-width punctuation of East Asian text made plain.
std::string with_plain_marks(std::string_view text) {
  std::string plain(text);
  for (const std::string_view mark : {"（", "）", "［", "］", "，", "％"}) {
    for (auto at = plain.find(mark); at != std::string::npos; at = plain.find(mark)) {
      plain.replace(at, mark.size(), folded(mark));
    }
  }
  return plain;
}

std::optional<Heading> split_bracketed_unit(const std::string& text) {
  for (auto open = text.find_first_of("[("); open != std::string::npos;
       open = text.find_first_of("[(", open + 1)) {
    const std::size_t close = text.find_first_of("])", open);
    if (close == std::string::npos) break;
    const std::string inside(trim(text.substr(open + 1, close - open - 1)));
    if (is_listing_unit(inside)) {
      return Heading{words_of(text.substr(0, open) + text.substr(close)), inside};
    }
  }
  return std::nullopt;
}

/// As in "Depth_mm", "Depth, mm", "Depth in mm" and "Depth%".
std::optional<Heading> split_trailing_unit(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    const bool follows_break = std::string_view(" _,/-\n").find(text[at - 1]) != std::string::npos;
    if ((!follows_break && text[at] != '%') || !is_listing_unit(text.substr(at))) continue;
    std::string words = words_of(text.substr(0, at));
    if (words.ends_with(" in ")) words.resize(words.size() - 3);
    return Heading{words, std::string(trim(text.substr(at)))};
  }
  return std::nullopt;
}

}  // namespace

std::optional<FieldUnit> find_field_unit(std::string_view symbol, TallyField field) {
  if (gives_depth(field)) {
    if (lower_case(trim(symbol)) == "fraction") return FieldUnit{{1}, true};
    if (const auto percent = find_unit(symbol, Dimension::none)) return FieldUnit{*percent, true};
  }
  if (field == TallyField::clock) {
    const std::string words = words_of(symbol);
    if (vocabulary().hours.include(words) || vocabulary().hours_and_minutes.include(words)) {
      return FieldUnit{{degrees_an_hour}};
    }
  }
  const auto unit = find_unit(symbol, vocabulary_of(field).dimension);
  return unit ? std::optional(FieldUnit{*unit}) : std::nullopt;
}

bool is_choice_of_units(std::string_view unit) {
  const std::size_t split = unit.find(" or ");
  if (split == std::string_view::npos) return false;
  const auto first = find_field_unit(unit.substr(0, split), TallyField::depth);
  const auto second = find_field_unit(unit.substr(split + 4), TallyField::depth);
  return first && second && first->is_relative != second->is_relative;
}

Heading parse_heading(std::string_view text) {
  constexpr std::size_t longest_heading = 160;
  if (text.size() > longest_heading) return {};
  const std::string plain = with_plain_marks(text);
  if (auto heading = split_bracketed_unit(plain)) return *heading;
  if (auto heading = split_trailing_unit(plain)) return *heading;
  return {words_of(plain), plain.starts_with('%') ? "%" : ""};
}

std::string unit_alone(std::string_view text) {
  std::string plain = with_plain_marks(text);
  if (plain.size() > 2 && (plain.front() == '[' || plain.front() == '(')) {
    plain = std::string(trim(std::string_view(plain).substr(1, plain.size() - 2)));
  }
  return is_listing_unit(plain) ? plain : "";
}

std::optional<int> spelling_rank(const Heading& heading, TallyField field) {
  return spelling_rank(heading, vocabulary_of(field));
}

std::optional<int> spelling_rank(const Heading& heading, const FieldVocabulary& known) {
  const TallyField field = known.field;
  const std::string key = key_of(heading.words);
  for (std::size_t rank = 0; rank < known.ranks.size(); ++rank) {
    if (!is_spelt(key, known.ranks[rank].keys(), known.qualifiers.keys())) continue;
    const bool unit_fits = heading.unit.empty() ||
                           (is_numeric(field) && find_field_unit(heading.unit, field)) ||
                           (gives_depth(field) && is_choice_of_units(heading.unit));
    return unit_fits ? std::optional(static_cast<int>(rank)) : std::nullopt;
  }
  return std::nullopt;
}

bool names_a_field(const Heading& heading) {
  return std::any_of(tally_fields().begin(), tally_fields().end(), [&](const auto& known) {
    return spelling_rank(heading, known.field).has_value();
  });
}

}  // namespace pipebound::io
