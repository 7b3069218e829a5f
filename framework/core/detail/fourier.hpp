#pragma once

#include <optional>

#include <multistage/core/detail/weights.hpp>

namespace multistage {

/// The convolution of two long laws by the fast Fourier transform, which errs by about the same
/// amount in every value, however small. Nothing if that could reach `precision`, or if it would be
/// slower.
std::optional<Weights> convolve_by_fourier(const Weights& a, const Weights& b, double precision);

}  // namespace multistage
