#include <algorithm>
#include <cmath>

#include <multistage/model/detail/lattice.hpp>

namespace multistage {

constexpr Count largest_denominator = 1000;

std::optional<Count> denominator_of(double ratio, Count most, double tolerance) {
  for (Count denominator = 1; denominator <= most; ++denominator) {
    const double multiple = ratio * denominator;
    if (std::abs(multiple - std::round(multiple)) <= tolerance * denominator) return denominator;
  }
  return std::nullopt;
}

Lattice lattice_through(double through, double span) {
  const double steps = through / span;
  const bool through_zero = std::abs(steps - std::round(steps)) < 1e-12 * (1 + std::abs(steps));
  return {span, through_zero ? 0 : through - span * std::floor(steps)};
}

std::optional<Lattice> fit_lattice(std::vector<double> values, double tolerance) {
  std::sort(values.begin(), values.end());
  const double range = values.back() - values.front();
  double gap = range;
  for (std::size_t i = 1; i < values.size(); ++i) {
    const double difference = values[i] - values[i - 1];
    if (difference > tolerance * range) gap = std::min(gap, difference);
  }
  // Beyond this many steps, some lattice fits any numbers to the tolerance.
  const double max_steps = 0.01 / std::sqrt(tolerance);
  Count parts = 1;
  for (const double value : values) {
    const double steps = (value - values.front()) / gap * parts;
    const auto more =
        denominator_of(steps, largest_denominator / parts, tolerance * (parts + steps));
    if (!more || (parts * *more > 1 && steps * *more > max_steps)) return std::nullopt;
    parts *= *more;
  }
  if (range / gap > max_steps * values.size()) return std::nullopt;
  return lattice_through(values.front(), range / std::round(range / gap * parts));
}

std::optional<Count> common_grid(const Lattice& lattice) {
  return denominator_of(lattice.offset / lattice.span, largest_denominator, 1e-12);
}

}  // namespace multistage
