#include <bit>
#include <cmath>
#include <complex>
#include <map>

#include <kissfft/kissfft.hh>

#include <multistage/core/detail/fourier.hpp>
#include <multistage/core/detail/vector_math.hpp>

namespace multistage {

std::optional<Weights> convolve_by_fourier(const Weights& a, const Weights& b, double precision) {
  const std::size_t length = a.values.size() + b.values.size() - 1;
  const std::size_t count = std::bit_ceil(length);
  const double work = 60.0 * count * std::bit_width(count);
  if (work > static_cast<double>(a.size()) * b.size()) return std::nullopt;
  if (1e-15 * (dot(a.values, a.values.data()) + dot(b.values, b.values.data())) > precision)
    return std::nullopt;

  // The imaginary part of the square of a + i b is twice their product.
  std::vector<std::complex<double>> values(count);
  std::vector<std::complex<double>> spectrum(count);
  for (Count i = 0; i < a.size(); ++i) values[i].real(a.values[i]);
  for (Count i = 0; i < b.size(); ++i) values[i].imag(b.values[i]);
  thread_local std::map<std::size_t, kissfft<double>> transforms;
  const auto& fourier = transforms.try_emplace(count, count, false).first->second;
  fourier.transform(values.data(), spectrum.data());
  for (std::complex<double>& value : spectrum) value = std::conj(value * value);
  fourier.transform(spectrum.data(), values.data());
  Weights product{a.first + b.first, std::vector<double>(length)};
  for (std::size_t i = 0; i < length; ++i)
    product.values[i] = std::max(0.0, -values[i].imag() / (2.0 * count));
  return product;
}

}  // namespace multistage
