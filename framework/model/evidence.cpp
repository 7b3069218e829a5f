#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/model/evidence.hpp>

namespace multistage {
namespace {

[[noreturn]] void refuse_sum(double size, double sum, const Problem& problem) {
  throw InputError(fmt::format(
      "{} observations cannot sum to {} under the model {}; correct the size or the sum", size, sum,
      problem.model->name()));
}

}  // namespace

Evidence::Evidence(const Problem& problem)
    : problem_(problem),
      statistic_(problem),
      support_(problem.model->support(problem.hypotheses.front().parameters)),
      log_likelihoods_(problem.hypotheses.size()) {}

bool Evidence::is_possible(double value) const {
  if (!is_possible_sum(1, value)) return false;
  if (sum_is_sufficient()) return true;
  const auto& hypotheses = problem_.hypotheses;
  return std::all_of(hypotheses.begin() + 1, hypotheses.end(), [&](const Hypothesis& other) {
    double ratio = 0;
    problem_.model->log_ratio(other.parameters, hypotheses[0].parameters, {&value, 1}, {&ratio, 1});
    return std::isfinite(ratio);
  });
}

bool Evidence::is_possible_sum(Count size, double sum) const {
  return size > 0 && std::isfinite(sum) && sum >= size * support_.lower &&
         sum <= size * support_.upper && (!support_.discrete || sum == std::floor(sum));
}

void Evidence::add(std::span<const double> values) { add(values, 1); }

void Evidence::add_repeated(double value, Count times) { add({&value, 1}, times); }

void Evidence::add(std::span<const double> values, Count times) {
  for (const double value : values) {
    if (is_possible(value)) continue;
    throw InputError(fmt::format("{} is impossible under the model {}; correct the value", value,
                                 problem_.model->name()));
  }
  const double total = times * std::accumulate(values.begin(), values.end(), 0.0);
  if (sum_is_sufficient()) {
    if (!values.empty()) add_sum(times * std::ssize(values), total);
    return;
  }
  const auto& hypotheses = problem_.hypotheses;
  std::vector<double> ratios(values.size());
  for (std::size_t i = 1; i < hypotheses.size(); ++i) {
    problem_.model->log_ratio(hypotheses[i].parameters, hypotheses[0].parameters, values, ratios);
    for (double& ratio : ratios) ratio *= times;
    log_likelihoods_[i] = std::accumulate(ratios.begin(), ratios.end(), log_likelihoods_[i]);
  }
  exposure_ += times * std::ssize(values);
  sum_ += total;
  if (statistic_.exists()) position_ = log_likelihoods_[1];
}

void Evidence::add_sum(Count size, double sum) {
  if (sum_is_sufficient() && !is_possible_sum(size, sum)) refuse_sum(size, sum, problem_);
  add_exposure(size, sum);
}

void Evidence::add_exposure(double size, double sum) {
  const auto& line = statistic_.on_sum();
  if (!line) {
    throw InputError(
        "a stage's size and sum do not determine the evidence for these hypotheses; give one row "
        "for each observation");
  }
  const double position = line->slope * (sum_ + sum) + line->drift * (exposure_ + size);
  if (!(size >= 0 && std::abs(position) < 1e290)) refuse_sum(size, sum, problem_);
  exposure_ += size;
  sum_ += sum;
  position_ = position;
  const auto& lines = statistic_.coefficients();
  for (std::size_t i = 0; i < lines.size(); ++i)
    log_likelihoods_[i] = lines[i].slope * position_ + lines[i].drift * exposure_;
}

double Evidence::position_after(Count observations) const {
  const auto& lines = statistic_.coefficients();
  if (lines.size() <= 2 || observations == exposure_) return position_;
  std::vector<std::size_t> order(lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t i) { return log_likelihoods_[i]; });
  const Statistic::Line& first = lines[order[0]];
  const Statistic::Line& second = lines[order[1]];
  return position_ -
         (observations - exposure_) * (first.drift - second.drift) / (first.slope - second.slope);
}

std::vector<double> Evidence::posterior() const {
  const double top = *std::max_element(log_likelihoods_.begin(), log_likelihoods_.end());
  std::vector<double> weights;
  for (std::size_t i = 0; i < log_likelihoods_.size(); ++i) {
    weights.push_back(problem_.hypotheses[i].prior * std::exp(log_likelihoods_[i] - top));
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace multistage
