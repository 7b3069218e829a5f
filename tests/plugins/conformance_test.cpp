#include <atomic>
#include <chrono>
#include <random>
#include <set>
#include <thread>

#include <boost/random/poisson_distribution.hpp>
#include <doctest/doctest.h>

#include <multistage/plugin/conformance.hpp>
#include <multistage/sdk/plugin.hpp>

#include "support/models.hpp"

namespace multistage {
namespace {

enum class Fault {
  none,
  unnormalised,
  short_support,
  biased_sampler,
  paired_draws,
  own_randomness,
  shared_scratch,
  wrong_partition,
  wrong_sum_density,
  wrong_sum_sampler,
  wrong_moments,
  wrong_offset,
  half_span,
  nan_density,
  infinite_density,
  throws,
  impossible_draw,
  impossible_sum,
  same_examples,
  wrong_off_example
};

Fault fault = Fault::none;

/// The geometric family, with every capability, and with `fault`.
struct Faulty {
  static constexpr auto name = "faulty";
  static constexpr auto description = "";
  static constexpr std::array parameters{sdk::probability("p", "", {0.5, 0.6})};

  double p;
  mutable double held = -1;
  explicit Faulty(sdk::Values values) : p(fault == Fault::same_examples ? 0.5 : values[0]) {
    if (fault != Fault::shared_scratch) return;
    static std::atomic<double> scratch;
    static const auto main_thread = std::this_thread::get_id();
    scratch = p;
    // Makes sure of the interleaving that would otherwise be left to chance.
    if (std::this_thread::get_id() != main_thread)
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    p = scratch;
  }

  static double when(Fault which, double value, double otherwise = 0) {
    return fault == which ? value : otherwise;
  }

  static sdk::Support support() {
    return sdk::whole_numbers(0, when(Fault::short_support, 15, infinity));
  }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return std::log1p(-p); }
  double log_partition() const { return -std::log(p) + when(Fault::wrong_partition, 1e-5); }
  sdk::Moments statistic_moments() const {
    return {(1 - p) / p, (1 - p) / (p * p) + when(Fault::wrong_moments, 1e-4)};
  }
  sdk::Lattice log_ratio_lattice(const Faulty& rival) const {
    const double span = std::abs(natural_parameter() - rival.natural_parameter());
    return {span * when(Fault::half_span, 0.5, 1),
            std::log(p / rival.p) + when(Fault::wrong_offset, 1e-5)};
  }

  double log_density(double x) const {
    if (fault == Fault::throws && x == 3) throw std::domain_error("three is unlucky");
    if (x == 4) {
      if (fault == Fault::nan_density) return NAN;
      if (fault == Fault::infinite_density) return infinity;
    }
    return x * std::log1p(-p) + std::log(p) + when(Fault::unnormalised, 1e-5) +
           when(Fault::wrong_off_example, (p - 0.5) * (p - 0.6));
  }
  double sample(sdk::Random& random) const {
    if (held >= 0) return std::exchange(held, -1);
    static std::atomic<std::uint64_t> calls;
    const std::uint64_t salt = fault == Fault::own_randomness ? ++calls * 0x9E3779B97F4A7C15 : 0;
    const double x = std::floor(std::log(multistage_uniform(random() + salt)) /
                                std::log1p(-p - when(Fault::biased_sampler, 0.015)));
    held = when(Fault::paired_draws, x, -1);
    return x + (x == 6 ? when(Fault::impossible_draw, 0.5) : 0);
  }

