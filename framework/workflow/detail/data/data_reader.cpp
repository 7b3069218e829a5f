#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/column_checks.hpp>
#include <multistage/workflow/detail/data/data_reader.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

DataReader::DataReader(const Source& source, const DataOptions& options, const Problem& problem,
                       const ColumnsNeeded& needed)
    : options_(options),
      possible_(problem),
      table_(source, options, needed),
      columns_(table_.columns()),
      numbers_(table_.is_sheet() ? options.decimal_mark.value_or('.') : options.decimal_mark,
               table_.layout().delimiter),
      outcomes_(options, columns_.event.has_value()),
      missing_(options.missing),
      groups_(find_group_columns(table_.layout(), columns_, table_.selection(), options, name())),
      arms_(options.control),
      needs_sd_(needed.sd),
      is_one_stage_(!columns_.stage && !has_totals() && (columns_.event || columns_.size)) {
  try {
    check_columns(table_.layout(), columns_, options, possible_);
  } catch (const InputError& error) {
    throw InputError(name() + ": " + error.what());
  }
  for (const DataRow& row : table_.layout().sample) {
    for (const std::size_t column : columns_.of_data()) {
      const std::string& cell = cell_of(row, column);
      if (missing_.contains(cell)) continue;
      numbers_.learn(cell);
      if (column == columns_.event.value_or(column)) outcomes_.learn(cell);
    }
  }
}

template <class Read>
auto DataReader::read_cell(std::size_t column, Read read) const {
  const auto place = [&] {
    return fmt::format("{}: row {}, {}", name(), row_.line,
                       describe_column(table_.layout(), column));
  };
  const std::string& cell = cell_of(row_, column);
  const bool is_outcome =
      cell.empty() &&
      (columns_.event ? column == columns_.event
                      : possible_.is_binary() && std::ranges::count(columns_.values, column) > 0);
  if (cell.empty() && !(is_outcome && outcomes_.names(cell))) {
    throw InputError(
        place() + ": the cell is empty; fill it in, " +
        (is_outcome ? "give " + spell_option("as_zero", "\"\"") + " if that means 0, or " : "or ") +
        (column == columns_.stage
             ? "remove the row"
             : "give " + spell_option("missing", "\"\"") + " to leave out such rows"));
  }
  try {
    return read(cell);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {} {}", place(), quote(cell), error.what()));
  }
}

bool DataReader::is_missing(std::optional<std::size_t> column) const {
  return column && !missing_.empty() && missing_.contains(cell_of(row_, *column));
}

double DataReader::read_value(const std::string& cell) {
  if (possible_.is_binary()) {
    if (const auto is_one = outcomes_.read(cell)) return *is_one ? 1 : 0;
  }
  const double value = numbers_.read(cell, [&](double x) { return possible_.log_likelihood(x); });
  if (possible_.is_binary() && value != 0 && value != 1) {
    throw InputError(
        fmt::format("is impossible, since an observation is 0 or 1; correct it or, if it is a "
                    "code, give {}, {} or {}",
                    spell_option("as_one"), spell_option("as_zero"), spell_option("missing")));
  }
  if (!options_.cumulative.value_or(false)) possible_.check_value(value);
  return value;
}

double DataReader::read_count(const std::string& cell) {
  // Nobody writes a count with three decimals after a comma, though programs do after a point.
  const double count = numbers_.read(cell, [&](double x) {
    return x != std::floor(x) || (x < 1000 && cell.find(',') != std::string::npos) ? -infinity : 0;
  });
  check_count(count);
  return count;
}

double DataReader::read_size(const std::string& cell) {
  const double size =
      possible_.has_exposures() ? numbers_.read(cell, [](double) { return 0; }) : read_count(cell);
  possible_.check_size(size);
  return size;
}

void DataReader::read_observations() {
  for (const std::size_t column : columns_.values) {
    if (is_missing(column) || is_missing(columns_.event) || is_missing(columns_.size)) {
      ++missing_values_;
      continue;
    }
    const double value = read_cell(column, [&](auto& cell) { return read_value(cell); });
    Datum& datum = pending_.emplace_back();
    datum.sum = datum.value = value;
    ends_with_mean_ = so_far_.size >= 4 &&
                      std::abs(value * so_far_.size - so_far_.sum) < 1e-9 * std::abs(so_far_.sum);
    so_far_.size += 1;
    so_far_.sum += value;
    if (columns_.event) {
      datum.kind = Datum::Kind::lifetime;
      datum.size = read_cell(*columns_.event, [&](auto& cell) {
        const auto failed = outcomes_.read(cell);
        const double code =
            failed ? static_cast<double>(*failed) : number_with_either_mark(cell).value_or(-1);
        if (code == 0 || code == 1) return code;
        throw InputError(
            "is neither 1 for a failure nor 0 for a censored time; say which code marks a failure "
            "with " +
            spell_option("as_one"));
      });
    }
    if (!columns_.size) continue;
    const double times = read_cell(*columns_.size, [&](auto& cell) { return read_count(cell); });
    if (!columns_.event) datum.kind = Datum::Kind::repeated;
    datum.size *= times;
    datum.sum *= times;
  }
}

