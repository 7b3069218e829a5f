#include <fmt/format.h>

#include <multistage/core/version.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/text/printable.hpp>

namespace multistage::workflow {
namespace {

constexpr std::string_view style_sheet =
#include "report.css.inc"
    ;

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
