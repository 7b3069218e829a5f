#include <algorithm>
#include <sstream>

#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/detail/text/printable.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t gap = 2;
/// Longer lines of prose are hard to read, however wide the terminal.
constexpr std::size_t widest_paragraph = 100;

/// Lines of equal width, to be set side by side with others.
struct Strip {
  std::vector<std::string> lines;

  std::size_t width() const {
    std::size_t most = 0;
    for (const std::string& line : lines) most = std::max(most, display_width(line));
    return most;
  }
  void pad(bool on_left) {
    const std::size_t full = width();
    for (std::string& line : lines) {
      line.insert(on_left ? 0 : line.size(), full - display_width(line), ' ');
    }
  }
  void append(const Strip& other) {
    lines.resize(other.lines.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
      lines[i] += std::string(lines[i].empty() ? 0 : gap, ' ') + other.lines[i];
    }
  }
};

/// The length of a number from its decimal point on, or from where that would stand.
std::size_t fraction_length(const std::string& cell) {
  const auto point = cell.find_first_of(".(%e");
  return point == std::string::npos || cell.back() == 'e' ? 0 : cell.size() - point;
}

Strip column_strip(const Table& table, std::size_t column) {
  const bool numeric = column >= table.label_columns;
  std::size_t fraction = 0;
  for (const auto& row : table.rows) fraction = std::max(fraction, fraction_length(row[column]));
  Strip strip{{printable(table.columns[column].heading)}};
  for (const auto& row : table.rows) {
    strip.lines.push_back(printable(row[column]));
    if (numeric) strip.lines.back().append(fraction - fraction_length(row[column]), ' ');
  }
  strip.pad(numeric);
  return strip;
}

/// Puts the group's heading, between rules, over its columns.
void add_group_heading(Strip& strip, const std::string& group) {
  std::string line = printable(group);
  const std::size_t width = strip.width();
  if (!line.empty() && display_width(line) + 4 <= width) {
    const std::size_t rules = width - display_width(line) - 2;
    line = std::string(rules / 2, '-') + ' ' + line + ' ' + std::string(rules - rules / 2, '-');
  }
  strip.lines.insert(strip.lines.begin(), line);
  strip.pad(true);
}

/// The columns from `first` to `last`, in strips that are kept whole and fit in `room`.
std::vector<Strip> group_strips(const Table& table, std::size_t first, std::size_t last,
                                std::size_t room) {
  std::vector<Strip> strips;
  for (std::size_t column = first; column < last;) {
    const std::string& group = table.columns[column].group;
    Strip strip = column_strip(table, column);
    for (++column; column < last && !group.empty() && table.columns[column].group == group;
         ++column) {
      const Strip more = column_strip(table, column);
      if (strip.width() + gap + more.width() > room) break;
      strip.append(more);
    }
    add_group_heading(strip, group);
    strips.push_back(strip);
  }
  return strips;
}

std::string bold(const std::string& text, const TextStyle& style) {
  return style.colour ? "\x1b[1m" + text + "\x1b[0m" : text;
}

std::string block_text(const Strip& block, const TextStyle& style) {
  std::string text;
  for (std::size_t i = 0; i < block.lines.size(); ++i) {
    const std::string line = block.lines[i].substr(0, block.lines[i].find_last_not_of(' ') + 1);
    if (!line.empty()) text += (i < 2 ? bold(line, style) : line) + '\n';
  }
  return text;
}

}  // namespace

void Table::set(const std::string& group, const std::string& heading, std::string text) {
  std::size_t place = columns.size();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].group != group) continue;
    if (columns[i].heading == heading) {
      rows.back()[i] = std::move(text);
      return;
    }
    if (!group.empty()) place = i + 1;
  }
  columns.insert(columns.begin() + place, {group, heading});
  for (auto& row : rows) row.emplace(row.begin() + place);
  rows.back()[place] = std::move(text);
}

void Table::remove_column(std::size_t column) {
  columns.erase(columns.begin() + column);
  for (auto& row : rows) row.erase(row.begin() + column);
  if (column < label_columns) --label_columns;
}

std::string table_text(const Table& table, const TextStyle& style) {
  Strip labels;
  for (const Strip& strip : group_strips(table, 0, table.label_columns, style.width)) {
    labels.append(strip);
  }
  const std::size_t room = style.width - std::min(style.width, labels.width() + gap);
  std::string text;
  Strip block = labels;
  for (const Strip& strip : group_strips(table, table.label_columns, table.columns.size(), room)) {
    if (block.width() > labels.width() && block.width() + gap + strip.width() > style.width) {
      text += block_text(block, style) + '\n';
      block = labels;
    }
    block.append(strip);
  }
  return text + block_text(block, style);
}

std::string paragraph_text(const std::string& text, const TextStyle& style, std::size_t indent) {
  const std::size_t width = std::min(style.width, widest_paragraph);
  std::istringstream words(printable(text));
  std::string result;
  std::string line;
  for (std::string word; words >> word;) {
    if (!line.empty() && display_width(line) + 1 + display_width(word) > width) {
      result += line + '\n';
      line.clear();
    }
    line += std::string(line.empty() ? indent : 1, ' ') + word;
  }
  return result + line + '\n';
}

std::string heading_text(const std::string& text, const TextStyle& style) {
  std::string lines = paragraph_text(text, style);
  lines.pop_back();
  return bold(lines, style) + '\n';
}

}  // namespace multistage::workflow
