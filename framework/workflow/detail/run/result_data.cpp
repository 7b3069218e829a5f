#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/run/result_data.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

std::vector<Datum> possible_data(const StageResult& result, const PossibleData& possible) {
  const std::string given = spell_option(
      "result", !result.counts.empty() ? fmt::format("counts={}", fmt::join(result.counts, ":"))
                : result.mean          ? fmt::format("n={},mean={}", result.size, *result.mean)
                                       : fmt::format("{}:{}", result.size, result.sum));
  double subject = result.size;
  try {
    std::vector<Datum> data;
    double size = 0;
    for (const double times : result.counts) {
      subject = times;
      check_count(times);
      if (times > 0) possible.check_category(data.size());
      const auto value = static_cast<double>(data.size());
      data.push_back({Datum::Kind::repeated, times, times * value, value});
      size += times;
    }
    subject = data.empty() ? result.size : size;
    possible.check_size(subject);
    if (!data.empty()) return data;
    subject = result.mean.value_or(result.sum);
    const double sum = result.mean ? possible.sum_from_mean(result.size, *result.mean) : result.sum;
    possible.check_sum(result.size, sum);
    subject = result.sd.value_or(0);
    if (!(subject >= 0 && subject < 1e100))
      throw InputError("is not from 0 to 1e100, as a standard deviation must be");
    return {{.kind = Datum::Kind::total,
             .size = result.size,
             .sum = sum,
             .squares = result.sd ? subject * subject * (result.size - 1) : -1}};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {} {}", given, subject, error.what()));
  }
}

}  // namespace

std::vector<Datum> data_of(const StageResult& result, Count number, const PossibleData& possible,
                           RunningTotals* totals) {
  std::vector<Datum> data = possible_data(result, possible);
  for (Datum& datum : data) {
    datum.row = number;
    try {
      if (totals != nullptr) totals->take_difference(datum, possible);
    } catch (const InputError& error) {
      throw InputError(fmt::format("result {} {}", number, error.what()));
    }
  }
  return data;
}

}  // namespace multistage::workflow
