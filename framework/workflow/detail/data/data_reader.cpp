#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/data_reader.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

DataReader::DataReader(TextReader file, const DataOptions& options, const Problem& problem)
    : file_(std::move(file)), options_(options), possible_(problem) {
  std::string start;
  bool more = true;
  while (more && start.size() <= max_row_bytes &&
         std::count(start.begin(), start.end(), '\n') < static_cast<Count>(sampled_rows)) {
    more = file_.append_to(start);
  }
  layout_ = find_layout(more ? start.substr(0, start.rfind('\n') + 1) : start, options);
  rows_.emplace(std::move(start), file_, layout_.delimiter);
  numbers_.emplace(options.decimal_mark, layout_.delimiter);
  columns_.value = 0;
  if (layout_.header || !layout_.sample.empty())
    columns_ = find_columns(layout_, options, file_.name());
  for (const DataRow& row : layout_.sample) {
    for (const auto& column : {columns_.value, columns_.size, columns_.sum}) {
      if (column && *column < row.cells.size()) numbers_->learn(row.cells[*column]);
    }
  }
}

template <class Read>
auto DataReader::read_cell(std::size_t column, Read read) const {
  const auto place = [&] {
    return fmt::format("{}: row {}, {}", file_.name(), row_.line, describe_column(layout_, column));
  };
  if (column >= row_.cells.size() || row_.cells[column].empty()) {
    throw InputError(place() + ": the cell is empty; fill it in, or remove the row");
  }
  try {
    return read(row_.cells[column]);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {} {}", place(), quote(row_.cells[column]), error.what()));
  }
}

double DataReader::read_value(const std::string& cell) {
  const auto word = possible_.is_binary() ? outcome_word(cell) : std::nullopt;
  if (!word) {
    const double value =
        numbers_->read(cell, [&](double x) { return possible_.log_likelihood(x); });
    possible_.check_value(value);
    return value;
  }
  bool is_one = word->affirms;
  if (options_.as_one) {
    const std::string one = fold(*options_.as_one);
    if (one != word->word && one != word->opposite) {
      throw InputError(
          fmt::format("is neither {}, which {} names, nor its opposite; use one pair of words",
                      quote(one), spell_option("as_one")));
    }
    is_one = one == word->word;
  }
  ones_and_zeros_.emplace(is_one ? word->word : word->opposite,
                          is_one ? word->opposite : word->word);
  return is_one ? 1 : 0;
}

Count DataReader::read_size(const std::string& cell) {
  // Nobody writes a count with three decimals after a comma, though programs do after a point.
  const double size = numbers_->read(cell, [&](double x) {
    return x != std::floor(x) || (x < 1000 && cell.find(',') != std::string::npos) ? -infinity : 0;
  });
  if (size < 1 || size > largest_stage || size != std::floor(size)) {
    throw InputError(fmt::format("is not a whole number from 1 to {}, as a stage's size must be",
                                 largest_stage));
  }
  return static_cast<Count>(size);
}

void DataReader::check_width() const {
  // Between spaces an empty cell leaves no trace, and the cells after it would move left.
  const bool short_of_cells = layout_.delimiter == spaces && row_.cells.size() < layout_.width;
  if (row_.extent() <= layout_.width && !short_of_cells) return;
  throw InputError(fmt::format(
      "{}: row {}, column {}: the row has {}, but the table has {}; {}", file_.name(), row_.line,
      std::min(row_.extent(), layout_.width) + 1, counted(row_.extent(), "cell"),
      counted(layout_.width, "column"),
      short_of_cells ? "fill in the empty cell, or remove the row"
                     : "put quotes round a cell that has the delimiter or a decimal comma in it"));
}

void DataReader::refuse_summary() const {
  throw InputError(fmt::format(
      "{}: row {} seems to sum up the rows above, and would count them twice; remove the row",
      file_.name(), row_.line));
}

bool DataReader::next_row() {
  for (;;) {
    if (!rows_->next(row_)) return false;
    if (row_.line < layout_.first_line) continue;
    if (data_rows_ > 0) empty_rows_ += rows_->empty_rows_before();
    if (!is_comment(row_)) return true;
    ++comments_;
  }
}

