#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/design/targets/calibration.hpp>
#include <multistage/design/targets/classical.hpp>
#include <multistage/policy/single_stage.hpp>

namespace multistage {
namespace {

// Cell k holds its mass evenly from k - 1/2 to k + 1/2.

double mass_below(const Weights& law, double place) {
  const double cells = std::clamp<double>(place + 0.5 - law.first, 0, law.size());
  const auto whole = static_cast<Count>(cells);
  const double part = whole < law.size() ? (cells - whole) * law.values[whole] : 0;
  return sum(std::span(law.values).first(whole)) + part;
}

/// The lowest place above which lies no more than `mass`.
double place_with_tail(const Weights& law, double mass) {
  for (Count cell = law.end() - 1; cell >= law.first; mass -= law[cell--]) {
    if (law[cell] > mass) return cell + 0.5 - mass / law[cell];
  }
  return law.first - 0.5;
}

}  // namespace

ClassicalTests::ClassicalTests(Judge& judge)
    : judge_(judge), walk_(*judge.walk()), order_(judge.problem().hypotheses.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [&](std::size_t i) { return judge.lines()[i].slope; });
  for (const Hypothesis& hypothesis : judge.problem().hypotheses) {
    if (walk_.comb()) {
      exact_.emplace_back(walk_, hypothesis.parameters, Axis::comb_of(walk_),
                          walk_.negligible(1e-15), 1);
    } else {
      step_sd_ = std::min(step_sd_, std::sqrt(walk_.moments(hypothesis.parameters).variance));
    }
  }
}

ClassicalTests::Laws ClassicalTests::laws_of(Count size) {
  if (walk_.comb()) {
    Laws laws{Axis::comb_of(walk_), size, {}};
    for (Moves& moves : exact_) laws.of.push_back(moves.of(size));
    return laws;
  }
  Laws laws{{Axis::Kind::grid, step_sd_ * std::sqrt(size) / 128}, size, {}};
  for (const Hypothesis& hypothesis : judge_.problem().hypotheses) {
    laws.of.push_back(
        Moves(walk_, hypothesis.parameters, laws.axis, walk_.negligible(1e-9), size).of(size));
  }
  return laws;
}

std::optional<std::vector<double>> ClassicalTests::cuts(const Laws& laws, double factor,
                                                        bool divisible) const {
  std::vector<double> places;
  double place = -infinity;
  for (const std::size_t i : order_) {
    const double target = factor * *judge_.problem().hypotheses[i].error_target;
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
  const auto lines = judge_.lines();
  BayesDecision decision{std::vector<double>(lines.size())};
  for (std::size_t k = 0; k < cuts.size(); ++k) {
    const double position = laws.axis.step * cuts[k] + laws.axis.drift * laws.size;
    const auto height = [&](std::size_t i) {
      return lines[i].slope * position + lines[i].drift * laws.size;
    };
    decision.log_losses[order_[k + 1]] =
        decision.log_losses[order_[k]] + height(order_[k]) - height(order_[k + 1]);
  }
  return judge_(std::make_shared<SingleStage>(laws.size, decision, lines), Effort::full);
}

bool ClassicalTests::could_suffice(Count size) {
  return cuts(laws_of(size), walk_.comb() ? 1 + 1e-9 : 1.001, true).has_value();
}

std::optional<Candidate> ClassicalTests::smallest(const SizeRange& range) {
  // With coin tosses more data never hurt, so bisection finds where the scan may start.
  const Count most = range.largest / range.step;
  Count low = range.smallest / range.step - 1;
  Count high =
      std::clamp<Count>(std::llround(judge_.typical_observations() / range.step), low + 1, most);
  for (; !could_suffice(high * range.step); high = std::min(2 * high, most)) {
    if (high == most) return std::nullopt;
    low = high;
  }
  while (high - low > 1) {
    const Count middle = (low + high) / 2;
    (could_suffice(middle * range.step) ? high : low) = middle;
  }
  const bool divisible = !walk_.comb();
  for (Count steps = high; steps <= most; steps += 1 + (steps - high) / (divisible ? 8 : 2000)) {
    const Laws laws = laws_of(steps * range.step);
    // A grid's cuts are not exact, so they share the room that the size leaves.
    for (const double factor : {0.9, 0.97, 0.99, 0.997, 0.999, 1.0}) {
      const auto places = divisible || factor == 1 ? cuts(laws, factor, divisible) : std::nullopt;
      if (!places) continue;
      Candidate candidate = assess(laws, *places);
      if (excess_error(judge_.problem(), candidate.performance) <= 0) return candidate;
    }
  }
  return std::nullopt;
}

Candidate ClassicalTests::nearest(Count size) {
  const Laws laws = laws_of(size);
  double low = 0;
  double high = 240;  // Takes the least target that is allowed above 1.
  while (high - low > 1e-4) {
    const double middle = (low + high) / 2;
    (cuts(laws, std::exp(middle), !walk_.comb()) ? high : low) = middle;
  }
  return assess(laws, *cuts(laws, std::exp(high), !walk_.comb()));
}

}  // namespace multistage
