#include <algorithm>
#include <array>
#include <cmath>

#include <multistage/design/detail/backward_induction/laws.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>
#include <multistage/model/detail/quadrature.hpp>

namespace multistage {
namespace {

/// Splitting adds to a law's variance, which would make small stages seem to tell more than they
/// do. This brings it back to `variance`, in cells, unless the law is too jagged for that.
Weights sharpened(Weights law, double variance) {
  std::vector<Atom> atoms;
  for (Count cell = law.first; cell < law.end(); ++cell)
    atoms.push_back({static_cast<double>(cell), law[cell]});
  const double excess = std::clamp(moments_of(atoms).variance - variance, 0.0, 1.0);
  Weights sharp;
  sharp.add_convolution(-1, std::array{-excess / 2, 1 + excess, -excess / 2}, law);
  for (double& mass : sharp.values) mass = std::max(mass, 0.0);
  // Cutting off negative masses adds to the total, and more than this shows a jagged law.
  constexpr double max_total = 1.003;
  if (sharp.total() > max_total) return law;
  sharp.normalise();
  return sharp;
}

}  // namespace

std::vector<Component> components_of(const Walk& walk) {
  const TrueDistributions truths(walk.problem(), {});
  const auto& lines = walk.statistic().coefficients();
  std::vector<Component> components;
  for (std::size_t t = 0; t < truths.size(); ++t) {
    const Parameters& parameters = truths.parameters[t];
    components.push_back(
        {parameters,
         t < lines.size() ? lines[t] : walk.statistic().coefficients_of(parameters).value(),
         truths.sampling_weights[t]});
  }
  const auto slope = [](const Component& component) { return component.line.slope; };
  const double least = slope(std::ranges::min(components, {}, slope));
  const double greatest = slope(std::ranges::max(components, {}, slope));
  for (Component& component : components) {
    // The shares that keep both masses are a tilted Splitter's, times at least
    // exp(-below * above * spacing^2 / 6): compare the two as ratios of hyperbolic sines.
    const double below = slope(component) - least;
    const double above = greatest - slope(component);
    component.mass_loss = below * above / 6;
    component.tilt = above - below;
  }
  return components;
}

SharedSizeCache<ComponentLaws>::Builder ComponentLaws::builder(
    const Walk& walk, std::span<const Component> components, const Axis& axis, const Grid& grid,
    bool for_bound) {
  if (axis.is_exact()) {
    auto exact = std::make_shared<std::vector<LatticeLaw>>();
    for (const Component& each : components)
      exact->emplace_back(walk, each.parameters, grid.cutoff);
    return [exact](Count size) {
      ComponentLaws laws;
      for (LatticeLaw& law : *exact) laws.of.push_back(*law.of(size));
      return laws;
    };
  }
  std::vector<std::shared_ptr<GridLaw>> split;
  std::vector<double> variances;  // Of one step, in cells.
  for (const Component& each : components) {
    Grid tilted = grid;
    tilted.tilt = for_bound ? each.tilt : 0;
    split.push_back(make_grid_law(walk, each.parameters, tilted));
    variances.push_back(walk.moments(each.parameters).variance / grid.spacing / grid.spacing);
  }
  return [=](Count size) {
    ComponentLaws laws;
    for (std::size_t j = 0; j < split.size(); ++j) {
      Weights& law = laws.of.emplace_back(split[j]->of(size).dense());
      const double splits = split[j]->splits(size);
      if (!for_bound) law = sharpened(std::move(law), variances[j] * size);
      const double kept =
          for_bound ? std::exp(-components[j].mass_loss * grid.spacing * grid.spacing * splits) : 1;
      for (double& mass : law.values) mass *= kept;
    }
    return laws;
  };
}

}  // namespace multistage