void DataReader::read_counts() {
  for (std::size_t category = 0; category < columns_.counts.size(); ++category) {
    const auto value = static_cast<double>(category);
    const double times = read_cell(columns_.counts[category], [&](auto& cell) {
      const double count = read_count(cell);
      if (count > 0) possible_.check_category(category);
      return count;
    });
    pending_.push_back({Datum::Kind::repeated, times, times * value, value});
  }
}

void DataReader::read_total() {
  const auto count_in = [&](std::size_t column) {
    return read_cell(column, [&](auto& cell) { return read_count(cell); });
  };
  const double zeros = columns_.failures ? count_in(*columns_.failures) : 0;
  Datum datum{.kind = Datum::Kind::total};
  datum.size = columns_.size
                   ? read_cell(*columns_.size, [&](auto& cell) { return read_size(cell); })
                   : zeros + count_in(*columns_.sum);
  datum.sum = read_cell(
      columns_.sum    ? *columns_.sum
      : columns_.mean ? *columns_.mean
                      : *columns_.failures,
      [&](auto& cell) {
        const double size = columns_.sum ? datum.size : 1;
        const double number =
            numbers_.read(cell, [&](double x) { return possible_.log_likelihood(size, x); });
        const double sum = columns_.sum    ? number
                           : columns_.mean ? possible_.sum_from_mean(datum.size, number)
                                           : datum.size - zeros;
        possible_.check_sum(datum.size, sum);
        if (columns_.failures && sum + zeros != datum.size)
          throw InputError(
              fmt::format("and the {} failures do not add up to the size, {}; correct one of them",
                          zeros, datum.size));
        return sum;
      });
  if (needs_sd_ && datum.size > 1) {
    if (!columns_.sd)
      throw InputError(
          fmt::format("{}: the standard deviation is unknown, so each row needs its own; name its "
                      "column with {}",
                      name(), spell_option("sd")));
    datum.squares = read_cell(*columns_.sd, [&](auto& cell) {
      const double sd = numbers_.read(cell, [](double) { return 0; });
      if (!(sd >= 0 && sd < 1e100))
        throw InputError("is not from 0 to 1e100, as a standard deviation must be");
      return sd * sd * (datum.size - 1);
    });
  }
  // Equal stages can repeat the totals by chance, but then their labels are alike.
  const bool repeats_totals =
      datum.size == so_far_.size && std::abs(datum.sum - so_far_.sum) <= 1e-9 * std::abs(datum.sum);
  const std::string label =
      columns_.uses(0) && columns_.stage != 0 ? "9" : form_of(row_.cells.front());
  if (repeats_totals && rows_used_ > 0 && label != last_label_ && (rows_used_ > 1 || label.empty()))
    table_.refuse_summary(row_);
  last_label_ = label;
  so_far_.size += datum.size;
  so_far_.sum += datum.sum;
  pending_.push_back(datum);
}

void DataReader::read_arm() {
  const auto& header = table_.layout().header;
  const bool is_control = read_cell(*columns_.arm, [&](auto& cell) {
    return arms_.is_control(
        cell, header ? header->cells[*columns_.arm] : std::to_string(*columns_.arm + 1));
  });
  for (Datum& datum : pending_) datum.is_control = is_control;
  if (!has_totals()) return;
  // With a row for each arm of a stage, the next stage starts when an arm comes again.
  pending_.front().starts_stage = has_arm_[is_control ? 1 : 0];
  if (pending_.front().starts_stage) has_arm_ = {};
  has_arm_[is_control ? 1 : 0] = true;
}

