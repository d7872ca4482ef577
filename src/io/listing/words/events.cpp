#include "io/listing/words/events.hpp"

#include <algorithm>
#include <vector>

#include "io/listing/words/vocabulary.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// The words of an event, and those of them that say what the feature is rather than where.
struct EventWords {
  explicit EventWords(std::string_view cells) : has_question(cells.find('?') != cells.npos) {
    const Vocabulary& known = vocabulary();
    while (!cells.empty()) {
      const std::string_view cell = cells.substr(0, cells.find(event_separator));
      cells.remove_prefix(std::min(cell.size() + 1, cells.size()));
      const std::string words = known.misleading.removed_from(words_of(cell));
      all += words.substr(1);
      head += words.substr(1, std::min(known.place.first_in(words), words.size()));
    }
  }

  std::string all = " ", head = " ";
  bool has_question;
};

/// Any word for corrosion makes a row corrosion. A word that would leave it out counts only where
/// it is said of the feature itself, and without doubt.
std::optional<EventKind> kind_of_defect(const EventWords& words, bool outside_codes) {
  const Vocabulary& known = vocabulary();
  const bool is_corrosion = known.corrosion.occur_in(known.cracking.removed_from(words.all));
  const bool is_loss = is_corrosion || known.metal_loss.occur_in(words.all);
  const bool is_sure = !words.has_question && !known.unsure.occur_in(words.head);
  if (!is_corrosion && (is_sure || !is_loss) && known.manufacturing.occur_in(words.head)) {
    return EventKind::manufacturing;
  }
  if (known.cluster.occur_in(words.all) && (is_loss || !outside_codes)) {
    return known.member.occur_in(words.all) ? EventKind::cluster_member : EventKind::cluster;
  }
  return is_loss ? std::optional(EventKind::metal_loss) : std::nullopt;
}

EventKind kind_of_fixture(const std::string& head) {
  const Vocabulary& known = vocabulary();
  const bool is_sleeve = known.sleeve.occur_in(head);
  if (known.sleeve_start.occur_in(head) || (is_sleeve && known.start.occur_in(head))) {
    return EventKind::sleeve_start;
  }
  if (known.sleeve_end.occur_in(head) || (is_sleeve && known.end.occur_in(head))) {
    return EventKind::sleeve_end;
  }
  const bool is_weld = known.weld.occur_in(head);
  if (known.weld_anomaly.occur_in(head) || (is_weld && known.anomaly.occur_in(head))) {
    return EventKind::weld_anomaly;
  }
  if (is_sleeve || known.fitting.occur_in(head)) return EventKind::other;
  if (!is_weld) return EventKind::unknown;
  return known.seam.occur_in(head) ? EventKind::other : EventKind::weld;
}

Event event_of_words(std::string_view cells) {
  const EventWords words(cells);
  Event event{EventKind::other, vocabulary().outside_codes.occur_in(words.all)};
  if (const auto kind = kind_of_defect(words, event.outside_codes)) {
    event.kind = *kind;
  } else if (!event.outside_codes) {
    event.kind = kind_of_fixture(words.head);
  }
  return event;
}

std::string as_listed(std::string_view text) {
  std::string plain = folded(trim(text));
  std::replace(plain.begin(), plain.end(), event_separator, ' ');
  return plain;
}

}  // namespace

EventClassifier::EventClassifier(const std::optional<Node>& events) {
  if (!events) return;
  using enum EventKind;
  const std::map<std::string_view, Event> lists{{"metal_loss", {metal_loss}},
                                                {"cluster", {cluster}},
                                                {"cluster_member", {cluster_member}},
                                                {"manufacturing", {manufacturing}},
                                                {"outside_codes", {other, true}},
                                                {"sleeve_start", {sleeve_start}},
                                                {"sleeve_end", {sleeve_end}},
                                                {"weld", {weld}},
                                                {"other", {other}}};
  std::vector<std::string_view> names;
  for (const auto& [name, event] : lists) names.push_back(name);
  events->allow_only(names);
  for (const Node& entry : events->entries()) {
    for (const Node& wording : entry.one_or_many()) {
      Event event = lists.at(entry.key());
      event.outside_codes = event.outside_codes || event_of_words(wording.string()).outside_codes;
      event.is_from_deck = true;
      if (!listed_.emplace(as_listed(wording.string()), event).second) {
        wording.fail("this event is listed twice");
      }
    }
  }
}

Event EventClassifier::classify(const std::string& cells) {
  if (const auto seen = seen_.find(cells); seen != seen_.end()) return seen->second;
  const auto listed = listed_.find(as_listed(cells));
  const Event event = listed != listed_.end() ? listed->second : event_of_words(cells);
  constexpr std::size_t most_remembered = 1000;
  if (seen_.size() < most_remembered) seen_.emplace(cells, event);
  return event;
}

Event EventClassifier::with_comment(Event event, std::string_view comment) {
  const Event said = classify(std::string(comment));
  event.outside_codes = event.outside_codes || said.outside_codes;
  if (is_metal_loss(event.kind) || event.is_from_deck || !is_metal_loss(said.kind)) return event;
  // Manufacturing anomalies are metal loss too, so only a word for corrosion conflicts with them.
  if (event.kind != EventKind::manufacturing ||
      vocabulary().corrosion.occur_in(words_of(comment))) {
    event.kind = EventKind::metal_loss;
  }
  return event;
}

}  // namespace pipebound::io
