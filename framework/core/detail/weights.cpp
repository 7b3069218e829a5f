#include <algorithm>
#include <numeric>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/core/detail/weights.hpp>

namespace multistage {

double Weights::total() const { return sum(values); }

void Weights::cover(Count from, Count to) {
  if (values.empty()) first = from;
  if (from < first) {
    values.insert(values.begin(), first - from, 0.0);
    first = from;
  }
  if (to > end()) values.resize(to - first);
}

double Weights::trim(double cutoff) {
  double removed = 0;
  while (!values.empty() && values.back() < cutoff) {
    removed += values.back();
    values.pop_back();
  }
  const auto kept =
      std::find_if(values.begin(), values.end(), [&](double value) { return value >= cutoff; });
  removed = std::accumulate(values.begin(), kept, removed);
  first += kept - values.begin();
  values.erase(values.begin(), kept);
  return removed;
}

void Weights::normalise() {
  const double scale = 1 / total();
  for (double& value : values) value *= scale;
}

void Weights::add_convolution(Count source_first, std::span<const double> source,
                              const Weights& kernel) {
  if (source.empty() || kernel.values.empty()) return;
  const Count from = source_first + kernel.first;
  cover(from, from + std::ssize(source) + kernel.size() - 1);
  convolve_add(source, kernel.values, &(*this)[from]);
}

}  // namespace multistage
