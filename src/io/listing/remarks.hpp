// Notes and warnings about rows, gathered so that each is said once.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pipebound/io/tally.hpp"

namespace pipebound::io {

/// "row 3", "rows 3 and 7", or the first few of many.
std::string rows_text(const std::vector<std::size_t>& numbers);

/// Marks and warns of those of `tally.set_aside` that `are_deep`. `how_deep` says by what measure.
void warn_of_deep_rows(const std::vector<bool>& are_deep, std::string_view how_deep, Tally& tally);

class Remarks {
 public:
  /// `number` is the row's, as a spreadsheet shows it.
  void note(std::size_t number, std::string_view text) { add(notes_, number, text); }
  void warn(std::size_t number, std::string_view text) { add(warnings_, number, text); }

  void add_to(Tally& tally) const;

 private:
  using ByText = std::map<std::string, std::vector<std::size_t>, std::less<>>;
  static void add(ByText& remarks, std::size_t number, std::string_view text);

  ByText notes_, warnings_;
};

}  // namespace pipebound::io
