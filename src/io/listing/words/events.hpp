// What the words of a row's event say that it is.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "pipebound/io/deck.hpp"

namespace pipebound::io {

enum class EventKind {
  metal_loss,
  cluster,
  cluster_member,
  manufacturing,
  weld_anomaly,
  sleeve_start,
  sleeve_end,
  weld,  ///< A girth weld, where the pipe may change.
  other,
  unknown
};

constexpr bool is_metal_loss(EventKind kind) { return kind <= EventKind::cluster_member; }
constexpr bool is_anomaly(EventKind kind) { return kind <= EventKind::weld_anomaly; }

struct Event {
  EventKind kind = EventKind::unknown;
  bool outside_codes = false;  ///< A crack, gouge or dent, with metal loss or without.
  bool is_from_deck = false;
};

class EventClassifier {
 public:
  /// `events` is the deck's table of wordings, which come before the built-in ones.
  explicit EventClassifier(const std::optional<Node>& events);

  /// From the cells of a row's event columns, with `event_separator` between them.
  Event classify(const std::string& cells);

  /// The event of a row that has a depth, in the light of a comment on it. That can only make the
  /// reading more cautious.
  Event with_comment(Event event, std::string_view comment);

 private:
  std::map<std::string, Event, std::less<>> listed_, seen_;
};

/// Between the cells that `classify` takes.
inline constexpr char event_separator = '\x1F';

}  // namespace pipebound::io
