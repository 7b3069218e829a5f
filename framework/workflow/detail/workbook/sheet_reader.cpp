#include <chrono>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/workbook/limits.hpp>
#include <multistage/workflow/detail/workbook/sheet_reader.hpp>
#include <multistage/workflow/detail/workbook/workbook.hpp>

namespace multistage::workflow {
namespace {

// Those of Excel.
constexpr std::uint64_t last_sheet_row = 1 << 20;
constexpr std::size_t last_sheet_column = 1 << 14;

/// "2024-03-01", "2024-03-01 06:30:00" or "06:30:00".
std::string date_text(double days, bool counts_from_1904) {
  using namespace std::chrono;
  constexpr double year_10000 = 2'958'466;
  if (days < 0 || days >= year_10000) return "####";  // As Excel shows it.
  const long long seconds_in_all = std::llround(days * 86'400);
  const long long second = seconds_in_all % 86'400;
  std::string time = fmt::format("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
  if (days < 1) return time;
  const sys_days origin = counts_from_1904 ? year{1904} / 1 / 1 : year{1899} / 12 / 30;
  const year_month_day date = origin + std::chrono::days(seconds_in_all / 86'400);
  return fmt::format("{}-{:02}-{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     second == 0 ? "" : " " + time);
}

}  // namespace

void SheetReader::start_row(std::string_view number) {
  const std::uint64_t row = number.empty() ? rows_ + 1 : parse_whole(number).value_or(0);
  if (row <= rows_ || row > last_sheet_row || in_cell_)
    refuse_damaged_workbook("its rows are out of order");
  csv_.append(row - std::max<std::uint64_t>(rows_, 1), '\n');
  rows_ = row;
  column_ = commas_ = 0;
}

void SheetReader::start_cell(const XmlAttributes& attributes) {
  std::size_t column = 0;
  for (const char letter : attributes["r"].substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    column = 26 * column + (letter - 'A' + 1);
  }
  if (column == 0) column = column_ + 1;
  if (column <= column_ || column > last_sheet_column || rows_ == 0)
    refuse_damaged_workbook("its cells are out of order");
  column_ = column;
  type_ = attributes["t"];
  const std::string_view style = attributes["s"];
  const std::uint64_t index = style.empty() ? 0 : parse_whole(style).value_or(0);
  is_date_ = index < parts_.is_date_style.size() && parts_.is_date_style[index];
  value_.clear();
  has_formula_ = false;
  in_cell_ = true;
}

void SheetReader::on_start(std::string_view name, const XmlAttributes& attributes) {
  if (name == "c") return start_cell(attributes);
  if (name == "row") return start_row(attributes["r"]);
  if (name == "f") has_formula_ = true;
  if (name == "rPh") in_pronunciation_ = true;
  in_value_ = in_cell_ && (name == "v" || name == "t") && !in_pronunciation_;
}

void SheetReader::on_text(std::string_view text) {
  if (!in_value_) return;
  value_ += text;
  if (value_.size() > max_element_bytes) refuse_damaged_workbook("a cell has over 1 MiB");
}

void SheetReader::on_end(std::string_view name) {
  in_value_ = false;
  if (name == "rPh") in_pronunciation_ = false;
  if (name == "c" && std::exchange(in_cell_, false)) write_cell();
}

std::string SheetReader::cell_text() const {
  // A program that writes formulas need not work them out.
  if (has_formula_ &&
      (value_.empty() ? type_ != "str" : value_ == "0" && parts_.awaits_calculation))
    return std::string(uncalculated_formula);
  if (value_.empty()) return "";
  if (type_ == "s")
    return std::string(parts_.shared_text(parse_whole(value_).value_or(parts_.shared_ends.size())));
  if (type_ == "b") return value_ == "0" || value_ == "false" ? "FALSE" : "TRUE";
  const auto days =
      is_date_ && (type_.empty() || type_ == "n") ? parse_number(value_) : std::nullopt;
  return days ? date_text(*days, parts_.counts_from_1904) : value_;
}

void SheetReader::write_cell() {
  const std::string text = cell_text();
  if (trim(text).empty()) return;
  has_met_value_ = true;
  const std::size_t before = csv_.size();
  csv_.append(column_ - 1 - std::exchange(commas_, column_ - 1), ',');
  if (text.find_first_of(",\"\r\n") == std::string::npos) {
    csv_ += text;
  } else {
    csv_ += '"';
    for (const char c : text) {
      if (c == '"') csv_ += '"';
      csv_ += c == '\n' || c == '\r' ? ' ' : c;  // So that lines and rows keep one numbering.
    }
    csv_ += '"';
  }
  // One piece of XML can name a long shared text thousands of times.
  constexpr std::size_t max_piece_bytes = 32 << 20;
  if ((bytes_written_ += csv_.size() - before) > max_unpacked_bytes ||
      csv_.size() > max_piece_bytes)
    throw InputError(fmt::format(
        "the sheet unpacks to over {} MiB of text, the limit; remove the columns that are not data",
        max_unpacked_bytes >> 20));
}

}  // namespace multistage::workflow
