#include <cmath>
#include <vector>

#include <doctest/doctest.h>

#include <multistage/asymptotic/sampler.hpp>
#include <multistage/core/error.hpp>

namespace multistage::asymptotic {
namespace {

constexpr double step_drift = 0.25;

/// The sizes that a sampler takes if it finds itself at these distances in turn.
std::vector<Count> sizes(const Sampler& sampler, const std::vector<double>& distances) {
  std::vector<Count> taken;
  auto progress = sampler.start();
  for (const double remaining : distances) {
    const auto stage = sampler.next(remaining, progress);
    taken.push_back(stage.size);
    progress = stage.then;
  }
  return taken;
}

/// n(x, z), from (2.14) as printed.
Count n(double x, double z) {
  return std::ceil(x / step_drift - (z * std::sqrt(4 * x * step_drift + z * z) - z * z) /
                                        (2 * step_drift * step_drift));
}

Count root(Count size) { return std::ceil(std::sqrt(size)); }

TEST_CASE("bold sampling takes n, and then its square root for ever") {
  CHECK(sizes(Sampler::bold(50), {9, 30, 1}) == std::vector<Count>{50, 8, 8});
  CHECK(sizes(Sampler::bold(49), {9, 30}) == std::vector<Count>{49, 7});
}

TEST_CASE("the sampler o is cautious for m - 1 stages, and then bold") {
  const Count last = n(16, -std::sqrt(6.0) / 2);
  CHECK(sizes(Sampler::o(step_drift, 3, 6), {900, 100, 16, 2, 1}) ==
        std::vector{n(900, std::sqrt(0.75 * std::log(901))), n(100, std::sqrt(0.5 * std::log(101))),
                    last, root(last), root(last)});
  CHECK(sizes(Sampler::o(step_drift, 1, 1e6), {16}) ==
        std::vector{n(16, -std::sqrt(1.5 * std::log(17)))});
}

TEST_CASE("the sampler plus uses z in its last planned stage, and is bold after it") {
  const Count bold = n(3, -std::sqrt(std::log(4)));
  CHECK(sizes(Sampler::plus(step_drift, 2, 0.7), {100, 16, 3, 1}) ==
        std::vector{n(100, std::sqrt(0.5 * std::log(101))), n(16, 0.7), bold, root(bold)});
}

TEST_CASE("h as a function is taken at the distance that inverting f gives back") {
  for (const double x : {1e-6, 0.5, 30.0, 1e12}) {
    CHECK(inverse_remainder_bound(remainder_bound(x, step_drift), step_drift) ==
          doctest::Approx(x).epsilon(1e-12).scale(0));
  }
  const auto h = [](double x) { return std::pow(x, 0.2); };
  const double once = remainder_bound(1e6, step_drift);
  const std::vector distances{1e6, once, remainder_bound(once, step_drift)};
  CHECK(sizes(Sampler::o(step_drift, 3, h), distances) ==
        sizes(Sampler::o(step_drift, 3, h(1e6)), distances));
  CHECK(sizes(Sampler::o(step_drift, 3, h), distances) !=
        sizes(Sampler::o(step_drift, 3, h(once)), distances));
}

TEST_CASE("samplers with no meaning are refused") {
  CHECK_THROWS_AS(Sampler::o(0, 1, 5), InputError);
  CHECK_THROWS_AS(Sampler::plus(step_drift, 0, 1), InputError);
  CHECK_THROWS_AS(Sampler::bold(0), InputError);
}

}  // namespace
}  // namespace multistage::asymptotic
