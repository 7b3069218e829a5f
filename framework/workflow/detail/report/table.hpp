#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/front_end.hpp>

namespace multistage::workflow {

/// A table of text, for a terminal or a web page. Cells hold users' text as it is.
struct Table {
  struct Column {
    std::string group;  ///< A heading over neighbouring columns that share it; may be empty.
    std::string heading;
  };

  std::vector<Column> columns;
  std::size_t label_columns = 1;  ///< These come first and hold words; the rest hold numbers.
  std::vector<std::vector<std::string>> rows;

  void start_row() { rows.emplace_back(columns.size()); }
  /// Sets a cell of the last row, adding its column, at the end of its group, if that is new.
  void set(const std::string& group, const std::string& heading, std::string text);
  void remove_column(std::size_t column);
};

/// With numbers lined up on their decimal points. Columns that do not fit the terminal's width go
/// on in a further block, under the same labels.
std::string table_text(const Table& table, const TextStyle& style);

/// A paragraph, made printable and broken into lines that fit the terminal.
std::string paragraph_text(const std::string& text, const TextStyle& style, std::size_t indent = 0);

/// The same, in bold if the terminal has colour.
std::string heading_text(const std::string& text, const TextStyle& style);

}  // namespace multistage::workflow
