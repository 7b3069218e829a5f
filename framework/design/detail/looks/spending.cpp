#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/design/detail/looks/spending.hpp>

namespace multistage {
namespace {

/// Those of a look of a spending design.
LookBounds bounds_of(const Schedule& rule, bool is_two_sided, std::size_t upper) {
  LookBounds bounds;
  for (std::size_t i = 0; i < rule.actions().size(); ++i) {
    const Action& action = rule.actions()[i];
    if (action == Action::accept(upper)) bounds.high = rule.from(i);
    if (is_two_sided && action == Action::accept(3 - upper))
      bounds.low = bounds.null_from = bounds.null_to = rule.to(i);
    if (action == Action::accept(0)) bounds.null_to = rule.to(i);
  }
  return bounds;
}

/// Takes away the error of the finer grid's bounds, which is a third of their difference from the
/// coarser's.
void extrapolate_bounds(const Looks& coarse, Looks& fine) {
  for (std::size_t look = 0; look < std::min(coarse.bounds.size(), fine.bounds.size()); ++look) {
    if (coarse.bounds[look].always_stops() != fine.bounds[look].always_stops()) return;
    for (const auto edge :
         {&LookBounds::low, &LookBounds::null_from, &LookBounds::null_to, &LookBounds::high}) {
      const double change = fine.bounds[look].*edge - coarse.bounds[look].*edge;
      if (std::isfinite(change)) fine.bounds[look].*edge += change / 3;
    }
  }
}

}  // namespace

double error_spent(const Boundary& function, double error, double share) {
  const double gamma = function.parameter;
  switch (function.kind) {
    case Boundary::Kind::obrien_fleming_spending:
      return 2 * asymptotic::normal_cdf(-asymptotic::upper_normal_quantile(error / 2) /
                                        std::sqrt(share));
    case Boundary::Kind::pocock_spending:
      return error * std::log1p((std::numbers::e - 1) * share);
    case Boundary::Kind::hwang_shih_decani:
      return error * (gamma == 0 ? share : std::expm1(-gamma * share) / std::expm1(-gamma));
    case Boundary::Kind::power_spending:
      return error * std::pow(share, function.parameter);
    default:
      return 0;
  }
}

Looks spend(LookRecursion& recursion, const Timing& timing, Spent& spent,
            const std::function<double(Count)>& efficacy, const std::vector<LookBounds>& kept) {
  std::array<double, 3> used{};  // Above, below, and for futility.
  return recursion.follow(timing, [&](std::size_t look, const LookRecursion::Masses& masses) {
    const Count n = timing[look];
    const bool is_kept = look < kept.size();
    const Weights& null = masses[recursion.null()];
    const auto efficacy_on = [&](int side, double& before) {
      const double bound = is_kept    ? (side > 0 ? kept[look].high : kept[look].low)
                           : efficacy ? side * efficacy(n)
                                      : recursion.quantile(null, spent[look][0] - before, n, side);
      before += recursion.beyond(null, bound, n, side);
      return bound;
    };
    LookBounds bounds{.high = efficacy_on(1, used[0])};
    if (efficacy) spent[look][0] = used[0];
    if (recursion.is_two_sided())
      bounds.null_from = bounds.null_to = bounds.low =
          std::min(efficacy_on(-1, used[1]), bounds.high);
    if (look + 1 == timing.size()) {
      bounds.null_to = bounds.high;
    } else if (spent[look][1] > 0) {
      bounds.null_to =
          is_kept ? kept[look].null_to
                  : std::min(recursion.quantile(masses[1], spent[look][1] - used[2], n, -1),
                             bounds.high);
      used[2] += recursion.beyond(masses[1], bounds.null_to, n, -1);
    }
    return bounds;
  });
}

FixedLooks spend_again(const Walk& walk, const FixedLooks& looks, const Spending& spending,
                       double level, bool binding, Count look, Count observations) {
  const Problem& problem = walk.problem();
  const bool is_two_sided = problem.hypotheses.size() == 3;
  const std::size_t upper = walk.statistic().coefficients()[1].slope > 0 ? 1 : 2;
  const Timing& planned = looks.totals();
  Timing timing(planned.begin(), planned.begin() + look - 1);
  std::vector<LookBounds> kept;
  for (const Count total : timing)
    kept.push_back(bounds_of(*looks.schedule(std::ssize(kept) + 1, total), is_two_sided, upper));
  timing.push_back(observations);
  std::copy_if(planned.begin() + look, planned.end(), std::back_inserter(timing),
               [&](Count total) { return total > observations; });

  const double other_error = error_targets(problem)[1];
  const auto spent_by = [&] {
    Spent spent;
    for (std::size_t i = 0; i < timing.size(); ++i) {
      const double share = i + 1 == timing.size() ? 1 : 1.0 * timing[i] / planned.back();
      spent.push_back(
          {error_spent(spending.efficacy, level * under_target / (is_two_sided ? 2 : 1), share),
           error_spent(spending.futility, other_error * under_target, share)});
    }
    return spent;
  };
  double shortest = infinity;
  for (std::size_t i = 0; i < timing.size(); ++i)
    shortest = std::min<double>(shortest, timing[i] - (i > 0 ? timing[i - 1] : 0));

  // With so many cells in a stage's standard deviation, z is right to 1e-5.
  const double stage = std::max(shortest, timing.back() / 100.0);
  const double sd = resolved_step_sd(walk) * std::sqrt(stage);
  const double spacing = sd / (walk.has_atoms()                               ? 48
                               : timing.size() > 10 || needs_convolving(walk) ? 8
                                                                              : 16);
  const bool is_exact = walk.lattice() && walk.lattice()->step > sd / 200;
  // Early bounds are far out in the tails, which only a model's own law of the sum gives cheaply.
  const auto spend_on = [&](double step) {
    LookRecursion recursion =
        LookRecursion::of(walk, step, std::llround(stage), binding,
                          walk.has_atoms() || needs_convolving(walk) ? 1 : 1e-12);
    Spent spent = spent_by();
    return spend(recursion, timing, spent, {}, kept);
  };
  Looks found = spend_on(is_exact ? 0 : spacing);
  if (found.bounds.size() < timing.size()) {  // The bounds have met, so that look is the last.
    timing.resize(found.bounds.size());
    found = spend_on(is_exact ? 0 : spacing);
  }
  if (!walk.has_atoms()) extrapolate_bounds(spend_on(2 * spacing), found);
  // A grid cannot tell on which side of a bound an atom is.
  const double blur = is_exact || !walk.has_atoms() ? 0
                      : walk.lattice()              ? walk.lattice()->step
                                                    : 2 * spacing;
  for (std::size_t i = kept.size(); i < found.bounds.size(); ++i) {
    LookBounds& bounds = found.bounds[i];
    if (bounds.null_to == bounds.high) bounds.null_to += blur;
    bounds.high += blur;
    bounds.low -= blur;
    bounds.null_from -= blur;
    if (is_two_sided && bounds.null_to < bounds.high) bounds.null_to = bounds.low;
  }
  return {problem, walk.moments(problem.hypotheses[0].parameters).mean, timing, found.bounds};
}

}  // namespace multistage
