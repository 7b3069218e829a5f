#include <multistage/evaluate/performance.hpp>

namespace multistage {

std::string name_of(Method method) {
  if (method == Method::exact) return "exact";
  return method == Method::grid ? "grid" : "simulation";
}

Count Distribution::quantile(double level) const {
  double cumulative = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    cumulative += probabilities[i];
    if (cumulative >= level - 1e-12) return values[i];
  }
  return values.empty() ? 0 : values.back();
}

}  // namespace multistage
