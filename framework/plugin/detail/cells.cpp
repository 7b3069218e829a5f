#include <algorithm>
#include <cmath>

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include <multistage/plugin/detail/cells.hpp>

namespace multistage {

Cells::Cells(Support support, Function log_density, std::vector<double> sample)
    : support_(support), log_density_(std::move(log_density)) {
  std::ranges::sort(sample);
  std::vector levels{0.001, 0.004};
  for (int i = 1; i < 64; ++i) levels.push_back(i / 64.0);
  levels.insert(levels.end(), {0.996, 0.999});
  const double half = support.discrete ? 0.5 : 0;
  for (const double level : levels) {
    const double edge = sample[static_cast<std::size_t>(level * sample.size())] + half;
    if (edges_.empty() || edge > edges_.back()) edges_.push_back(edge);
  }
  support_.lower -= half;
  support_.upper += half;
}

std::size_t Cells::cell_of(double x) const {
  return std::ranges::lower_bound(edges_, x) - edges_.begin();
}

std::vector<double> Cells::masses() const {
  std::vector<double> masses(size());
  for (std::size_t cell = 0; cell < size(); ++cell) {
    masses[cell] = over_cell(cell, [](double) { return 1.0; });
  }
  return masses;
}

double Cells::mean(const Function& function) const {
  double total = 0;
  for (std::size_t cell = 0; cell < size(); ++cell) total += over_cell(cell, function);
  return total;
}

double Cells::over_cell(std::size_t cell, const Function& function) const {
  if (cell == 0) return over_tail(edges_.front(), support_.lower, function);
  if (cell == edges_.size()) return over_tail(edges_.back(), support_.upper, function);
  return over(edges_[cell - 1], edges_[cell], function);
}

/// In pieces that double outwards, for heavy tails, but halve towards a bound, for a pole there.
double Cells::over_tail(double from, double bound, const Function& function) const {
  const double spread = edges_[3 * edges_.size() / 4] - edges_[edges_.size() / 4];
  double step = support_.discrete || spread == 0 ? spread + 64 : spread;
  double total = 0;
  for (int negligible = 0; negligible < 3; step *= 2) {
    const double room = std::abs(bound - from) / (support_.discrete ? 1 : 2);
    const double to = from + std::copysign(std::min(step, room), bound - from);
    if (to == from || !std::isfinite(to) || (to == bound && !support_.discrete)) break;
    const double piece = over(std::min(from, to), std::max(from, to), function);
    total += piece;
    negligible = std::abs(piece) > 1e-12 * std::abs(total) ? 0 : negligible + 1;
    from = to;
  }
  return total;
}

double Cells::over(double lower, double upper, const Function& function) const {
  const auto term = [&](double x) {
    const double density = std::exp(log_density_(x));
    return density > 0 ? density * function(x) : 0;
  };
  const double width = upper - lower;
  if (support_.discrete && width <= 1 << 15) {
    double total = 0;
    for (int i = 0; i < width; ++i) total += term(lower + 0.5 + i);
    return total;
  }
  // Over so many whole numbers a sum is an integral, but of steps that it is useless to resolve.
  const auto integrand = [&](double share) {
    const double x = lower + share * width;
    return width * term(support_.discrete ? std::round(x) : x);
  };
  return boost::math::quadrature::gauss_kronrod<double, 21>::integrate(
      integrand, 0, 1, support_.discrete ? 2 : 14, 1e-9);
}

}  // namespace multistage
