#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/model/detail/quadrature.hpp>
#include <multistage/workflow/detail/data/possible.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// Beyond this, sums of squares overflow.
constexpr double largest_datum = 1e100;

/// "a whole number from 0 to 50".
std::string describe_range(const Support& support, double size) {
  if (support.discrete && support.lower == 0 && support.upper * size == 1) return "0 or 1";
  std::string text = support.discrete ? "a whole number" : "a number";
  if (std::isfinite(support.lower)) text += fmt::format(" from {}", support.lower * size);
  if (std::isfinite(support.upper)) return text + fmt::format(" up to {}", support.upper * size);
  return std::isfinite(support.lower) ? text + " up" : text;
}

/// Whether the log density, less `base`, is linear at four points that are `step` apart. Families
/// are told by how they behave, so that a plugin's own are too.
template <class Base>
bool is_log_linear(const ObservationModel& model, const Parameters& parameters, double first,
                   double step, Base base) {
  const std::array values{first, first + step, first + 2 * step, first + 3 * step};
  std::array<double, 4> logs{};
  model.log_density(parameters, values, logs);
  for (std::size_t i = 0; i < logs.size(); ++i) logs[i] -= base(i);
  const double tolerance = 1e-9 + 1e-13 * std::abs(logs[0]);
  return std::abs(logs[0] - 2 * logs[1] + logs[2]) < tolerance &&
         std::abs(logs[1] - 2 * logs[2] + logs[3]) < tolerance;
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
      support_(problem.model->support(problem.hypotheses.front().parameters)) {
  if (!evidence_.sum_is_sufficient() || support_.lower != 0 || std::isfinite(support_.upper))
    return;
  const ObservationModel& model = *problem.model;
  const bool is_process =
      std::ranges::all_of(problem.hypotheses, [&](const Hypothesis& hypothesis) {
        const auto over_factorial = [](std::size_t x) {
          return -std::log(std::array{1.0, 1.0, 2.0, 6.0}[x]);
        };
        if (support_.discrete)
          return is_log_linear(model, hypothesis.parameters, 0, 1, over_factorial);
        const double typical = typical_values(model, hypothesis.parameters, 4).back();
        return is_log_linear(model, hypothesis.parameters, typical / 4, typical,
                             [](std::size_t) { return 0.0; });
      });
  (support_.discrete ? has_exposures_ : has_lifetimes_) = is_process;
}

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

void PossibleData::check_category(std::size_t value) const {
  if (support_.discrete && evidence_.is_possible(static_cast<double>(value))) return;
  throw InputError(
      fmt::format("counts the value {}, but under the {} model an observation is {}; give one "
                  "count for each value, from 0",
                  value, problem_.model->name(), describe_range(support_, 1)));
}

void PossibleData::check_size(double size) const {
  const int least = has_exposures_ || has_lifetimes_ ? 0 : 1;
  if (size >= least && size <= largest_stage && (has_exposures_ || size == std::floor(size)))
    return;
  throw InputError(fmt::format("is not a {}number from {} to {}, as {} must be",
                               has_exposures_ ? "" : "whole ", least, largest_stage,
                               has_exposures_   ? "an exposure"
                               : has_lifetimes_ ? "a number of failures"
                                                : "a stage's size"));
}

bool PossibleData::is_possible_sum(double size, double sum) const {
  if (size < 0) return false;
  if (size == 0) return sum == 0 || (has_lifetimes_ && sum > 0);
  return evidence_.is_possible_sum(static_cast<Count>(std::ceil(size)), sum);
}

double PossibleData::sum_from_mean(double size, double mean) const {
  const double sum = size * mean;
  if (!support_.discrete || std::abs(sum - std::round(sum)) <= 1e-9 * std::abs(sum))
    return support_.discrete ? std::round(sum) : sum;
  // The last digit of the mean, taken to have two decimals at least.
  double digit = 0.01;
  while (digit > 1e-12 && std::abs(mean / digit - std::round(mean / digit)) > 1e-3) digit /= 10;
  if (size * digit <= 1 && std::abs(sum - std::round(sum)) <= size * digit * 0.5001)
    return std::round(sum);
  throw InputError(
      fmt::format("is a mean of {}, and {}; give the sum, or the mean with more digits",
                  counted(size, "observation"),
                  size * digit > 1 ? "too rough to tell their sum" : "no whole sum has that mean"));
}

void PossibleData::check_sum(double size, double sum) const {
  if (size == 1) return check_value(sum);
  check_magnitude(sum);
  if (!evidence_.sum_is_sufficient()) {
    throw InputError(fmt::format(
        "is a sum, but for these {} hypotheses a sum does not tell all that the data say; "
        "give one row for each observation",
        problem_.model->name()));
  }
  if (is_possible_sum(size, sum)) return;
  if (size == 0) throw InputError("is impossible where the size is 0; check the size and the sum");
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

double PossibleData::log_likelihood(double size, double sum) const {
  if (size == 0) return 0;
  if (support_.discrete && sum != std::floor(sum)) return -infinity;
  return log_likelihood(support_.discrete ? std::round(sum / size) : sum / size);
}

void check_count(double count) {
  if (count >= 0 && count <= largest_stage && count == std::floor(count)) return;
  throw InputError(
      fmt::format("is not a whole number from 0 to {}, as a count must be", largest_stage));
}

}  // namespace multistage::workflow