void DataReader::read_row() {
  const auto lacks = [&](std::size_t column) { return is_missing(column); };
  if (is_missing(columns_.arm) ||
      (has_totals() && !missing_.empty() && std::ranges::any_of(columns_.of_data(), lacks))) {
    ++missing_values_;
  } else if (!has_totals()) {
    read_observations();
  } else {
    columns_.counts.empty() ? read_total() : read_counts();
  }
  if (pending_.empty()) return;

  pending_.front().starts_stage = has_totals() || (is_one_stage_ && rows_used_ == 0);
  if (columns_.arm) read_arm();
  if (columns_.stage) {
    pending_.front().starts_stage = read_cell(*columns_.stage, [&](auto& cell) {
      return labels_.starts_stage(cell, columns_.stage_is_guessed);
    });
  }
  for (GroupColumn& group : groups_) group.see(row_);
  ++rows_used_;
  last_row_ = row_.line;
  for (Datum& datum : pending_) {
    datum.row = row_.line;
    try {
      if (options_.cumulative.value_or(false))
        running_totals_[datum.is_control ? 1 : 0].take_difference(datum, possible_);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: row {} {}", name(), row_.line, error.what()));
    }
  }
}

bool DataReader::next(Datum& datum) {
  if (given_ < pending_.size()) {
    for (GroupColumn& group : groups_) group.has_changed = false;
  }
  while (given_ == pending_.size()) {
    if (!table_.next(row_)) return false;
    pending_.clear();
    given_ = 0;
    read_row();
  }
  datum = pending_[given_++];
  return true;
}

std::optional<std::string> DataReader::guessed_stage_column() const {
  return columns_.stage_is_guessed ? std::optional(table_.layout().header->cells[*columns_.stage])
                                   : std::nullopt;
}

std::string DataReader::describe_columns() const {
  std::vector<std::string> parts;
  const auto add = [&](const char* what, const std::vector<std::size_t>& columns) {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const std::size_t column : columns)
      names.push_back(describe_column(table_.layout(), column));
    if (!names.empty()) parts.push_back(fmt::format("{} from {}", what, fmt::join(names, ", ")));
  };
  const auto list_of = [](std::optional<std::size_t> column) {
    return column ? std::vector{*column} : std::vector<std::size_t>();
  };
  add("observations", columns_.values);
  add("the numbers of 0s, 1s and so on", columns_.counts);
  add(has_totals() ? "sizes" : "their frequencies", list_of(columns_.size));
  add("sums", list_of(columns_.sum));
  add("means", list_of(columns_.mean));
  add("the numbers of 0s", list_of(columns_.failures));
  add(columns_.arm ? "events" : "failures", list_of(columns_.event));
  add("standard deviations", list_of(needs_sd_ ? columns_.sd : std::nullopt));
  add("arms", list_of(columns_.arm));
  std::string text = fmt::to_string(fmt::join(parts, " and "));
  if (options_.cumulative.value_or(false)) text += ", as totals so far";
  if (columns_.stage)
    return text + ", stages from " + describe_column(table_.layout(), *columns_.stage);
  return text + (is_one_stage_ && has_stages() ? ", as one stage"
                 : has_stages()                ? ""
                                               : ", cut into stages by the plan");
}

void DataReader::report(std::vector<std::string>& notes, std::vector<std::string>& warnings) const {
  if (table_.rows_met() == 0) {
    const auto& header = table_.layout().header;
    warnings.push_back(
        fmt::format("{} has no rows of data{}", name(),
                    header ? ", only the header " + quote(header->cells.front()) : ""));
    return;
  }
  notes.push_back(fmt::format("read {}: {}", counted(rows_used_, "row"), describe_columns()));
  table_.report(notes, warnings);
  if (rows_used_ == 0) {
    throw InputError(fmt::format("{}: none of its {} is left to use; check {}, {} and {}", name(),
                                 counted(table_.rows_met(), "row"), spell_option("where"),
                                 spell_option("missing"), spell_option("skip")));
  }
  if (!missing_.empty())
    notes.push_back(
        fmt::format("left out {} as missing",
                    counted(missing_values_, columns_.values.size() > 1 ? "value" : "row")));
  if (ends_with_mean_ && !possible_.support().discrete) {
    warnings.push_back(
        "the last value was used, though it is just the mean of those above it; if it is no "
        "observation, give " +
        spell_option("skip", std::to_string(last_row_)));
  }
  if (!numbers_.note().empty()) notes.push_back(numbers_.note());
  if (columns_.arm) notes.push_back(arms_.describe());
  if (columns_.sd && !needs_sd_)
    notes.emplace_back(
        "the standard deviations were not used, since the plan takes the spread as known");
  const auto absent = outcomes_.absent_word();
  if (absent && table_.guessed_encoding() &&
      std::ranges::any_of(*absent, [](char c) { return (c & 0x80) != 0; })) {
    throw InputError(
        fmt::format("{}: no row has {}, but the file is not in Unicode, so its words may be "
                    "misread; name its encoding, as with {}",
                    name(), quote(*absent), spell_option("encoding", "SHIFT_JIS")));
  }
  outcomes_.report(notes, warnings);
}

}  // namespace multistage::workflow
