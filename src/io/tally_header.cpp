#include "io/tally_header.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using Words = std::vector<std::string_view>;

struct Spellings {
  Words prefixes;            ///< Any of these may stand before a name.
  std::vector<Words> ranks;  ///< The names, surest first.
};

const Spellings& spellings_of(TallyField field) {
  static const Words of_defect{"feature", "anomaly",   "defect",    "metalloss", "ml",
                               "maximum", "max",       "peak",      "measured",  "reported",
                               "axial",   "corrosion", "predicted", "pit",       "ili"};
  static const Words of_pipe{"pipe", "nominal", "nom", "reference", "ref", "local", "specified"};
  static const std::map<TallyField, Spellings> all{
      {TallyField::depth,
       {of_defect,
        {{"depth", "depthmax", "depthpeak", "tiefe", "profondeur", "profundidad"},
         {"dt", "wallloss", "metalloss"}}}},
      {TallyField::length,
       {of_defect, {{"length", "len", "lange", "laenge", "longueur", "longitud"}, {"l"}}}},
      {TallyField::width,
       {of_defect, {{"width", "circumferentialwidth", "circwidth", "breite", "largeur", "ancho"}}}},
      {TallyField::wall,
       {of_pipe,
        {{"wall", "wallthickness", "wallthk", "wt", "nwt", "wanddicke", "wandstarke"},
         {"t", "thickness", "tnom", "epaisseur", "espesor"}}}},
      {TallyField::diameter,
       {of_pipe,
        {{"od", "outsidediameter", "outerdiameter", "externaldiameter", "diameterod"},
         {"diameter", "dia", "durchmesser", "diametre", "diametro"}}}},
      {TallyField::yield_strength,
       {of_pipe, {{"smys", "minimumyieldstrength"}, {"yieldstrength", "yield", "yieldstress"}}}},
      {TallyField::tensile_strength,
       {of_pipe,
        {{"smts", "minimumtensilestrength"},
         {"tensilestrength", "uts", "ultimatetensilestrength", "tensile"}}}},
      {TallyField::pressure,
       {{"local"},
        {{"maop", "maximumallowableoperatingpressure"},
         {"mop", "maximumoperatingpressure"},
         {"evaluationpressure", "operatingpressure", "pressure"}}}},
      {TallyField::distance,
       {{"ili", "feature", "anomaly", "defect"},
        {{"logdist", "logdistance", "absolutedistance", "absdistance", "absdist"},
         {"odometer", "wheelcount", "chainage"},
         {"distance", "dist", "startdistance", "startpointdistance", "distanz", "distancia"},
         {"position", "axialposition", "location", "kp", "station"}}}},
      {TallyField::clock,
       {{"feature", "anomaly", "defect"},
        {{"oclock", "clock", "clockposition", "oclockposition", "clockpos", "uhrlage"},
         {"orientation", "circumferentialposition", "significantpointorientation", "angle"},
         {"startpointorientation"}}}},
      {TallyField::event,
       {{},
        {{"event", "eventdescription", "eventtype", "eventname", "featuretype", "anomalytype",
          "defecttype", "featureidentification", "anomalyidentification", "identification",
          "featuredescription", "anomalydescription"},
         {"type", "typ", "tipo"},
         {"description"}}}},
      {TallyField::cluster,
       {{"parent"}, {{"cluster", "clusterid", "clusterno", "clusternumber", "clusternr"}}}},
      {TallyField::id,
       {{"feature", "anomaly", "defect", "item"}, {{"id", "no", "number", "nr"}, {"name"}}}},
      {TallyField::joint,
       {{"upstream", "us"},
        {{"joint", "jointnumber", "jointno", "jno", "jointid"},
         {"girthweldnumber", "girthweldno", "weldnumber", "weldno", "gwno"}}}}};
  return all.at(field);
}

bool is_spelt(std::string_view key, const Words& names, const Words& prefixes) {
  if (std::find(names.begin(), names.end(), key) != names.end()) return true;
  return std::any_of(prefixes.begin(), prefixes.end(), [&](std::string_view prefix) {
    return key.starts_with(prefix) && is_spelt(key.substr(prefix.size()), names, prefixes);
  });
}

