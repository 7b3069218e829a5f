#include <cmath>

#include <fmt/format.h>

#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/misfits.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t wild_rows_listed = 3;
/// So many independent observations all rise with chance 1 / 10!, or 3e-7, at most.
constexpr Count rising_run = 10;

/// Such as 999, -99, 888, -1 or 0.
bool looks_like_code(double value) {
  const std::string digits = fmt::format("{:.10g}", std::abs(value));
  const bool repeats_digit =
      digits.find_first_not_of(std::string{digits.front(), '.'}) == std::string::npos &&
      digits.front() >= '7';
  return value == 0 || value == -1 || repeats_digit;
}

std::string rising_cause() {
  return "the values only rise, as dates, running totals or sorted data do; for the gaps between "
         "totals give " +
         spell_option("cumulative") + ", and otherwise put the rows in the order they were taken";
}

}  // namespace

bool Misfits::add(const Datum& datum) {
  if (count_++ == 0) whole_.row = datum.row;
  has_fallen_ = has_fallen_ || datum.kind != Datum::Kind::observation ||
                (count_ > 1 && datum.value <= latest_.value);
  latest_.kind = datum.kind;
  latest_.value = datum.value;
  latest_.row = datum.row;
  whole_.size += datum.size;
  whole_.sum += datum.sum;
  if (!test_.is_wild(datum)) return false;
  ++wild_count_;
  if (first_wild_.size() < wild_rows_listed) first_wild_.push_back(datum);
  return true;
}

bool Misfits::are_exceptions() const {
  // A large stage shows a truth beyond the hypotheses that one small stage before it could not.
  return latest_.kind == Datum::Kind::total ? 2 * wild_count_ < count_ : 2 * wild_count_ <= count_;
}

bool Misfits::only_rises() const {
  return !has_fallen_ && count_ >= 4 && !options_.cumulative.value_or(false);
}

std::string Misfits::describe(const Datum& datum) const {
  if (datum.kind != Datum::Kind::total)
    return fmt::format("{} {} ({})", unit_, datum.row, plain(datum.value, 10));
  return fmt::format("{} {} (a sum of {} from {})", unit_, datum.row, plain(datum.sum, 10),
                     counted(datum.size, "observation"));
}

std::string Misfits::likely_cause(const Datum& datum) {
  const bool is_total = datum.kind == Datum::Kind::total;
  const auto would_fit = [&](double factor) {
    return is_total
               ? test_.fits(datum.size, factor * datum.sum)
               : test_.is_ordinary(possible_.support().discrete ? std::round(factor * datum.value)
                                                                : factor * datum.value);
  };
  const bool is_file = unit_ == "row";
  if (is_total && datum.size > 1 && !possible_.is_binary()) {
    if (!options_.mean && would_fit(datum.size))
      return "a mean may have been given as a sum; if so, give " +
             (is_file ? spell_option("mean") : spell_option("result", "n=SIZE,mean=MEAN"));
    if (!options_.sum && is_file && would_fit(1 / datum.size))
      return "a sum may have been given as a mean; if so, give " + spell_option("sum");
  }
  if (is_total && possible_.is_binary() && test_.fits(datum.size, datum.size - datum.sum))
    return fmt::format(
        "1 and 0 may be the wrong way round{}, or the true value is far beyond the hypotheses",
        is_file ? fmt::format(" (see {} and {})", spell_option("as_one"), spell_option("failures"))
                : "");
  if (is_total && possible_.has_lifetimes() && test_.fits(datum.sum, datum.size))
    return "the size is the number of failures, and the sum the time on test; they may be swapped";
  if (only_rises()) return rising_cause();
  if (!is_total && looks_like_code(datum.value))
    return "it may be a code for a missing value; if so, give " +
           spell_option("missing", plain(datum.value, 10));
  if (would_fit(-1)) return "the sign may be wrong, or the true value is far beyond the hypotheses";
  for (const double factor : {10.0, 100.0, 1000.0}) {
    if (!possible_.is_binary() && (would_fit(factor) || would_fit(1 / factor)))
      return "the unit or the decimal mark may be wrong, or the true value is far beyond the "
             "hypotheses";
  }
  if (possible_.has_lifetimes())
    return "dates or running times may have been given as gaps, or the unit is wrong; otherwise "
           "the true value is far beyond the hypotheses";
  return "check for a typing error, another unit or the wrong column; otherwise the true value is "
         "far beyond the hypotheses";
}

std::vector<std::string> Misfits::warnings() {
  constexpr auto opening = "the data fit no hypothesis";
  if (wild_count_ > 0) {
    std::vector<std::string> rows;
    rows.reserve(first_wild_.size() + 1);
    for (const Datum& datum : first_wild_) rows.push_back(describe(datum));
    if (const Count more = wild_count_ - std::ssize(first_wild_); more > 0)
      rows.push_back(fmt::format("{} more", more));
    return {fmt::format("{} in {}: {}", opening, listed(rows), likely_cause(first_wild_.front()))};
  }
  const std::string rows = whole_.row == latest_.row
                               ? fmt::format("{} {}", unit_, whole_.row)
                               : fmt::format("{}s {} to {}", unit_, whole_.row, latest_.row);
  if (count_ > 0 && !test_.fits(whole_.size, whole_.sum)) {
    std::vector<std::string> means;
    for (const double mean : test_.means()) means.push_back(plain(mean, 4));
    return {
        fmt::format("{} in {}, whose sum is {} from {}, where the hypotheses have means of {}: {}",
                    opening, rows, plain(whole_.sum, 10), counted(whole_.size, "observation"),
                    listed(means), likely_cause(whole_))};
  }
  if (only_rises() && count_ >= rising_run)
    return {fmt::format("{} in {}: {}", opening, rows, rising_cause())};
  return {};
}

}  // namespace multistage::workflow
