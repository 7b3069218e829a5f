#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/rows.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

std::size_t DataRow::extent() const {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

const std::string& cell_of(const DataRow& row, std::size_t column) {
  static const std::string empty;
  return column < row.cells.size() ? row.cells[column] : empty;
}

RowReader::RowReader(std::string start, TextReader& file, char delimiter)
    : file_(file), text_(std::move(start)), delimiter_(delimiter) {}

bool RowReader::unquote(std::size_t& at, DataRow& row, Count& lines) const {
  std::string cell;
  std::size_t end = at + 1;
  for (; end + 1 < text_.size(); ++end) {
    if (text_[end] == '"' && text_[++end] != '"') break;
    cell += text_[end];
  }
  const std::size_t closed = end;
  while (end < text_.size() && delimiter_ != spaces && is_padding(text_[end])) ++end;
  const Count breaks = std::count(cell.begin(), cell.end(), '\n');
  const bool whole =
      end < text_.size() && closed > at + 1 && text_[closed - 1] == '"' && ends_cell(text_[end]);
  if (whole) {
    row.cells.emplace_back(trim(cell));
    lines += breaks;
    at = end;
    return true;
  }
  if (!ended_ && end + 1 >= text_.size()) return false;
  if (breaks == 0 && end + 1 < text_.size()) return true;  // As in: "Alpha" line, week 3
  throw InputError(fmt::format(
      "{}: row {}, column {}: the quote that opens here is not closed; close it, or remove it",
      file_.name(), line_, row.cells.size() + 1));
}

bool RowReader::split_plain(DataRow& row) {
  // Neither a quote nor part of any kind of space.
  const auto is_plain = [](char c) { return c > '"' && c <= '~'; };
  if (delimiter_ == spaces) return false;
  const std::size_t end = text_.find('\n', offset_);
  if (end == std::string::npos) return false;
  std::string_view rest(text_.data() + offset_, end - offset_);
  std::size_t count = 0;
  for (bool is_last = false; !is_last; ++count) {
    std::string_view text = rest.substr(0, rest.find(delimiter_));
    is_last = text.size() == rest.size();
    if (!is_last) rest.remove_prefix(text.size() + 1);
    const bool is_quoted =
        text.size() > 2 && text.front() == '"' && text.find('"', 1) == text.size() - 1;
    if (is_quoted) text = text.substr(1, text.size() - 2);
    if (!text.empty() && !(is_plain(text.front()) && is_plain(text.back()))) return false;
    if (count == 0) row.starts_quoted = is_quoted;
    if (count == row.cells.size()) row.cells.emplace_back();
    std::string& cell = row.cells[count];
    if (cell.size() != text.size()) cell.resize(text.size());
    text.copy(cell.data(), text.size());
  }
  if (count < row.cells.size()) row.cells.resize(count);
  row.line = line_++;
  lone_quotes_ = false;
  offset_ = end + 1;
  return true;
}

bool RowReader::split(DataRow& row) {
  row.line = line_;
  row.cells.clear();
  Count lines = 1;
  for (std::size_t at = offset_;; ++at) {
    while (at < text_.size() && is_padding(text_[at])) ++at;
    if (at == text_.size()) return false;
    const std::size_t start = at;
    if (text_[at] == '"' && !unquote(at, row, lines)) return false;
    const bool quoted = at != start;
    if (row.cells.size() == (quoted ? 1U : 0U)) row.starts_quoted = quoted;
    while (at < text_.size() && !ends_cell(text_[at])) ++at;
    if (at == text_.size()) return false;
    if (!quoted && (at > start || delimiter_ != spaces)) {
      row.cells.emplace_back(trim(std::string_view(text_).substr(start, at - start)));
    }
    if (text_[at] != '\n') continue;
    lone_quotes_ = quoted && row.cells.size() == 1;
    offset_ = at + 1;
    line_ += lines;
    return true;
  }
}

bool RowReader::next(DataRow& row) {
  for (empty_rows_ = 0;;) {
    if (split_plain(row) || split(row)) {
      if (!row.cells.empty() && !row.cells.back().empty()) return true;
      if (row.extent() > 0 || lone_quotes_) return true;
      ++empty_rows_;
      continue;
    }
    if (ended_) return false;
    text_.erase(0, offset_);
    offset_ = 0;
    if (text_.size() > max_row_bytes) {
      throw InputError(
          fmt::format("{}: row {} is over {} MiB long, the limit; put each observation on its "
                      "own line, and check that quotes are closed",
                      file_.name(), line_, max_row_bytes >> 20));
    }
    if (!file_.append_to(text_)) {
      ended_ = true;
      text_ += '\n';
    }
  }
}

}  // namespace multistage::workflow
