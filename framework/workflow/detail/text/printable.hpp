#pragma once

#include <string>
#include <string_view>

namespace multistage::workflow {

/// Users' text, safe to print on one line: control characters, changes of writing direction and
/// bytes that are not UTF-8 are shown as escapes such as \x1b.
std::string printable(std::string_view text);

/// The same, keeping line breaks.
std::string printable_lines(std::string_view text);

/// The columns that printable text takes up.
std::size_t display_width(std::string_view text);

}  // namespace multistage::workflow
