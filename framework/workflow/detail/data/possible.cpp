#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/possible.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// Beyond this, sums of squares overflow.
constexpr double largest_datum = 1e100;

/// "a whole number from 0 to 50".
std::string describe_range(const Support& support, Count size) {
  if (support.discrete && support.lower == 0 && support.upper * size == 1) return "0 or 1";
  std::string text = support.discrete ? "a whole number" : "a number";
  if (std::isfinite(support.lower)) text += fmt::format(" from {}", support.lower * size);
  if (std::isfinite(support.upper)) return text + fmt::format(" up to {}", support.upper * size);
  return std::isfinite(support.lower) ? text + " up" : text;
}

void check_magnitude(double value) {
  if (std::abs(value) > largest_datum) {
    throw InputError(
        fmt::format("is past {}, the limit; correct it, or use a larger unit", largest_datum));
  }
}

}  // namespace

PossibleData::PossibleData(const Problem& problem)
    : problem_(problem),
      evidence_(problem),
      support_(problem.model->support(problem.hypotheses.front().parameters)) {}

void PossibleData::check_value(double value) const {
  check_magnitude(value);
  if (evidence_.is_possible(value)) return;
  const bool in_range = value >= support_.lower && value <= support_.upper &&
                        (!support_.discrete || value == std::floor(value));
  throw InputError(fmt::format(
      "is impossible under the {} model, {}; correct it, or check the column and the model",
      problem_.model->name(),
      in_range ? "whose density is zero or infinite there"
               : "whose observations are " + describe_range(support_, 1)));
}

void PossibleData::check_sum(Count size, double sum) const {
  if (size == 1) return check_value(sum);
  check_magnitude(sum);
  if (!evidence_.sum_is_sufficient()) {
    throw InputError(fmt::format(
        "is a sum, but for these {} hypotheses a sum does not tell all that the data say; "
        "give one row for each observation",
        problem_.model->name()));
  }
  if (evidence_.is_possible_sum(size, sum)) return;
  throw InputError(fmt::format(
      "is impossible under the {} model, where the sum of {} is {}; check the size and the sum",
      problem_.model->name(), counted(size, "observation"), describe_range(support_, size)));
}

double PossibleData::log_likelihood(double value) const {
  double best = -infinity;
  if (!evidence_.is_possible(value)) return best;
  for (const Hypothesis& hypothesis : problem_.hypotheses) {
    double log_density = 0;
    problem_.model->log_density(hypothesis.parameters, {&value, 1}, {&log_density, 1});
    best = std::max(best, log_density);
  }
  return best;
}

double PossibleData::log_likelihood(Count size, double sum) const {
  if (support_.discrete && sum != std::floor(sum)) return -infinity;
  return log_likelihood(support_.discrete ? std::round(sum / size) : sum / size);
}

}  // namespace multistage::workflow
