#include "io/report/draw/page.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pipebound::io::report {
namespace {

constexpr std::size_t most_rows_shown = 120;

constexpr const char* style_sheet = R"(
body{font:15px/1.45 Helvetica,Arial,sans-serif;color:#1d2730;background:#fff;max-width:960px;
margin:32px auto;padding:0 20px;overflow-wrap:anywhere;print-color-adjust:exact;
-webkit-print-color-adjust:exact}
h1{font-size:26px;margin:0}
h2{font-size:19px;margin:34px 0 12px;padding-bottom:4px;border-bottom:1px solid #c9d0d6}
header p,small,.note{color:#56616b}
header p{margin:2px 0 20px}
.answer{background:#edf4fa;border-left:5px solid #0b66a8;padding:14px 18px}
.answer.alarming{background:#fbeeed;border-color:#b3261e}
.answer strong{display:block;font-size:21px;line-height:1.3}
.answer p{margin:6px 0 0}
.keys{display:flex;flex-wrap:wrap;gap:12px;margin:12px 0}
.keys div{flex:1 1 150px;border:1px solid #d8dde2;padding:9px 14px}
.keys b{display:block;font-size:20px}
.warning{background:#fff6e2;border-left:5px solid #d9730d;padding:7px 18px;margin:8px 0}
dl{display:grid;grid-template-columns:9.5em 1fr;gap:5px 14px;margin:0;font-size:14px}
dt{font-weight:bold}
dd{margin:0}
figure{display:inline-block;vertical-align:top;box-sizing:border-box;width:50%;margin:6px 0 14px;
padding-right:12px}
figure.wide{width:100%;padding:0}
figure>svg{display:block;width:100%}
figcaption,caption{font-weight:bold;font-size:14px;text-align:left;margin-bottom:4px}
.note{font-size:12.5px;margin:4px 0 0}
.grid{margin:14px 0 20px;overflow-x:auto}
table{border-collapse:collapse;width:100%;font-size:13px;font-variant-numeric:tabular-nums;
overflow-wrap:break-word}
th,td{padding:3px 8px;text-align:right;border-bottom:1px solid #e3e7eb}
th{border-color:#77818b;vertical-align:bottom}
td:not(.words){white-space:nowrap}
.words{text-align:left}
.out{background:#edf4fa;font-weight:bold}
h3{font-size:14px;margin:14px 0 4px}
pre{font-size:11.5px;line-height:1.35;background:#f5f7f8;padding:10px 14px;margin:0;white-space:pre-wrap}
@media screen and (max-width:700px){figure{width:100%}dl{display:block}}
@page{margin:16mm}
@media print{body{margin:0;padding:0;max-width:none;zoom:.75;orphans:1;widows:1}.grid{overflow:visible}
figure,tr,.answer,.keys{break-inside:avoid}.short{break-inside:avoid}
.sheet{break-before:page;break-after:page}h2,h3{break-after:avoid}}
)";

std::string note_html(const std::string& note) {
  return note.empty() ? "" : fmt::format("<p class=\"note\">{}</p>", escaped(note));
}

/// Words go to the left of a column and numbers to the right.
bool holds_words(const Grid& grid, std::size_t column) {
  return column == 0 || std::any_of(grid.rows.begin(), grid.rows.end(), [&](const Grid::Row& row) {
           const std::string& cell = row.cells.at(column);
           return cell.size() > 40 ||
                  (!cell.empty() && cell.find_first_of("0123456789-") != 0 && cell != figure(NAN));
         });
}

bool is_empty_column(const Grid& grid, std::size_t column) {
  return std::all_of(grid.rows.begin(), grid.rows.end(), [&](const Grid::Row& row) {
    return row.cells.at(column).empty() || row.cells[column] == figure(NAN);
  });
}

std::string grid_html(const Grid& grid) {
  if (grid.rows.empty()) return "";
  std::vector<std::pair<std::size_t, const char*>> columns;
  for (std::size_t i = 0; i < grid.headings.size(); ++i) {
    if (!is_empty_column(grid, i))
      columns.emplace_back(i, holds_words(grid, i) ? " class=\"words\"" : "");
  }
  const auto row_html = [&](const char* tag, const Grid::Row& row) {
    std::string html = row.stands_out ? "<tr class=\"out\">" : "<tr>";
    for (const auto& [i, style] : columns)
      html += fmt::format("<{0}{1}>{2}</{0}>", tag, style, escaped(row.cells[i]));
    return html + "</tr>\n";
  };
  std::string rows;
  std::size_t left_out = 0;
  for (std::size_t i = 0; i < grid.rows.size(); ++i) {
    if (i < most_rows_shown || grid.is_sheet || grid.rows[i].stands_out) {
      rows += row_html("td", grid.rows[i]);
    } else {
      ++left_out;
    }
  }
  const std::string more =
      left_out == 0 ? "" : fmt::format("{} more rows are in the result files. ", left_out);
  return fmt::format(
      "<div class=\"grid{}\"><table><caption>{}</caption><thead>{}</thead><tbody>{}</tbody>"
      "</table>{}</div>\n",
      grid.is_sheet            ? " sheet"
      : grid.rows.size() <= 30 ? " short"
                               : "",
      escaped(grid.title), row_html("th", {grid.headings}), rows, note_html(more + grid.note));
}

}  // namespace

void Page::answer(const std::string& headline, const std::string& detail, Tone tone) {
  answer_ = fmt::format("<div class=\"answer{}\"><strong>{}</strong><p>{}</p></div>\n",
                        tone == alarming ? " alarming" : "", escaped(headline), escaped(detail));
}

void Page::key_figure(const std::string& label, const std::string& value,
                      const std::string& detail) {
  key_figures_ += fmt::format("<div><small>{}</small><b>{}</b><small>{}</small></div>",
                              escaped(label), escaped(value), escaped(detail));
}

void Page::warn(const std::string& text) {
  std::string sentence = escaped(text);
  if (!sentence.ends_with('.')) sentence += '.';
  warnings_ += fmt::format("<p class=\"warning\"><b>Warning:</b> {}</p>\n", sentence);
}

void Page::rests_on(const std::string& topic, const std::string& text) {
  basis_ += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escaped(topic), escaped(text));
}

void Page::rests_on(const Grid& grid) { basis_tables_ += grid_html(grid); }

void Page::show(const Chart& chart) {
  if (chart.is_blank()) return;
  add(fmt::format("<figure{}><figcaption>{}</figcaption>{}{}</figure>",
                  chart.wide ? " class=\"wide\"" : "", escaped(chart.title), chart.svg(),
                  note_html(chart.note)));
}

void Page::show(const Grid& grid) { add(grid_html(grid)); }

void Page::show_file(const std::string& name, const std::string& text) {
  add(fmt::format("<h3>{}</h3><pre>\n{}</pre>\n", escaped(name), escaped(text)));
}

void Page::add(const std::string& html) {
  if (html.empty()) return;
  if (!waiting_heading_.empty()) body_ += fmt::format("\n<h2>{}</h2>\n", escaped(waiting_heading_));
  waiting_heading_.clear();
  body_ += html;
}

std::string Page::html(const std::string& title, const std::string& subtitle) const {
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"/>
<meta name="viewport" content="width=device-width,initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<title>{0}</title><style>{2}</style></head>
<body><header><h1>{0}</h1><p>{1}</p></header>
{3}{5}<div class="keys">{4}</div>
<h2>What this rests on</h2>
<dl>{6}</dl>
{7}{8}</body></html>
)",
      escaped(title), escaped(subtitle), style_sheet, answer_, key_figures_, warnings_, basis_,
      basis_tables_, body_);
}

}  // namespace pipebound::io::report
