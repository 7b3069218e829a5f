#include <vector>

#include <multistage/core/error.hpp>
#include <multistage/model/observation_model.hpp>

namespace multistage {

void ObservationModel::log_ratio(const Parameters& numerator, const Parameters& denominator,
                                 std::span<const double> values, std::span<double> out) const {
  std::vector<double> below(values.size());
  log_density(numerator, values, out);
  log_density(denominator, values, below);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] -= below[i];
}

bool ObservationModel::share_exponential_form(const Parameters& /*first*/,
                                              const Parameters& /*second*/) const {
  return false;
}

void ObservationModel::sum_log_density(const Parameters& /*parameters*/, Count /*size*/,
                                       std::span<const double> /*sums*/,
                                       std::span<double> /*out*/) const {
  throw ModelError(name() + " gives no density for a sum of observations");
}

void ObservationModel::sample_sums(const Parameters& /*parameters*/,
                                   std::span<const double> /*sizes*/, RandomStream& /*random*/,
                                   std::span<double> /*out*/) const {
  throw ModelError(name() + " gives no sampler for a sum of observations");
}

std::optional<Moments> ObservationModel::log_ratio_moments(const Parameters& /*truth*/,
                                                           const Parameters& /*rival*/) const {
  return std::nullopt;
}

std::optional<Lattice> ObservationModel::log_ratio_lattice(const Parameters& /*truth*/,
                                                           const Parameters& /*rival*/) const {
  return std::nullopt;
}

}  // namespace multistage
