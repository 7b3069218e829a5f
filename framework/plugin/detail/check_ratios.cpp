// What a plugin declares about two distributions, against what their densities give.

#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/plugin/detail/checks.hpp>

namespace multistage::checks {
namespace {

double plain_log_ratio(const PluginModel& model, const Parameters& truth, const Parameters& rival,
                       double x) {
  return log_density_at(model, truth, x) - log_density_at(model, rival, x);
}

}  // namespace

void exponential_form(const PluginModel& model, const Parameters& truth, const Parameters& rival) {
  const std::vector<double> values = typical_values(model, truth);
  const ExponentialTerms terms = model.exponential_terms(truth, values);
  const std::size_t dimension = terms.natural.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    double total = terms.log_base[i] - terms.log_partition;
    double size = std::abs(terms.log_base[i]) + std::abs(terms.log_partition);
    for (std::size_t k = 0; k < dimension; ++k) {
      const double term = terms.natural[k] * terms.statistic[i * dimension + k];
      total += term;
      size += std::abs(term);
    }
    require_close(total, log_density_at(model, truth, values[i]), 1e-8 + 1e-13 * size,
                  fmt::format("the form's log density at {}", values[i]));
  }

  if (!model.share_exponential_form(truth, rival)) return;
  std::vector<double> ratios(values.size());
  model.log_ratio(truth, rival, values, ratios);
  for (std::size_t i = 0; i < values.size(); ++i) {
    require_close(ratios[i], plain_log_ratio(model, truth, rival, values[i]),
                  1e-8 * (1 + std::abs(ratios[i])),
                  fmt::format("the form's log ratio at {}", values[i]));
  }
}

void moments(const PluginModel& model, const Parameters& truth, const Parameters& rival) {
  const auto declared = model.log_ratio_moments(truth, rival);
  if (!declared || truth == rival) return;
  const Cells cells = cells_of(model, truth);
  const auto ratio = [&](double x) { return plain_log_ratio(model, truth, rival, x); };
  const double mean = cells.mean(ratio);
  const double variance = cells.mean([&](double x) { return std::pow(ratio(x) - mean, 2); });
  require_close(declared->mean, mean, 1e-6 * mean + 1e-8 * std::sqrt(variance),
                "the mean of the log ratio");
  require_close(declared->variance, variance, 1e-6 * variance, "the variance of the log ratio");
}

void lattice(const PluginModel& model, const Parameters& truth, const Parameters& rival) {
  const auto declared = model.log_ratio_lattice(truth, rival);
  if (!declared || truth == rival) return;
  std::optional<Count> first;
  Count common_factor = 0;
  for (const double typical : typical_values(model, truth)) {
    // The neighbours stand in for values too rare to be drawn.
    for (const double x : {typical - 1, typical, typical + 1}) {
      const double ratio = plain_log_ratio(model, truth, rival, x);
      if (!std::isfinite(ratio)) continue;
      const Count steps = std::llround((ratio - declared->offset) / declared->span);
      require_close(declared->offset + steps * declared->span, ratio, 1e-8 * (1 + std::abs(ratio)),
                    fmt::format("the lattice point nearest to the log ratio at {}", x));
      if (!first) first = steps;
      common_factor = std::gcd(common_factor, steps - *first);
    }
  }
  if (common_factor > 1) {
    throw ModelError(
        fmt::format("the span is {}, but the log ratio moves in steps {} times as large",
                    declared->span, common_factor));
  }
}

}  // namespace multistage::checks
