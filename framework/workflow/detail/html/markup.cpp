#include <fmt/format.h>

#include <multistage/core/version.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/text/printable.hpp>

namespace multistage::workflow {
namespace {

constexpr std::string_view style_sheet = R"css(
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff;
  max-width: 980px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0; }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #c9ced4; }
h3 { font-size: 1.05rem; margin: 1.6rem 0 .5rem; }
h4 { font-size: .92rem; margin: 1.1rem 0 .3rem; }
h2, h3, h4 { break-after: avoid; }
.subtitle, .note, figcaption, footer { color: #555d66; }
.note, figcaption, footer { font-size: .85rem; }
.advice { background: #eef5fa; border-left: 4px solid #0072b2; padding: .1rem 1rem; margin: 1rem 0; }
.advice p:first-child { font-size: 1.15rem; font-weight: 600; }
.warning { background: #fdf4e3; border-left: 4px solid #e69f00; padding: .4rem 1rem; }
.plots { display: flex; flex-wrap: wrap; gap: 1.2rem 2%; margin: 1rem 0; }
figure { margin: 0; width: 49%; break-inside: avoid; }
figure.wide { width: 100%; }
svg { display: block; width: 100%; height: auto; }
svg .spot:hover { fill-opacity: 1; }
svg .area:hover { stroke: #1b1f24; }
.scroll { overflow-x: auto; margin: .8rem 0; }
table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .6rem; text-align: right; white-space: nowrap; vertical-align: top; }
thead th, td.label { white-space: normal; overflow-wrap: normal; }
thead th { vertical-align: bottom; }
thead { border-bottom: 1px solid #1b1f24; }
tbody tr { border-bottom: 1px solid #e4e7ea; break-inside: avoid; }
th.group { text-align: center; border-bottom: 1px solid #c9ced4; border-left: .6rem solid #fff; }
.label { text-align: left; }
.rule { list-style: none; margin: 0; padding: 0; column-gap: 1rem; font-size: .85rem;
  font-variant-numeric: tabular-nums; }
.rule li { break-inside: avoid; padding: 0 .4rem; border-bottom: 1px solid #e4e7ea; }
.rule b { display: inline-block; text-align: right; margin-right: .4rem; font-weight: 600; }
pre { background: #f5f6f8; padding: .8rem; white-space: pre-wrap; font-size: .82rem; }
footer { margin-top: 2rem; }
@media screen and (max-width: 700px) { figure { width: 100%; } }
@media print {
  html { font-size: 12px; }
  body { margin: 0; max-width: none; font-size: 12px; print-color-adjust: exact; }
  table { font-size: 10px; }
  th, td { padding: .1rem .35rem; }
  .scroll { overflow: visible; }
}
)css";

std::string group_row(const Table& table) {
  std::string html;
  bool any = false;
  for (std::size_t first = 0, last = 0; first < table.columns.size(); first = last) {
    const std::string& group = table.columns[first].group;
    while (last < table.columns.size() && table.columns[last].group == group) ++last;
    any = any || !group.empty();
    html +=
        fmt::format(R"(<th colspan="{}"{}>{}</th>)", last - first,
                    last - first > 1 && !group.empty() ? R"( class="group")" : "", escaped(group));
  }
  return any ? wrapped("tr", html) : "";
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : printable_lines(text)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      html += c;
    } else {
      html += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view text, std::string_view style) {
  return wrapped(tag, escaped(text), style);
}

std::string wrapped(std::string_view tag, std::string_view html, std::string_view style) {
  const std::string attribute = style.empty() ? "" : fmt::format(R"( class="{}")", style);
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, attribute, html);
}

std::string paragraphs_html(const std::vector<std::string>& texts, std::string_view style) {
  std::string html;
  for (const std::string& text : texts) html += element("p", text, style);
  return html;
}

std::string source_html(std::string_view text) {
  std::string source;
  for (const char c : text) {
    if (c != '\r') source.append(c == '\t' ? 4 : 1, c == '\t' ? ' ' : c);
  }
  return element("pre", source);
}

std::string table_html(const Table& table) {
  if (table.rows.empty()) return "";
  const auto style = [&](std::size_t column) {
    return column < table.label_columns ? "label" : "";
  };
  std::string headings;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    headings += element("th", table.columns[i].heading, style(i));
  }
  std::string body;
  for (const auto& row : table.rows) {
    std::string cells;
    for (std::size_t i = 0; i < row.size(); ++i) cells += element("td", row[i], style(i));
    body += wrapped("tr", cells);
  }
  const std::string head = wrapped("thead", group_row(table) + wrapped("tr", headings));
  return wrapped("div", wrapped("table", head + wrapped("tbody", body)), "scroll");
}

std::string page_title(std::string_view subject, const std::string& source) {
  return fmt::format("Multistage {}: {}", subject, source.substr(source.rfind('/') + 1));
}

std::string document(std::string_view title, std::string_view html) {
  return fmt::format(R"html(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{}</title>
<style>{}</style>
</head>
<body>
{}<footer>Made by multistage {}.</footer>
</body>
</html>
)html",
                     escaped(title), style_sheet, html, program_version());
}

}  // namespace multistage::workflow
