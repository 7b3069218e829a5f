#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/plugin/detail/abi.hpp>
#include <multistage/plugin/plugin_model.hpp>
#include <multistage/sdk/family.hpp>

namespace multistage {

PluginModel::PluginModel(const multistage_plugin& entry, std::shared_ptr<const void> owner)
    : owner_(std::move(owner)), entry_(&entry), declaration_(read_declaration(entry)) {}

PluginModel::PluginModel(Declaration declaration, FamilyFunctions functions)
    : functions_(std::move(functions)), declaration_(std::move(declaration)) {}

void PluginModel::fail(const Parameters& parameters, std::string_view problem) const {
  throw ModelError(
      fmt::format("the plugin '{}' ({}) {}", name(), describe(schema(), parameters), problem));
}

template <class Function, class... Argument>
void PluginModel::call(std::string_view what, Function function, const Parameters& parameters,
                       Argument... arguments) const {
  multistage_error error;
  error.message[0] = '\0';
  try {
    if (function(abi::values(parameters), arguments..., &error) == 0) return;
  } catch (const std::exception& exception) {
    multistage_fail(&error, exception.what());
  } catch (...) {
    multistage_fail(&error, "an exception");
  }
  error.message[sizeof error.message - 1] = '\0';
  fail(parameters, fmt::format("failed in {}: {}", what,
                               error.message[0] != '\0' ? error.message : "no reason given"));
}

Support PluginModel::support(const Parameters& parameters) const {
  multistage_support declared{0, NAN, NAN};
  if (entry_ != nullptr) {
    call("support", entry_->support, parameters, &declared);
  } else {
    const Support given = functions_.support(parameters);
    declared = {given.discrete ? 1 : 0, given.lower, given.upper};
  }
  const auto [discrete, lower, upper] = declared;
  if (discrete ? !(lower <= upper && abi::is_whole(lower) && abi::is_whole(upper))
               : !(lower < upper)) {
    fail(parameters, fmt::format("declares the impossible support {} to {}", lower, upper));
  }
  return {discrete != 0, lower, upper};
}

void PluginModel::check_log_densities(const Parameters& parameters, std::span<const double> values,
                                      std::span<const double> log_densities) const {
  const auto bad =
      abi::first_failure(values.size(), [&](auto i) { return log_densities[i] < infinity; });
  if (bad) {
    const double returned = log_densities[*bad];
    fail(parameters, fmt::format("returned {} as the log density at {}",
                                 std::isnan(returned) ? "NaN" : "+infinity", values[*bad]));
  }
}

void PluginModel::call_log_density(const Parameters& parameters, std::span<const double> values,
                                   std::span<double> out) const {
  if (entry_ == nullptr) return functions_.log_density(parameters, values, out);
  call("log_density", entry_->log_density, parameters, abi::values(values), abi::results(out));
}

void PluginModel::log_density(const Parameters& parameters, std::span<const double> values,
                              std::span<double> out) const {
  abi::within(support(parameters), values, out, [&](auto inside, auto results) {
    call_log_density(parameters, inside, results);
    check_log_densities(parameters, inside, results);
  });
}

void PluginModel::sum_log_density(const Parameters& parameters, Count size,
                                  std::span<const double> sums, std::span<double> out) const {
  if (!has_sum_law()) return ObservationModel::sum_log_density(parameters, size, sums, out);
  const Support one = support(parameters);
  const Support total{one.discrete, size * one.lower, size * one.upper};
  abi::within(total, sums, out, [&](auto inside, auto results) {
    call("the density of a sum", declaration_.sum_law->log_density, parameters,
         static_cast<double>(size), abi::values(inside), abi::results(results));
    check_log_densities(parameters, inside, results);
  });
}

void PluginModel::sample(const Parameters& parameters, RandomStream& random,
                         std::span<double> out) const {
  if (entry_ != nullptr) {
    abi::Words words(random);
    call("sample", entry_->sample, parameters, words.cursor(), abi::results(out));
  } else {
    functions_.sample(parameters, random, out);
  }
  if (const auto bad = abi::first_outside(support(parameters), out)) {
    fail(parameters, fmt::format("drew {}, which is outside its support", out[*bad]));
  }
}

void PluginModel::sample_sums(const Parameters& parameters, std::span<const double> sizes,
                              RandomStream& random, std::span<double> out) const {
  if (!has_sum_law()) return ObservationModel::sample_sums(parameters, sizes, random, out);
  abi::Words words(random);
  call("the sampler of sums", declaration_.sum_law->sample, parameters, abi::values(sizes),
       words.cursor(), abi::results(out));
  if (const auto bad =
          abi::first_outside(support(parameters), out, [&](auto i) { return sizes[i]; })) {
    fail(parameters, fmt::format("drew {} as the sum of {} observations, which is impossible",
                                 out[*bad], sizes[*bad]));
  }
}

ExponentialTerms PluginModel::exponential_terms(const Parameters& parameters,
                                                std::span<const double> values) const {
  const multistage_exponential_form& form = *declaration_.exponential_form;
  ExponentialTerms terms{std::vector<double>(form.dimension, NAN), NAN,
                         std::vector<double>(form.dimension * values.size(), NAN),
                         std::vector<double>(values.size(), NAN)};
  const auto what = "its exponential form";
  call(what, form.coefficients, parameters, abi::results(terms.natural), &terms.log_partition);
  call(what, form.statistic, parameters, abi::values(values), abi::results(terms.statistic));
  call(what, form.log_base, parameters, abi::values(values), abi::results(terms.log_base));
  return terms;
}

bool PluginModel::share_exponential_form(const Parameters& first, const Parameters& second) const {
  if (declaration_.exponential_form == nullptr) return false;
  const Support common = support(first);
  if (common != support(second)) return false;
  const auto probes = sdk::probe_points({common.discrete, common.lower, common.upper});
  const ExponentialTerms one = exponential_terms(first, probes);
  const ExponentialTerms other = exponential_terms(second, probes);
  return one.statistic == other.statistic && one.log_base == other.log_base;
}

void PluginModel::subtract_densities(const Parameters& numerator, const Parameters& denominator,
                                     std::span<const double> values, std::span<double> out) const {
  const Support common = support(numerator);
  if (common == support(denominator) && !abi::first_outside(common, values)) {
    const auto below = std::make_unique_for_overwrite<double[]>(values.size());
    call_log_density(numerator, values, out);
    call_log_density(denominator, values, {below.get(), values.size()});
    const auto subtract = [&](auto i) { return std::abs(out[i] -= below[i]) < infinity; };
    if (abi::all_pass(values.size(), subtract)) return;
  }
  // Slower, but it tells a density of zero from a fault.
  ObservationModel::log_ratio(numerator, denominator, values, out);
}

void PluginModel::log_ratio(const Parameters& numerator, const Parameters& denominator,
                            std::span<const double> values, std::span<double> out) const {
  if (!share_exponential_form(numerator, denominator)) {
    return subtract_densities(numerator, denominator, values, out);
  }
  const ExponentialTerms above = exponential_terms(numerator, {});
  const ExponentialTerms below = exponential_terms(denominator, {});
  const std::size_t dimension = above.natural.size();
  std::vector<double> statistic(dimension * values.size());
  call("its exponential form", declaration_.exponential_form->statistic, numerator,
       abi::values(values), abi::results(statistic));

  // The form is free of the base measure, which swamps a difference of log densities in the tails.
  // But its own terms can be large and cancel, as for a normal mean far from zero. Rounding error
  // goes with the size of the terms, so there the route with the smaller terms is taken.
  std::ranges::fill(out, below.log_partition - above.log_partition);
  std::vector<double> terms(values.size(),
                            std::abs(below.log_partition) + std::abs(above.log_partition));
  for (std::size_t k = 0; k < dimension; ++k) {
    if (above.natural[k] == below.natural[k]) continue;
    const double slope = above.natural[k] - below.natural[k];
    const double size = std::abs(above.natural[k]) + std::abs(below.natural[k]);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double component = statistic[i * dimension + k];
      out[i] += slope * component;
      terms[i] += size * std::abs(component);
    }
  }
  const auto is_safe = [&](std::size_t i) { return terms[i] < 100 * (1 + std::abs(out[i])); };
  if (abi::all_pass(values.size(), is_safe)) return;
  std::vector<std::size_t> doubts;
  std::vector<double> doubted;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_safe(i)) continue;
    doubts.push_back(i);
    doubted.push_back(values[i]);
  }
  std::vector<double> first(doubts.size());
  std::vector<double> second(doubts.size());
  log_density(numerator, doubted, first);
  log_density(denominator, doubted, second);
  for (std::size_t j = 0; j < doubts.size(); ++j) {
    const std::size_t i = doubts[j];
    if (!std::isfinite(out[i]) || std::abs(first[j]) + std::abs(second[j]) < terms[i]) {
      out[i] = first[j] - second[j];
    }
  }
}

