#include <array>
#include <cmath>
#include <numbers>

#include <doctest/doctest.h>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/normal.hpp>
#include <multistage/asymptotic/risk.hpp>
#include <multistage/asymptotic/sampler.hpp>

#include "examples.hpp"

namespace multistage::asymptotic {
namespace {

using testing::near;

// Bernoulli 0.4 against 0.6 with d = exp(-10): the problem of the paper's Table 1. The figures
// compared with are from an independent implementation.
const double information = 0.2 * std::log(1.5);
const double deviation = std::sqrt(0.96) * std::log(1.5);
const double drift = information / deviation;
const double distance = 10 / deviation;

TEST_CASE("critical functions (2.10) and constants (2.17)") {
  CHECK(critical_function(0, 7) == 7);
  CHECK(critical_function(1, distance + 1) == near(5.115819));
  CHECK(critical_function(2, distance + 1) == near(3.040308));
  CHECK(critical_function(3, distance + 1) == near(2.343790));
  CHECK(critical_constant(1, drift) == near(10.84322));
  CHECK(critical_constant(2, drift) == near(13.56524));
  CHECK(critical_constant(3, drift) == near(13.42195));
}

TEST_CASE("bands (2.11) lie between the critical functions") {
  CHECK(critical_band(distance, 27) == 0);
  CHECK(critical_band(distance, 10) == 1);
  CHECK(critical_band(distance, 5) == 2);
  CHECK(critical_band(distance, 3) == 3);
  CHECK_FALSE(critical_band(distance, 1.8));  // Below sqrt(log(a + 1)), which is 1.807.
}

TEST_CASE("t(x, z) solves (2.14), even where the printed form cancels") {
  CHECK(stage_size(distance, drift, -1) == 192);
  CHECK(stage_size(distance, drift, 0) == 124);
  CHECK(stage_size(distance, drift, 1) == 80);
  for (const double z : {-30.0, -1.0, 0.5, 4.0, 1e6}) {
    const double time = crossing_time(distance, drift, z);
    CHECK((distance - drift * time) / std::sqrt(time) == near(z, 1e-12));
  }
}

TEST_CASE("stage sizes stay in range, and a whole time is not rounded up") {
  CHECK(stage_size(distance, drift, infinity) == 1);
  CHECK(stage_size(1e30, drift, 0) == largest_stage);
  CHECK(stage_size(NAN, drift, 0) == 1);
  for (Count whole = 1; whole < 300; ++whole) CHECK(stage_size(whole * 0.3, 0.3, 0) == whole);
}

TEST_CASE("u_m (2.15) rises from m to m + 1") {
  CHECK(stage_factor(1, 0) == near(1.818310));
  CHECK(stage_factor(2, 1) == near(2.968412));
  CHECK(stage_factor(3, -infinity) == 3);
  CHECK(stage_factor(3, infinity) == 4);
  CHECK(stage_factor(3, 1e300) == 4);
  for (int z = -6; z < 5; ++z) CHECK(stage_factor(1, z) < stage_factor(1, z + 1));
}

TEST_CASE("z* (2.16) inverts the normal hazard over its whole range") {
  CHECK(normal_hazard(0) == near(std::sqrt(2 / std::numbers::pi), 1e-14));
  CHECK(normal_hazard(20 + 1e-12) == near(normal_hazard(20), 1e-12));
  CHECK(normal_overshoot(20 + 1e-12) == near(normal_overshoot(20), 1e-9));
  for (const double hazard : {1e-200, 1e-5, 0.3, 2.0, 25.0, 1e7, 1e12}) {
    CHECK(normal_hazard(inverse_normal_hazard(hazard)) == near(hazard, 1e-10));
  }
  CHECK(inverse_normal_hazard(0) == -infinity);
  CHECK(normal_hazard(last_stage_quantile(2, drift, distance, 10)) == near(13.56524 * 0.3040308));
  CHECK(last_stage_quantile(2, drift, distance, 0) == infinity);
}

TEST_CASE("m* (5.1) is 5, 2 and 1 where Table 1 prints 7, 5 and 2") {
  CHECK(planned_stages(drift, distance, 5) == 5);
  CHECK(planned_stages(drift, distance, 10) == 2);
  CHECK(planned_stages(drift, distance, 25) == 1);
  CHECK(planned_stages(drift, distance, 0) == max_planned_stages);
}

TEST_CASE("(5.1) run backwards gives the ratios at which m* is as wished") {
  const std::array<Crossing, 2> crossings{{{drift, distance}, {0.1, 40}}};
  const auto largest = [&](double ratio) {
    return std::max(planned_stages(drift, distance, ratio), planned_stages(0.1, 40, ratio));
  };
  for (int stages = 1; stages <= 8; ++stages) {
    const auto range = cost_ratios_for(stages, crossings);
    REQUIRE(range);
    CHECK(largest(range->middle()) == stages);
    CHECK(largest(range->least) == stages);
    CHECK(largest(range->least * 0.999) > stages);
  }
}

TEST_CASE("the schedule of Theorem 2.2 iterates sqrt(x log(x / h^2))") {
  const double first = std::sqrt(1e8 * std::log(1e8 / 25));
  CHECK(scheduled_distance(0, 0.25, 1e8, 5) == 1e8);
  CHECK(scheduled_distance(1, 0.25, 1e8, 5) == near(2 * first));
  CHECK(scheduled_distance(2, 0.25, 1e8, 5) == near(std::sqrt(8 * first * std::log(first / 25))));
  CHECK(scheduled_distance(1, 0.25, 20, 5) == 0);
}

TEST_CASE("the risks of Theorems 2.1, 3.1, 4.1 and 4.2, and of section 5") {
  CHECK(sampler_risk(1, 0, 10) == near(18.18310));
  // Table 1 prints 31.7, 17.3 and 6.9, from its own m*.
  CHECK(power_one_risk({information, 10, 7}, 1 / 5.0, 1) == near(31.7, 2e-3));
  CHECK(power_one_risk({information, 10, 5}, 1 / 10.0, 1) == near(17.3, 3e-3));
  CHECK(power_one_risk({information, 10, 2}, 1 / 25.0, 1) == near(6.9, 7e-3));
  const std::array<Side, 2> sides{{{0.1, 10, 1, 0, 0.25, true}, {0.2, 10, 2, 1, 0.75}}};
  CHECK(test_risk(sides, 1, 10) == near(0.25 * (100 + 28.18310) + 0.75 * (50 + 29.68412)));
}

}  // namespace
}  // namespace multistage::asymptotic
