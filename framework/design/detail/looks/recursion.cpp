#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/design/detail/backward_induction/laws.hpp>
#include <multistage/design/detail/looks/recursion.hpp>

namespace multistage {
namespace {

/// Cells further than this from a bound are wholly on one side of it.
constexpr Count kernel_reach = 2;
/// What a call costs beside its multiplications.
constexpr double work_per_call = 1500;

/// The integral of the cubic convolution kernel up to x.
double cubic_step(double x) {
  const double a = std::min(std::abs(x), 2.0);
  const double half = a <= 1 ? a + a * a * a * (0.375 * a - 5.0 / 6)
                             : a * (2 + a * (-2 + a * (5.0 / 6 - 0.125 * a))) - 1.0 / 6;
  return a == 2 ? (x > 0 ? 1 : 0) : 0.5 + std::copysign(half, x);
}

/// The first cell of `masses` that is not below a place, or their end.
Count cell_from(const Weights& masses, double place) {
  return static_cast<Count>(std::ceil(std::clamp<double>(place, masses.first, masses.end())));
}

void keep_cells(Weights& masses, Count from, Count to) {
  masses.values.resize(std::max(from, to) - masses.first);
  masses.values.erase(masses.values.begin(), masses.values.begin() + (from - masses.first));
  masses.first = from;
}

}  // namespace

LookRecursion::LookRecursion(const Axis& axis, std::vector<Truth> truths, std::size_t hypotheses,
                             const Costs& costs, bool binding, double cutoff,
                             double work_per_law_cell)
    : axis_(axis),
      truths_(std::move(truths)),
      hypotheses_(hypotheses),
      costs_(costs),
      binding_(binding),
      cutoff_(cutoff),
      work_per_law_cell_(work_per_law_cell) {
  constexpr std::size_t bytes_of_laws = 60'000'000;
  laws_.assign(truths_.size(), SizeCache<Law>(bytes_of_laws / 3 / truths_.size()));
  if (!binding) truths_.push_back({truths_[0].line, 0, truths_[0].step});
}

LookRecursion LookRecursion::of(const Walk& walk, double spacing, Count typical_stage, bool binding,
                                double cutoff_share) {
  const bool is_exact = walk.lattice() && walk.lattice()->step >= spacing;
  const Axis axis = is_exact ? Axis::lattice_of(walk) : Axis{Axis::Kind::grid, spacing};
  const double cutoff = walk.negligible(cutoff_share * (is_exact ? 1e-13 : 1e-10));
  std::vector<Truth> truths;
  for (const Component& each : components_of(walk)) {
    const auto moves =
        std::make_shared<Transitions>(walk, each.parameters, axis, cutoff, typical_stage);
    truths.push_back({each.line, each.paid, walk.moments(each.parameters),
                      [moves](Count size) { return moves->compute(size); }});
  }
  const Problem& problem = walk.problem();
  return {axis,
          std::move(truths),
          problem.hypotheses.size(),
          problem.costs,
          binding,
          cutoff,
          needs_convolving(walk) ? 1e4 : 300};
}

const LookRecursion::Law& LookRecursion::law(std::size_t truth, Count size) {
  if (ignores_futility(truth)) truth = 0;
  return *laws_[truth].of(size, [&] {
    Law made{truths_[truth].law(size)};
    made.before.resize(made.size() + 1);
    made.from.resize(made.size() + 1);
    std::partial_sum(made.values.begin(), made.values.end(), made.before.begin() + 1);
    std::partial_sum(made.values.rbegin(), made.values.rend(), made.from.rbegin() + 1);
    work_ += work_per_law_cell_ * (made.size() + 30);
    return made;
  });
}

double LookRecursion::share_above(Count cell, double place) const {
  return axis_.is_exact() ? std::clamp(cell - place + 0.5, 0.0, 1.0) : cubic_step(cell - place);
}

double LookRecursion::beyond(const Weights& masses, double position, Count observations,
                             int side) const {
  const double place = axis_.place(position, observations);
  const Count from = cell_from(masses, place - kernel_reach);
  const Count to = cell_from(masses, place + kernel_reach);
  const std::span<const double> values(masses.values);
  double mass =
      sum(side > 0 ? values.subspan(to - masses.first) : values.first(from - masses.first));
  for (Count cell = from; cell < to; ++cell)
    mass += masses[cell] * share_above(side * cell, side * place);
  return mass;
}

double LookRecursion::quantile(const Weights& masses, double mass, Count observations,
                               int side) const {
  // A grid has no tail this light; on a lattice the outermost cells may have been cut off.
  constexpr double least_in_cutoffs = 1e5;
  if (mass < (axis_.is_exact() ? 1 : least_in_cutoffs) * cutoff_ || masses.values.empty())
    return side * infinity;
  const Count outermost = side > 0 ? masses.end() - 1 : masses.first;
  Count cell = outermost;
  for (double total = 0; (total += masses[cell]) <= mass;) {
    cell -= side;
    if (cell < masses.first || cell >= masses.end()) return -side * infinity;
  }
  const double centre = axis_.position(cell, observations);
  if (axis_.is_exact()) return cell == outermost ? side * infinity : centre + side * axis_.step / 2;
  double inside = centre - side * kernel_reach * axis_.step;
  double outside = centre + side * kernel_reach * axis_.step;
  for (int halvings = 0; halvings < 32; ++halvings) {
    const double middle = (inside + outside) / 2;
    (beyond(masses, middle, observations, side) > mass ? inside : outside) = middle;
  }
  return outside;
}

void LookRecursion::take_stage(Masses& masses, Count size, double& cost) {
  throw_if_cancelled();
  for (std::size_t truth = 0; truth < truths_.size(); ++truth) {
    Weights& own = masses[truth];
    if (own.values.empty()) continue;
    cost += truths_[truth].paid * costs_.of(size) * own.total();
    const Law& moves = law(truth, size);
    work_ += work_per_call + (own.size() + 10.0) * moves.size();
    Weights next;
    next.add_convolution(own.first, own.values, moves);
    next.trim(cutoff_);
    own = std::move(next);
  }
}

void LookRecursion::remove_stopped(Masses& masses, const LookBounds& bounds,
                                   Count observations) const {
  const auto place = [&](double position) { return axis_.place(position, observations); };
  const double low = place(bounds.low);
  const double high = place(bounds.high);
  for (std::size_t truth = 0; truth < truths_.size(); ++truth) {
    const double null_from = ignores_futility(truth) ? low : place(bounds.null_from);
    const double null_to = ignores_futility(truth) ? low : place(bounds.null_to);
    Weights& own = masses[truth];
    keep_cells(own, cell_from(own, (is_two_sided() ? low : null_to) - kernel_reach),
               cell_from(own, high + kernel_reach));
    for (Count cell = own.first; cell < own.end(); ++cell) {
      own[cell] *= share_above(cell, low) - share_above(cell, null_from) +
                   share_above(cell, null_to) - share_above(cell, high);
    }
  }
}

double LookRecursion::null_error(const Masses& masses, const LookBounds& bounds,
                                 Count observations) const {
  return beyond(masses[null()], bounds.high, observations, 1) +
         beyond(masses[null()], bounds.low, observations, -1);
}

double LookRecursion::side_error(const Masses& masses, const LookBounds& bounds, Count observations,
                                 int side) const {
  const auto short_of = [&](double position) {
    return beyond(masses[hypothesis_on(side)], position, observations, -side);
  };
  return side * (short_of(bounds.null_to) - short_of(bounds.null_from)) +
         short_of(side > 0 ? bounds.low : bounds.high);
}

Looks LookRecursion::follow(const Timing& timing, const PlaceBounds& place) {
  Looks looks{timing};
  Masses masses = before_first_stage();
  double lower_error = 0;
  for (std::size_t look = 0; look < timing.size(); ++look) {
    take_stage(masses, timing[look] - (look > 0 ? timing[look - 1] : 0), looks.cost);
    const LookBounds& bounds = looks.bounds.emplace_back(place(look, masses));
    looks.errors[0] += null_error(masses, bounds, timing[look]);
    looks.errors[1] += side_error(masses, bounds, timing[look], 1);
    if (is_two_sided()) lower_error += side_error(masses, bounds, timing[look], -1);
    if (bounds.always_stops()) break;
    remove_stopped(masses, bounds, timing[look]);
  }
  looks.errors = {std::max(looks.errors[0], 1e-300),
                  std::max({looks.errors[1], lower_error, 1e-300})};
  return looks;
}

Looks LookRecursion::follow(const Timing& timing, const std::vector<LookBounds>& bounds) {
  return follow(timing, [&](std::size_t look, const Masses&) { return bounds[look]; });
}

}  // namespace multistage
