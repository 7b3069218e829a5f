#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/design/detail/targets/classical.hpp>
#include <multistage/design/detail/targets/targets.hpp>
#include <multistage/policy/single_stage.hpp>

namespace multistage {
namespace {

/// Counts that spread over more values than this are treated as measurements.
constexpr double max_lattice_points = 2000;
constexpr double cells_per_sd = 16;

// Cell k holds its mass evenly from k - 1/2 to k + 1/2.

double mass_below(const Weights& law, double place) {
  const double cells = std::clamp<double>(place + 0.5 - law.first, 0, law.size());
  const auto whole = static_cast<Count>(cells);
  const double part = whole < law.size() ? (cells - whole) * law.values[whole] : 0;
  return sum(std::span(law.values).first(whole)) + part;
}

double mass_above(const Weights& law, double place) {
  const double cells = std::clamp<double>(place + 0.5 - law.first, 0, law.size());
  const auto whole = static_cast<Count>(std::ceil(cells));
  const double part = whole > 0 ? (whole - cells) * law.values[whole - 1] : 0;
  return sum(std::span(law.values).subspan(whole)) + part;
}

/// The lowest place above which lies no more than `mass`.
double place_with_tail(const Weights& law, double mass) {
  for (Count cell = law.end() - 1; cell >= law.first; mass -= law[cell--]) {
    if (law[cell] > mass) return cell + 0.5 - mass / law[cell];
  }
  return law.first - 0.5;
}

}  // namespace

ClassicalTests::ClassicalTests(CandidateEvaluator& evaluator)
    : evaluator_(evaluator),
      walk_(*evaluator.walk()),
      order_(evaluator.problem().hypotheses.size()),
      targets_(evaluator.problem()),
      on_lattice_(walk_.lattice() &&
                  evaluator.walk()->step_sds().from * std::sqrt(evaluator.typical_observations()) <
                      max_lattice_points * walk_.lattice()->step),
      corrections_(order_.size(), 1) {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [&](std::size_t i) { return evaluator.lines()[i].slope; });
}

ClassicalTests::Laws ClassicalTests::laws_of(Count size) {
  // Spacings are powers of two, so that sizes share their laws.
  const double spacing = std::exp2(
      std::floor(std::log2(evaluator_.walk()->step_sds().from * std::sqrt(size) / cells_per_sd)));
  Laws laws{on_lattice_ ? Axis::lattice_of(walk_) : Axis{Axis::Kind::grid, spacing}, size, {}};
  std::vector<Transitions>& moves = moves_[laws.axis.step];
  for (std::size_t i = 0; i < order_.size(); ++i) {
    if (moves.size() == i) {
      moves.emplace_back(walk_, evaluator_.problem().hypotheses[i].parameters, laws.axis,
                         walk_.negligible(on_lattice_ ? 1e-15 : 1e-8), size / 2 + 1);
    }
    laws.of.push_back(moves[i].of(size));
  }
  return laws;
}

std::optional<std::vector<double>> ClassicalTests::cuts(const Laws& laws, double factor,
                                                        bool divisible) const {
  std::vector<double> places;
  double place = -infinity;
  for (const std::size_t i : order_) {
    const double target = factor * targets_[i] / corrections_[i];
    const double spare = target - mass_below(*laws.of[i], place);
    if (spare < 0) return std::nullopt;
    if (i == order_.back()) break;
    place = std::max(place, place_with_tail(*laws.of[i], spare));
    if (!divisible) place = std::ceil(place - 0.5) + 0.5;
    places.push_back(place);
  }
  return places;
}

Candidate ClassicalTests::assess(const Laws& laws, const std::vector<double>& cuts) {
  const auto lines = evaluator_.lines();
  BayesDecision decision{std::vector<double>(lines.size())};
  for (std::size_t k = 0; k < cuts.size(); ++k) {
    const double position = laws.axis.step * cuts[k] + laws.axis.drift * laws.size;
    const auto height = [&](std::size_t i) {
      return lines[i].slope * position + lines[i].drift * laws.size;
    };
    decision.log_losses[order_[k + 1]] =
        decision.log_losses[order_[k]] + height(order_[k]) - height(order_[k + 1]);
  }
  Candidate test =
      evaluator_(std::make_shared<SingleStage>(laws.size, decision, lines), Effort::full);
  for (std::size_t k = 0; !on_lattice_ && k < order_.size(); ++k) {
    const Weights& law = *laws.of[order_[k]];
    const double on_grid = (k > 0 ? mass_below(law, cuts[k - 1]) : 0) +
                           (k < cuts.size() ? mass_above(law, cuts[k]) : 0);
    const Estimate& error = test.performance.hypotheses[order_[k]].error;
    if (on_grid > 0)
      corrections_[order_[k]] = std::clamp((error.value + error.error) / on_grid, 0.5, 2.0);
  }
  return test;
}

bool ClassicalTests::could_suffice(Count size) {
  return cuts(laws_of(size), on_lattice_ ? 1 + 1e-9 : 1.02, true).has_value();
}

std::optional<Count> ClassicalTests::least_possible(const SizeRange& range) {
  // With coin tosses more data never hurt.
  const auto suffices = [&](Count steps) {
    return cuts(laws_of(steps * range.step), 1 + 1e-9, true).has_value();
  };
  const Count most = range.largest / range.step;
  Count low = range.smallest / range.step - 1;
  Count high = std::clamp<Count>(std::llround(evaluator_.typical_observations() / range.step),
                                 low + 1, most);
  for (; !suffices(high); high = std::min(2 * high, most)) {
    if (high == most) return std::nullopt;
    low = high;
  }
  while (high - low > 1) {
    const Count middle = (low + high) / 2;
    (suffices(middle) ? high : low) = middle;
  }
  return high * range.step;
}

std::optional<Candidate> ClassicalTests::smallest(const SizeRange& range) {
  auto start = least_possible(range);
  if (!on_lattice_ && (start || could_suffice(range.largest))) {
    // One test shows the grid's bias, which hardly changes with the size.
    nearest(start.value_or(range.largest));
    start = least_possible(range);
  }
  if (!start) return std::nullopt;
  for (Count size = *start; size <= range.largest;
       size += range.step * (1 + (size - *start) / range.step / (on_lattice_ ? 2000 : 2))) {
    const Laws laws = laws_of(size);
    // A grid's cuts are not exact, so they share the room that the size leaves.
    for (const double factor : {0.9, 0.97, 0.99, 0.997, 0.999, 0.9999, 0.99999, 1.0}) {
      const auto places =
          !on_lattice_ || factor == 1 ? cuts(laws, factor, !on_lattice_) : std::nullopt;
      if (!places) continue;
      Candidate candidate = assess(laws, *places);
      if (targets_.worst_miss(candidate.performance) <= 0) return candidate;
    }
  }
  return std::nullopt;
}

Candidate ClassicalTests::nearest(Count size) {
  const Laws laws = laws_of(size);
  double low = on_lattice_ ? 0 : -1;
  double high = 240;  // Takes the least target that is allowed above 1.
  while (high - low > 1e-6) {
    const double middle = (low + high) / 2;
    (cuts(laws, std::exp(middle), !on_lattice_) ? high : low) = middle;
  }
  return assess(laws, *cuts(laws, std::exp(high), !on_lattice_));
}

}  // namespace multistage