  double sum_log_density(double size, double sum) const {
    return sdk::negative_binomial_log_mass(
        sum, size + (size > 1 ? when(Fault::wrong_sum_density, 1) : 0), p);
  }
  double sample_sum(double size, sdk::Random& random) const {
    const double mean = std::gamma_distribution(size, (1 - p) / p)(random);
    if (fault == Fault::wrong_sum_sampler) return std::round(mean);
    return when(Fault::impossible_sum, -1, boost::random::poisson_distribution(mean)(random));
  }
};

std::shared_ptr<const PluginModel> with(Fault chosen) {
  fault = chosen;
  return std::make_shared<const PluginModel>(sdk::detail::plugin<Faulty>);
}

using Names = std::set<std::string>;

Names failed(const std::vector<Check>& checks) {
  Names names;
  for (const Check& check : checks) {
    CHECK(check.passed == check.failure.empty());
    if (!check.passed) names.insert(check.name);
  }
  return names;
}

void require_all_pass(const std::vector<Check>& checks) {
  CHECK(checks.size() >= 4);
  for (const Check& check : checks) CHECK_MESSAGE(check.passed, check.name, ": ", check.failure);
}

TEST_CASE("every shipped family conforms") {
  CHECK(testing::registry().plugins().size() == 11);
  for (const Plugin& plugin : testing::registry().plugins()) {
    CAPTURE(plugin.name);
    require_all_pass(check_conformance(plugin.model));
  }
}

TEST_CASE("the shipped families conform far from their examples") {
  const std::vector<std::pair<std::string, std::vector<Parameters>>> cases{
      {"bernoulli", {{0.001}, {0.999}}},
      {"binomial", {{5000, 0.008}, {5000, 0.01}}},
      {"geometric", {{0.002}, {0.97}}},
      {"negative-binomial", {{0.3, 0.1}, {40, 0.9}}},
      {"poisson", {{0.01}, {5000}}},
      {"normal", {{74, 0.01}, {74.01, 0.02}}},
      {"exponential", {{1e-6}, {3e-6}}},
      {"gamma", {{0.3, 100}, {400, 2}}},
      {"categorical", {{0.5, 0, 0.499, 0.001}, {0.1, 0, 0.1, 0.8}}},
      {"laplace", {{-1e4, 1e-2}, {5, 1e3}}},
      {"cauchy", {{-1e4, 1e-2}, {5, 1e3}}}};
  for (const auto& one : cases) {
    CAPTURE(one.first);
    require_all_pass(check_conformance(testing::registry().plugin(one.first).model, one.second));
  }
}

TEST_CASE("each fault is caught by the check that is meant for it") {
  require_all_pass(check_conformance(with(Fault::none)));
  const auto caught = [](Fault chosen) {
    return failed(check_conformance(with(chosen), {{0.5}, {0.6}}));
  };
  CHECK(caught(Fault::unnormalised).contains("density"));
  CHECK(caught(Fault::short_support).contains("density"));
  CHECK(caught(Fault::nan_density).contains("density"));
  CHECK(caught(Fault::infinite_density).contains("density"));
  CHECK(caught(Fault::throws).contains("density"));
  CHECK(caught(Fault::biased_sampler).contains("sampler"));
  CHECK(caught(Fault::paired_draws).contains("sampler"));
  CHECK(caught(Fault::impossible_draw).contains("sampler"));
  CHECK(caught(Fault::own_randomness).contains("repeatable"));
  CHECK(caught(Fault::shared_scratch) == Names{"thread-safe"});
  CHECK(caught(Fault::wrong_partition) == Names{"exponential-form"});
  CHECK(caught(Fault::wrong_sum_density) == Names{"sum-law"});
  CHECK(caught(Fault::wrong_sum_sampler) == Names{"sum-law"});
  CHECK(caught(Fault::wrong_moments) == Names{"log-ratio-moments"});
  CHECK(caught(Fault::wrong_offset) == Names{"log-ratio-lattice"});
  CHECK(caught(Fault::half_span) == Names{"log-ratio-lattice"});
  CHECK(failed(check_conformance(with(Fault::same_examples))).contains("examples"));
  CHECK(failed(check_conformance(with(Fault::wrong_off_example))).contains("density"));
}

TEST_CASE("outside the checks too, a faulty plugin gives an error and never a number") {
  using doctest::Contains;
  const std::vector<double> values{1, 2, 3, 4};
  std::vector<double> out(values.size());
  std::vector<double> draws(1000);
  RandomStream random(1, 0);
  CHECK_THROWS_WITH_AS(with(Fault::throws)->log_density({0.5}, values, out),
                       "the plugin 'faulty' (p 0.5) failed in log_density: three is unlucky",
                       ModelError);
  CHECK_THROWS_WITH_AS(with(Fault::nan_density)->log_density({0.5}, values, out),
                       Contains("returned NaN as the log density at 4"), ModelError);
  CHECK_THROWS_WITH_AS(with(Fault::infinite_density)->log_density({0.5}, values, out),
                       Contains("returned +infinity"), ModelError);
  CHECK_THROWS_WITH_AS(with(Fault::impossible_draw)->sample({0.5}, random, draws),
                       Contains("drew 6.5, which is outside its support"), ModelError);
  CHECK_THROWS_WITH_AS(with(Fault::impossible_sum)->sample_sums({0.5}, values, random, out),
                       Contains("drew -1 as the sum of 1"), ModelError);
}

}  // namespace
}  // namespace multistage
