#pragma once

#include <string>
#include <vector>

#include "io/report/draw/chart.hpp"

namespace pipebound::io::report {

struct Grid {
  struct Row {
    std::vector<std::string> cells;
    bool stands_out = false;
  };

  std::string title;
  std::vector<std::string> headings;
  std::vector<Row> rows{};
  std::string note{};
  bool is_sheet = false;  ///< It has all its rows, and is printed on pages of its own.

  void add(std::vector<std::string> cells, bool stands_out = false) {
    rows.push_back({std::move(cells), stands_out});
  }
};

/// The report as it is put together. Everything given to it is plain text, which it escapes.
/// Whatever the order of the calls, the answer comes first and what it rests on second.
class Page {
 public:
  enum Tone { plain, alarming };

  void answer(const std::string& headline, const std::string& detail, Tone tone = plain);
  void key_figure(const std::string& label, const std::string& value,
                  const std::string& detail = "");
  void warn(const std::string& text);
  void rests_on(const std::string& topic, const std::string& text);
  void rests_on(const Grid& grid);

  /// Starts a section, which appears only if something is put in it.
  void section(const std::string& title) { waiting_heading_ = title; }
  void show(const Chart& chart);
  void show(const Grid& grid);
  void show_file(const std::string& name, const std::string& text);

  std::string html(const std::string& title, const std::string& subtitle) const;

 private:
  void add(const std::string& html);

  std::string answer_, key_figures_, warnings_, basis_, basis_tables_, body_;
  std::string waiting_heading_;
};

}  // namespace pipebound::io::report
