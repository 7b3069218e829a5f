#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <multistage/workflow/detail/report/table.hpp>

// Pieces of HTML. Arguments called `text` are escaped here; those called `html` are trusted.
namespace multistage::workflow {

/// Safe inside an element or a quoted attribute, of HTML or SVG.
std::string escaped(std::string_view text);

/// <tag class="style">text</tag>
std::string element(std::string_view tag, std::string_view text, std::string_view style = "");

/// The same around markup.
std::string wrapped(std::string_view tag, std::string_view html, std::string_view style = "");

std::string paragraphs_html(const std::vector<std::string>& texts, std::string_view style = "");

/// A file's text, line for line.
std::string source_html(std::string_view text);

/// Empty for a table with no rows.
std::string table_html(const Table& table);

/// "Multistage study: trial.yaml". The file's folder means nothing to a colleague, and is left out.
std::string page_title(std::string_view subject, const std::string& source);

/// A whole document with the style sheet, and a policy that forbids scripts and all fetching.
std::string document(std::string_view title, std::string_view html);

}  // namespace multistage::workflow
