#pragma once

#include <string>
#include <vector>

namespace pipebound::app {

/// Aligned columns for the terminal. Columns of numbers are set right, others left.
class TextTable {
 public:
  explicit TextTable(std::vector<std::string> headings);

  /// Cells left off the end are blank. Control characters are shown as spaces.
  void add_row(std::vector<std::string> cells);

  /// The headings, a rule and the rows, each line ending in a newline.
  std::string text() const;

 private:
  std::vector<std::vector<std::string>> rows_;
};

/// The table whose headings are the first of these rows.
std::string table_text(const std::vector<std::vector<std::string>>& rows);

/// The same under a blank line and a title. Nothing, if there are only headings.
std::string titled_table(const std::string& title,
                         const std::vector<std::vector<std::string>>& rows);

/// A paragraph broken into lines that fit a terminal.
std::string wrapped(std::string text);

}  // namespace pipebound::app
