#pragma once

#include <array>

// Simulations as one would first write them: one draw of <random> for each observation, from
// mt19937_64. Each runs `tests` tests, half under each hypothesis, and gives their mean length.

namespace multistage::bench {

/// The optimal test of Table 1 at d/c = 5.
double plain_table_1(long tests);

// These take stages of `plain_stage` until one hypothesis leads by `plain_lead`.

/// Location 0 against `plain_shift`, scale 1.
double plain_cauchy(long tests);
double plain_laplace(long tests);
double plain_categorical(long tests);

inline constexpr double plain_shift = 0.5;
inline constexpr std::array<std::array<double, 3>, 2> plain_chances{
    {{0.5, 0.3, 0.2}, {0.3, 0.35, 0.35}}};
inline constexpr int plain_stage = 40;
inline constexpr double plain_lead = 10;

}  // namespace multistage::bench
