#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/detail/lattice_law.hpp>
#include <multistage/model/detail/quadrature.hpp>

namespace multistage {

LatticeLaw::LatticeLaw(const Walk& walk, Parameters truth, double cutoff)
    : walk_(walk), truth_(std::move(truth)), cutoff_(cutoff) {
  const Walk::PositionLattice lattice = *walk.lattice();
  const auto index = [&](std::span<const double> values, std::span<double> out) {
    walk.statistic().increments(values, out);
    for (double& value : out) value = std::round((value - lattice.drift) / lattice.step);
  };
  // What is cut from one observation is lost again with every further one.
  const auto atoms = discretise(*walk.problem().model, truth_, index, {.cutoff = cutoff * 1e-8});
  Weights single;
  const auto [low, high] = std::minmax_element(
      atoms.begin(), atoms.end(), [](const Atom& a, const Atom& b) { return a.value < b.value; });
  single.cover(static_cast<Count>(low->value), static_cast<Count>(high->value) + 1);
  for (const Atom& atom : atoms) single[static_cast<Count>(atom.value)] += atom.mass;
  single.trim(cutoff * 1e-8);
  single_ = std::make_shared<const Weights>(std::move(single));
  moments_ = moments_of(atoms);
}

std::shared_ptr<const Weights> LatticeLaw::of(Count size) {
  if (size == 1) return single_;
  return known_.of(size, [&] { return convolved(size); });
}

Weights LatticeLaw::convolved(Count size) {
  const Count part = first_part(size);
  const ObservationModel& model = *walk_.problem().model;
  const auto& line = walk_.statistic().on_sum();
  const bool wide = moments_.variance * part > 1000;
  if (wide && line && model.has_sum_law()) {
    const double sign = line->slope < 0 ? -1 : 1;
    Weights law =
        mass_of_sum(model, truth_, size, {sign * moments_.mean, moments_.variance}, cutoff_);
    if (sign < 0) {
      std::reverse(law.values.begin(), law.values.end());
      law.first = 1 - law.end();
    }
    return law;
  }
  const auto rest = of(size - part);
  Weights law;
  law.add_convolution(rest->first, rest->values, *of(part));
  law.trim(2 * part == size ? cutoff_ * 1e-6 : cutoff_);
  law.normalise();
  return law;
}

Interval likely_sums(const ObservationModel& model, const Parameters& parameters, Count size,
                     const Moments& single, double cutoff) {
  const Support support = model.support(parameters);
  const double centre = std::round(single.mean * size);
  const auto last = [&](double direction, double end) {
    const double sd = std::sqrt(single.variance * size);
    for (double distance = std::ceil(5 * sd) + 1;; distance = std::ceil(1.15 * distance)) {
      const double at = centre + direction * distance;
      if (direction * (at - end) >= 0) return end;
      double log_mass = 0;
      model.sum_log_density(parameters, size, {&at, 1}, {&log_mass, 1});
      if (log_mass + std::log1p(sd) < std::log(cutoff)) return at;
    }
  };
  return {last(-1, support.lower * size), last(1, support.upper * size)};
}

Weights mass_of_sum(const ObservationModel& model, const Parameters& parameters, Count size,
                    const Moments& single, double cutoff) {
  const auto [first, last] = likely_sums(model, parameters, size, single, cutoff);
  std::vector<double> sums(static_cast<std::size_t>(last - first) + 1);
  std::iota(sums.begin(), sums.end(), first);
  Weights law{static_cast<Count>(first), std::vector<double>(sums.size())};
  model.sum_log_density(parameters, size, sums, law.values);
  exponentiate(law.values);
  if (const double total = law.total(); !(std::abs(total - 1) < 1e-5 + 10 * cutoff)) {
    throw ModelError(
        fmt::format("the law that {} gives for a sum of {} has mass {}, but must have "
                    "mass 1; a check of the family may tell why",
                    model.name(), size, total));
  }
  // A tail holds about as many times its first mass as the sum has standard deviations.
  law.trim(cutoff / (1 + std::sqrt(single.variance * size)));
  law.normalise();
  return law;
}

}  // namespace multistage
