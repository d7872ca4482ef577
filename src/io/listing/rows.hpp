// A listing's rows of data, each with what its words say that it is.
#pragma once

#include <deque>

#include "io/listing/values.hpp"
#include "io/listing/words/events.hpp"

namespace pipebound::io {

struct ListedRow {
  std::size_t index = 0;  ///< In the table.
  const Section* section = nullptr;
  TallyValues* values = nullptr;
  Event event;
  bool has_depth = false;          ///< Its depth is neither blank nor 0.
  bool has_summary_label = false;  ///< Such as "Average".
  bool may_be_summary = false;     ///< Its label is unlike a feature's, so its numbers decide.
};

class ListedRows {
 public:
  /// Records in `tally` how the columns were understood.
  ListedRows(const Table& table, const Node& keys, Tally& tally);
  ListedRows(const ListedRows&) = delete;
  ListedRows& operator=(const ListedRows&) = delete;

  const std::vector<ListedRow>& all() const { return rows_; }
  const std::vector<Section>& sections() const { return sections_; }

  /// The cells of a row's event columns, with `separator` between them.
  std::string event_text(const ListedRow& row, char separator = ' ') const;

 private:
  void classify(ListedRow& row);
  void check_is_not_units(const ListedRow& row) const;
  void mark_summary(ListedRow& row, bool is_near_end) const;

  const Table& table_;
  const Node& keys_;
  EventClassifier events_;
  std::vector<Section> sections_;
  std::deque<TallyValues> values_;
  std::vector<ListedRow> rows_;
};

}  // namespace pipebound::io