bool is_listing_unit(std::string_view symbol) {
  constexpr std::array fields{TallyField::depth, TallyField::pressure, TallyField::clock};
  return std::any_of(fields.begin(), fields.end(),
                     [&](TallyField field) { return find_field_unit(symbol, field).has_value(); });
}

std::string heading_key(std::string_view text) {
  std::string plain = lower_case(text);
  for (const auto& [accented, letter] : {std::pair{"\u00E4", "a"},
                                         {"\u00C4", "a"},
                                         {"\u00E1", "a"},
                                         {"\u00C1", "a"},
                                         {"\u00E9", "e"},
                                         {"\u00C9", "e"},
                                         {"\u00E8", "e"},
                                         {"\u00C8", "e"}}) {
    if (const auto at = plain.find(accented); at != std::string::npos) plain.replace(at, 2, letter);
  }
  std::erase_if(plain, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return plain;
}

std::optional<Heading> split_bracketed_unit(std::string_view text) {
  for (auto open = text.find_first_of("[("); open != std::string_view::npos;
       open = text.find_first_of("[(", open + 1)) {
    const std::size_t close = text.find_first_of("])", open);
    if (close == std::string_view::npos) break;
    const std::string_view inside = trim(text.substr(open + 1, close - open - 1));
    if (is_listing_unit(inside)) {
      return Heading{heading_key(text.substr(0, open)) + heading_key(text.substr(close)),
                     std::string(inside)};
    }
  }
  return std::nullopt;
}

/// As in "Depth_mm", "Depth, mm", "Depth in mm" and "Depth%".
std::optional<Heading> split_trailing_unit(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    const bool follows_break = std::string_view(" _,/-\n").find(text[at - 1]) != std::string::npos;
    if ((!follows_break && text[at] != '%') || !is_listing_unit(text.substr(at))) continue;
    const std::string name = lower_case(trim(text.substr(0, at)));
    return Heading{heading_key(name.ends_with(" in") ? name.substr(0, name.size() - 3) : name),
                   std::string(trim(text.substr(at)))};
  }
  return std::nullopt;
}

}  // namespace

Dimension dimension_of(TallyField field) {
  switch (field) {
    case TallyField::yield_strength:
    case TallyField::tensile_strength:
    case TallyField::pressure:
      return Dimension::pressure;
    case TallyField::distance:
      return Dimension::distance;
    case TallyField::clock:
      return Dimension::angle;
    default:
      return Dimension::length;
  }
}

std::optional<FieldUnit> find_field_unit(std::string_view symbol, TallyField field) {
  const std::string lowered = lower_case(trim(symbol));
  if (field == TallyField::depth) {
    if (lowered == "fraction") return FieldUnit{{1}, true};
    if (const auto percent = find_unit(symbol, Dimension::none)) return FieldUnit{*percent, true};
  }
  if (field == TallyField::clock) {
    for (const std::string_view hours :
         {"h", "hr", "hrs", "hours", "hh:mm", "h:mm", "hh:mm:ss", "h:min", "hr:min", "hrs:mins"}) {
      if (lowered == hours) return FieldUnit{{30}};
    }
  }
  const auto unit = find_unit(symbol, dimension_of(field));
  return unit ? std::optional(FieldUnit{*unit}) : std::nullopt;
}

Heading parse_heading(std::string_view text) {
  constexpr std::size_t longest_heading = 100;
  if (text.size() > longest_heading) return {};
  if (auto heading = split_bracketed_unit(text)) return *heading;
  if (auto heading = split_trailing_unit(text)) return *heading;
  return {heading_key(text), text.starts_with('%') ? "%" : ""};
}

std::string unit_alone(std::string_view text) {
  if (text.size() > 2 && (text.front() == '[' || text.front() == '(')) {
    text = trim(text.substr(1, text.size() - 2));
  }
  return is_listing_unit(text) ? std::string(text) : "";
}

std::optional<int> spelling_rank(const Heading& heading, TallyField field) {
  if (heading.key.empty() || heading.key[0] < 'a') return std::nullopt;  // A number, as most are.
  if (!heading.unit.empty() && !(is_numeric(field) && find_field_unit(heading.unit, field))) {
    return std::nullopt;
  }
  const auto& [prefixes, ranks] = spellings_of(field);
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    if (is_spelt(heading.key, ranks[rank], prefixes)) return static_cast<int>(rank);
  }
  return std::nullopt;
}

}  // namespace pipebound::io
