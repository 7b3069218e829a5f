#pragma once

#include <cstdint>
#include <span>

// The inner loops of design and evaluation, in the best instruction set that the processor has.
// Each adds its terms in one fixed order, so the results are the same bits on every processor.

namespace multistage {

/// How many consecutive results `correlate` gives at once.
inline constexpr std::ptrdiff_t block_width = 32;

double sum(std::span<const double> values);

/// The sum of weights[k] * values[k].
double dot(std::span<const double> weights, const double* values);

/// out[i] = the sum of weights[k] * values[i + k], for i < block_width.
void correlate(std::span<const double> weights, const double* values, double* out);

/// out[i] = the sum of weights[k] * values[i + offsets[k]], for i < block_width.
void correlate(std::span<const double> weights, const std::int32_t* offsets, const double* values,
               double* out);

/// out[i + j] += a[i] * b[j], for all i and j.
void convolve_add(std::span<const double> a, std::span<const double> b, double* out);

/// Replaces each value by its exponential, to 2 units in the last place; by 0 below -708.
/// Values must not exceed 709.
void exponentiate(std::span<double> values);

}  // namespace multistage
