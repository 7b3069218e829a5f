#pragma once

#include <string>
#include <string_view>

namespace multistage::app {

/// Where one of the standard streams leads.
struct Terminal {
  bool interactive = false;  ///< It is a terminal, and one that can redraw a line.
  bool colour = false;       ///< It is interactive, and NO_COLOR is unset or empty.
  std::size_t width = 100;   ///< The terminal's, or COLUMNS, or this.

  static Terminal standard_output();
  static Terminal standard_error();
};

/// Users' text, safe to print on one line: control characters, changes of writing direction and
/// bytes that are not UTF-8 are shown as escapes such as \x1b.
std::string printable(std::string_view text);

/// The same, keeping line breaks.
std::string printable_lines(std::string_view text);

/// The columns that printable text takes up.
std::size_t display_width(std::string_view text);

}  // namespace multistage::app
