#include <algorithm>
#include <cmath>

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/laplace.hpp>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <doctest/doctest.h>

#include <multistage/plugin/detail/bare_model.hpp>
#include <multistage/sdk/vector.hpp>

#include "support/models.hpp"

namespace multistage {
namespace {
namespace math = boost::math;
using testing::family;

double log_density(const char* name, const Parameters& parameters, double x) {
  double out = NAN;
  family(name)->log_density(parameters, {&x, 1}, {&out, 1});
  return out;
}

double log_ratio(const char* name, const Parameters& above, const Parameters& below, double x) {
  double out = NAN;
  family(name)->log_ratio(above, below, {&x, 1}, {&out, 1});
  return out;
}

/// Compares the sum of `size` with Boost.Math's `law`, from three deviations below the mean to six
/// above.
template <class Law>
void compare_sum(const char* name, const Parameters& parameters, Count size, const Law& law) {
  const auto model = family(name);
  for (const double z : {-3.0, -0.5, 0.0, 1.0, 6.0}) {
    double sum = mean(law) + z * standard_deviation(law);
    if (model->support(parameters).discrete) sum = std::round(sum);
    if (sum < support(law).first || sum > support(law).second) continue;
    double found = NAN;
    model->sum_log_density(parameters, size, {&sum, 1}, {&found, 1});
    CHECK_MESSAGE(std::abs(found - std::log(pdf(law, sum))) < 1e-10, name, " ", size, " ", sum);
  }
}

TEST_CASE("densities of sums match Boost.Math, up to ten million observations") {
  for (const Count n : {1, 2, 15, 16, 1000, 10'000'000}) {
    compare_sum("bernoulli", {0.031}, n, math::binomial(n, 0.031));
    compare_sum("binomial", {7, 0.6}, n, math::binomial(7.0 * n, 0.6));
    compare_sum("geometric", {0.2}, n, math::negative_binomial(n, 0.2));
    compare_sum("negative-binomial", {2.5, 0.7}, n, math::negative_binomial(2.5 * n, 0.7));
    compare_sum("poisson", {3.3}, n, math::poisson(3.3 * n));
    compare_sum("normal", {-2, 3}, n, math::normal(-2.0 * n, 3 * std::sqrt(n)));
    compare_sum("exponential", {4}, n, math::gamma_distribution<>(n, 0.25));
    compare_sum("gamma", {0.4, 4}, n, math::gamma_distribution<>(0.4 * n, 0.25));
  }
}

TEST_CASE("densities without a law of the sum match Boost.Math") {
  for (const double x : {-40.0, 1.0, 2.5}) {
    CHECK(std::abs(log_density("laplace", {1, 2}, x) - std::log(pdf(math::laplace(1, 2), x))) <
          1e-13);
    CHECK(std::abs(log_density("cauchy", {1, 2}, x) - std::log(pdf(math::cauchy(1, 2), x))) <
          1e-13);
  }
  CHECK(std::isfinite(log_density("cauchy", {0, 1}, 1e300)));
  CHECK(log_density("categorical", {0.5, 0.3, 0.2}, 1) == doctest::Approx(std::log(0.3)));
}

TEST_CASE("the SDK's logarithm is right to 1e-15, and NaN outside its domain") {
  double worst = 0;
  for (double x = 1e-17; x < 1e308; x *= 1.001) {
    for (const double y : {x, 1 + x, 1 / (1 + x) + 3e-308}) {
      worst = std::max(worst, std::abs(sdk::vector_log(y) / std::log(y) - 1));
    }
  }
  CHECK(worst < 1e-15);
  CHECK(sdk::vector_log(1) == 0);
  for (const double x : {0.0, -2.0, 1e-310, infinity}) CHECK(std::isnan(sdk::vector_log(x)));
}

TEST_CASE("a family that gives its quantiles draws those of the stream's uniform numbers") {
  const auto compare = [](const char* name, const auto& law) {
    RandomStream random(3, 1);
    RandomStream same(3, 1);
    std::vector<double> draws(100'003);
    family(name)->sample({1, 2}, random, draws);
    double worst = 0;
    for (const double draw : draws) {
      const double expected = quantile(law, multistage_uniform(same.next()));
      worst = std::max(worst, std::abs(draw - expected) / (1 + std::abs(expected)));
    }
    CHECK_MESSAGE(worst < 1e-13, name);
    CHECK(random.next() == same.next());
  };
  compare("laplace", math::laplace(1, 2));
  compare("cauchy", math::cauchy(1, 2));
}

TEST_CASE("values outside the support have no density, and leave their neighbours alone") {
  const std::vector<double> values{-1, 1, 0.5, 2, NAN, infinity, 0};
  std::vector<double> out(values.size());
  family("categorical")->log_density({0.25, 0.75}, values, out);
  CHECK(out == std::vector{-infinity, std::log(0.75), -infinity, -infinity, -infinity, -infinity,
                           std::log(0.25)});
}

TEST_CASE("an exponential form is shared only where the base measure is") {
  CHECK(family("negative-binomial")->share_exponential_form({3, 0.4}, {3, 0.5}));
  CHECK_FALSE(family("negative-binomial")->share_exponential_form({3, 0.999}, {3.001, 0.999}));
  CHECK_FALSE(family("binomial")->share_exponential_form({3, 0.4}, {4, 0.4}));
  CHECK_FALSE(family("cauchy")->share_exponential_form({0, 1}, {1, 1}));
  CHECK(family("gamma")->share_exponential_form({2, 1}, {3, 2}));
  CHECK_FALSE(family("negative-binomial")->log_ratio_lattice({3, 0.4}, {4, 0.5}));
  // C(5, 2) 0.5^6 over C(4, 2) 0.5^5.
  CHECK(log_ratio("negative-binomial", {4, 0.5}, {3, 0.5}, 2) ==
        doctest::Approx(std::log(5.0 / 6)));
}

TEST_CASE("the log ratio keeps its digits in the far tail, and with a mean far from zero") {
  CHECK(log_ratio("normal", {1, 1}, {0, 1}, 1e9) == 1e9 - 0.5);
  CHECK(std::abs(log_ratio("normal", {1e8 + 1, 1}, {1e8, 1}, 1e8 + 2) - 1.5) < 1e-14);
  CHECK(std::abs(log_ratio("gamma", {1, 2}, {1, 1}, 0) - std::log(2)) < 1e-14);
  CHECK(std::isnan(log_ratio("categorical", {0.5, 0, 0.5}, {0.4, 0, 0.6}, 1)));
}

TEST_CASE("the paper's pair has the known information and lattice") {
  const auto model = family("bernoulli");
  CHECK(model->log_ratio_moments({0.4}, {0.6}).value().mean ==
        doctest::Approx(0.2 * std::log(1.5)).epsilon(1e-13));
  const Lattice lattice = model->log_ratio_lattice({0.4}, {0.6}).value();
  CHECK(lattice.span == doctest::Approx(2 * std::log(1.5)).epsilon(1e-13));
  CHECK(lattice.offset == doctest::Approx(std::log(1.5)).epsilon(1e-13));
}

TEST_CASE("normal draws fill both tails, inside the ziggurat's base and beyond it") {
  RandomStream random(5, 0);
  std::vector<double> draws(10'000'000);
  family("normal")->sample({0, 1}, random, draws);
  for (const double z : {0.1, 1.0, 2.0, 3.0, 3.9, 4.1, 4.5}) {
    const double expected = draws.size() * cdf(math::normal(), -z);
    for (const double side : {-1, 1}) {
      const auto beyond = std::ranges::count_if(draws, [&](double x) { return side * x > z; });
      CHECK_MESSAGE(std::abs(beyond - expected) < 4 * std::sqrt(expected), side * z);
    }
  }
}

TEST_CASE("a sampler takes from the stream exactly the words that it uses") {
  RandomStream whole(7, 1);
  RandomStream parts(7, 1);
  std::vector<double> at_once(1300);
  std::vector<double> in_parts(1300);
  family("normal")->sample({0, 1}, whole, at_once);
  for (std::size_t i = 0; i < 1300; i += 100) {
    family("normal")->sample({0, 1}, parts, std::span(in_parts).subspan(i, 100));
  }
  CHECK(at_once == in_parts);
  CHECK(whole.next() == parts.next());
}

TEST_CASE("hiding capabilities leaves only the density and the sampler") {
  const auto bare = hide_capabilities(family("poisson"));
  CHECK_FALSE(bare->has_sum_law());
  CHECK_FALSE(bare->share_exponential_form({2}, {3}));
  CHECK_FALSE(bare->log_ratio_moments({2}, {3}));
  CHECK_FALSE(bare->log_ratio_lattice({2}, {3}));
}

}  // namespace
}  // namespace multistage
