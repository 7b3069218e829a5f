// The density and the sampler, of one observation and of a sum.

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/plugin/detail/checks.hpp>
#include <multistage/sdk/laws.hpp>

namespace multistage::checks {
namespace {

constexpr std::size_t pilot_size = 4096;

std::vector<double> draw(const PluginModel& model, const Parameters& parameters, std::size_t count,
                         std::uint64_t stream) {
  RandomStream random(1, stream);
  std::vector<double> draws(count, NAN);
  model.sample(parameters, random, draws);
  return draws;
}

/// Drawn in turn with single observations, so that a sampler must heed the size of each draw.
std::vector<double> draw_sums(const PluginModel& model, const Parameters& parameters, Count size,
                              std::size_t count, std::uint64_t stream) {
  RandomStream random(2, stream);
  std::vector<double> sizes(2 * count, 1);
  for (std::size_t i = 0; i < count; ++i) sizes[2 * i + 1] = size;
  std::vector<double> sums(sizes.size(), NAN);
  model.sample_sums(parameters, sizes, random, sums);
  for (std::size_t i = 0; i < count; ++i) sums[i] = sums[2 * i + 1];
  sums.resize(count);
  return sums;
}

void require_unit_mass(const Cells& cells, const std::string& what) {
  require_close(cells.mean([](double) { return 1.0; }), 1, 1e-6, "the total of " + what);
}

/// A likelihood-ratio test of fit, and a test of serial correlation, each at a level near 1e-9.
void require_fit(const Cells& cells, std::span<const double> draws, const std::string& what) {
  std::vector<double> ranks(draws.size());
  std::vector<double> counts(cells.size());
  for (std::size_t i = 0; i < draws.size(); ++i) {
    const std::size_t cell = cells.cell_of(draws[i]);
    ranks[i] = cell;
    ++counts[cell];
  }
  const std::vector<double> masses = cells.masses();
  double chi_square = 0;
  for (std::size_t cell = 0; cell < counts.size(); ++cell) {
    const double expected = masses[cell] * draws.size();
    chi_square += 2 * (counts[cell] > 0 ? sdk::detail::deviance(counts[cell], expected) : expected);
  }
  // The chi-square tail bound of Laurent and Massart (2000).
  const double freedom = counts.size() - 1;
  const double surprise = std::log(1e9);
  const double limit = freedom + 2 * std::sqrt(freedom * surprise) + 2 * surprise;
  if (!(chi_square <= limit)) {
    throw ModelError(
        fmt::format("{} do not fit the density: chi-square is {:.0f} for {} draws in "
                    "{} cells, but should be below {:.0f}",
                    what, chi_square, draws.size(), counts.size(), limit));
  }

  const double mean = std::reduce(ranks.begin(), ranks.end()) / ranks.size();
  for (double& rank : ranks) rank -= mean;
  const double correlation =
      std::inner_product(ranks.begin() + 1, ranks.end(), ranks.begin(), 0.0) /
      std::inner_product(ranks.begin(), ranks.end(), ranks.begin(), 0.0);
  // With rare outcomes one chance coincidence is many standard errors, hence the floor.
  if (std::abs(correlation) > std::max(0.02, 6.5 / std::sqrt(ranks.size()))) {
    throw ModelError(fmt::format(
        "{} are not independent: each has correlation {:.3f} with the next", what, correlation));
  }
}

}  // namespace

std::vector<double> typical_values(const PluginModel& model, const Parameters& parameters) {
  return draw(model, parameters, pilot_size, 0);
}

double log_density_at(const PluginModel& model, const Parameters& parameters, double x) {
  double result = NAN;
  model.log_density(parameters, {&x, 1}, {&result, 1});
  return result;
}

Cells cells_of(const PluginModel& model, const Parameters& parameters) {
  return {model.support(parameters),
          [&model, parameters](double x) { return log_density_at(model, parameters, x); },
          typical_values(model, parameters)};
}

void require_close(double found, double expected, double tolerance, const std::string& what) {
  if (found == expected || (std::isfinite(expected) && std::abs(found - expected) <= tolerance))
    return;
  throw ModelError(fmt::format("{} is {:.10g}, but should be {:.10g}", what, found, expected));
}

void density(const PluginModel& model, const Parameters& parameters) {
  require_unit_mass(cells_of(model, parameters), "the density over the support");
  // Engines ask about the very ends of the support, which integration stays clear of.
  const Support support = model.support(parameters);
  log_density_at(model, parameters, support.lower);
  log_density_at(model, parameters, support.upper);
}

void sampler(const PluginModel& model, const Parameters& parameters) {
  require_fit(cells_of(model, parameters), draw(model, parameters, 400'000, 1), "the draws");
}

void sum_law(const PluginModel& model, const Parameters& parameters) {
  const auto log_density_of_sum = [&](Count size, double sum) {
    double result = NAN;
    model.sum_log_density(parameters, size, {&sum, 1}, {&result, 1});
    return result;
  };
  const auto cells_of_sum = [&](Count size) {
    const Support one = model.support(parameters);
    return Cells(
        {one.discrete, size * one.lower, size * one.upper},
        [&, size](double sum) { return log_density_of_sum(size, sum); },
        draw_sums(model, parameters, size, pilot_size, 0));
  };

  for (const double x : typical_values(model, parameters)) {
    require_close(log_density_of_sum(1, x), log_density_at(model, parameters, x), 1e-8,
                  fmt::format("the log density at {} of a sum of one observation", x));
  }
  const Cells single = cells_of(model, parameters);
  for (const double sum : draw_sums(model, parameters, 51, 3, 1)) {
    const double convolved =
        single.mean([&](double x) { return std::exp(log_density_of_sum(50, sum - x)); });
    require_close(log_density_of_sum(51, sum), std::log(convolved), 1e-6,
                  fmt::format("the log density at {} of a sum of 51 observations", sum));
  }

  constexpr std::size_t count = 50'000;
  const std::vector<double> singles = draw(model, parameters, 3 * count, 2);
  std::vector<double> added(count);
  for (std::size_t i = 0; i < singles.size(); ++i) added[i / 3] += singles[i];
  require_fit(cells_of_sum(3), added, "single draws added in threes");

  for (const Count size : {3, 200, 10'000'000}) {
    const Cells cells = cells_of_sum(size);
    require_unit_mass(cells, fmt::format("the density of a sum of {}", size));
    require_fit(cells, draw_sums(model, parameters, size, count, 2),
                fmt::format("the sampled sums of {}", size));
  }
}

}  // namespace multistage::checks