std::optional<Moments> PluginModel::log_ratio_moments(const Parameters& truth,
                                                      const Parameters& rival) const {
  if (declaration_.log_ratio_moments == nullptr) return std::nullopt;
  std::int32_t known = 0;
  Moments moments{NAN, NAN};
  call("its moments", declaration_.log_ratio_moments->moments, truth, abi::values(rival), &known,
       &moments.mean, &moments.variance);
  if (known == 0) return std::nullopt;
  if (std::isnan(moments.mean) || !(moments.variance >= 0)) {
    fail(truth, fmt::format("gives the log ratio the impossible mean {} and variance {}",
                            moments.mean, moments.variance));
  }
  return moments;
}

std::optional<Lattice> PluginModel::log_ratio_lattice(const Parameters& truth,
                                                      const Parameters& rival) const {
  if (declaration_.log_ratio_lattice == nullptr) return std::nullopt;
  std::int32_t known = 0;
  double span = NAN;
  double offset = NAN;
  call("its lattice", declaration_.log_ratio_lattice->lattice, truth, abi::values(rival), &known,
       &span, &offset);
  if (known == 0) return std::nullopt;
  if (!(span > 0 && span < infinity && std::isfinite(offset))) {
    fail(truth,
         fmt::format("declares a lattice with the impossible span {} and offset {}", span, offset));
  }
  offset -= span * std::floor(offset / span);
  // Rounding can leave an offset of zero just short of the span.
  return Lattice{span, offset > 0 && offset < span * (1 - 1e-13) ? offset : 0};
}

}  // namespace multistage