bool DataReader::next(Datum& datum) {
  if (!next_row()) return false;
  ++data_rows_;
  check_width();
  for (const std::size_t column : {std::size_t{0}, columns_.stage.value_or(0)}) {
    if (data_rows_ > 1 && column < row_.cells.size() && marks_summary(row_.cells[column]))
      refuse_summary();
  }
  datum.starts_stage = has_totals();
  if (columns_.stage) {
    datum.starts_stage =
        read_cell(*columns_.stage, [&](auto& cell) { return labels_.starts_stage(cell); });
  }
  if (!has_totals()) {
    datum.size = 1;
    datum.sum = read_cell(*columns_.value, [&](auto& cell) { return read_value(cell); });
    return true;
  }
  datum.size = read_cell(*columns_.size, [&](auto& cell) { return read_size(cell); });
  datum.sum = read_cell(*columns_.sum, [&](auto& cell) {
    const double sum =
        numbers_->read(cell, [&](double x) { return possible_.log_likelihood(datum.size, x); });
    possible_.check_sum(datum.size, sum);
    return sum;
  });
  const bool repeats_totals = data_rows_ > 2 && datum.size == so_far_.size &&
                              std::abs(datum.sum - so_far_.sum) <= 1e-9 * std::abs(datum.sum);
  if (repeats_totals && row_.cells.front().empty()) refuse_summary();
  so_far_ = {so_far_.size + datum.size, so_far_.sum + datum.sum};
  return true;
}

std::string DataReader::describe_words() const {
  std::vector<std::string> pairs;
  for (const auto& [one, zero] : ones_and_zeros_)
    pairs.push_back(fmt::format("'{}' counted as 1 and '{}' as 0", one, zero));
  return fmt::to_string(fmt::join(pairs, ", "));
}

std::vector<std::string> DataReader::notes() const {
  if (data_rows_ == 0) return {};
  std::string read =
      has_totals()
          ? fmt::format("sizes from {} and sums from {}", describe_column(layout_, *columns_.size),
                        describe_column(layout_, *columns_.sum))
          : "observations from " + describe_column(layout_, *columns_.value);
  if (columns_.stage) read += ", stages from " + describe_column(layout_, *columns_.stage);
  if (!has_stages()) read += ", cut into stages by the plan";
  std::vector<std::string> notes{fmt::format("read {}: {}", counted(data_rows_, "row"), read)};
  if (!layout_.titles.empty()) {
    notes.push_back(fmt::format("passed over {} above the header, from {}",
                                counted(layout_.titles.size(), "row"),
                                quote(layout_.titles.front().cells.front())));
  }
  if (comments_ > 0)
    notes.push_back(fmt::format("passed over {} starting with '#'", counted(comments_, "row")));
  if (empty_rows_ > 0)
    notes.push_back(
        fmt::format("passed over {} among the data", counted(empty_rows_, "empty row")));
  if (!numbers_->note().empty()) notes.push_back(numbers_->note());
  if (!ones_and_zeros_.empty() && options_.as_one) notes.push_back(describe_words());
  return notes;
}

std::vector<std::string> DataReader::warnings() const {
  if (data_rows_ == 0) {
    return {fmt::format(
        "{} has no rows of data{}", file_.name(),
        layout_.header ? ", only the header " + quote(layout_.header->cells.front()) : "")};
  }
  std::vector<std::string> warnings;
  if (layout_.header_in_doubt) {
    warnings.push_back(
        fmt::format("row {}, {}, was taken as the heading; if it is an observation, correct it",
                    layout_.header->line, quote(layout_.header->cells.front())));
  }
  if (options_.as_one && ones_and_zeros_.empty()) {
    warnings.push_back(spell_option("as_one") +
                       " changed nothing, since the data are numbers and not words");
  } else if (!options_.as_one && !ones_and_zeros_.empty()) {
    warnings.push_back(fmt::format("{}; for the reverse, give {}", describe_words(),
                                   spell_option("as_one", ones_and_zeros_.begin()->second)));
  }
  return warnings;
}

}  // namespace multistage::workflow
