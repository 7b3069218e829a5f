#include <algorithm>
#include <cmath>

#include <multistage/design/detail/backward_induction/laws.hpp>
#include <multistage/design/detail/targets/dual_model.hpp>
#include <multistage/design/detail/targets/multipliers.hpp>

namespace multistage {
namespace {

/// In the log of a multiplier: about how far it must move to change the errors by more than a
/// change of stage sizes does.
constexpr double noise = 0.03;
/// Newton's method is given up after this many steps that do not raise g.
constexpr int max_failures = 2;
/// The factors by which the cutting planes may change a multiplier in one step.
constexpr Interval trusted_factors{1.05, 20};

PerTarget logs_of(PerTarget numbers) {
  for (double& number : numbers) number = std::log(number);
  return numbers;
}

/// Roughly, the share of the sampling that a hypothesis's error calls for which is paid for. It is
/// small if the data seldom come near that hypothesis under the distributions of `minimize_at`. The
/// constants were fitted to solved problems, and only save steps.
double share_paid(const CandidateEvaluator& evaluator, std::size_t hypothesis) {
  if (evaluator.problem().minimize_at.empty()) return 1;
  const Statistic::Line& own = evaluator.lines()[hypothesis];
  double share = 0;
  for (const Component& component : components_of(*evaluator.walk())) {
    if (component.paid == 0) continue;
    const double information =
        (component.line.slope - own.slope) * evaluator.walk()->moments(component.parameters).mean +
        component.line.drift - own.drift;
    const double distance = information / evaluator.information(hypothesis);
    share +=
        component.paid * (distance < 1e-6 ? 0.1 : std::exp(-1.2 * std::max(0.0, distance - 1.5)));
  }
  return std::clamp(2 * share, 1e-4, 1.5);
}

}  // namespace

MultiplierSearch::MultiplierSearch(CandidateEvaluator& evaluator, Solver& solver,
                                   const Accuracy& accuracy,
                                   std::function<void(const Candidate&)> on_test)
    : evaluator_(evaluator),
      solver_(solver),
      targets_(evaluator.problem()),
      accuracy_(accuracy),
      on_test_(std::move(on_test)),
      secant_(noise) {}

/// What a little less error costs a sequential test.
PerTarget MultiplierSearch::sequential_guess() const {
  const Problem& problem = evaluator_.problem();
  const Costs& costs = problem.costs;
  PerTarget multipliers;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    const double per_nat = costs.observation / evaluator_.information(targets_.hypothesis(i)) +
                           costs.observation + costs.stage;
    multipliers.push_back(per_nat / targets_[i] / targets_.size() *
                          share_paid(evaluator_, targets_.hypothesis(i)));
  }
  return multipliers;
}

const Iterate& MultiplierSearch::solve(PerTarget multipliers) {
  Solution solution = solver_.solve(targets_.per_hypothesis(multipliers), accuracy_);
  solver_work_ += solution.work;
  return iterates_.emplace_back(Iterate{std::move(multipliers), std::move(solution)});
}

const MultiplierSearch::Test* MultiplierSearch::test_of(const Iterate& iterate,
                                                        const SizeRange& first_stages) {
  const Count size = iterate.solution.start(first_stages).size;
  if (size == 0) return nullptr;
  for (const Test& test : tests_) {
    if (test.iterate == &iterate && test.performance.first_stage == size) return &test;
  }
  Candidate candidate =
      evaluator_(std::make_shared<TablePolicy>(size, iterate.solution.table), Effort::brief);
  on_test_(candidate);
  return &tests_.emplace_back(Test{&iterate, std::move(candidate.performance)});
}

Peak MultiplierSearch::estimate(const SizeRange& first_stages) const {
  Peak best{.value = -infinity};
  for (const Iterate& iterate : iterates_) {
    const Start start = iterate.solution.start(first_stages);
    const double value = start.risk - targets_.priced(iterate.multipliers);
    if (value > best.value) best = {&iterate, start.size, value};
  }
  return best;
}

Peak MultiplierSearch::within_targets(const Peak& peak, const SizeRange& first_stages) {
  const Test* test = test_of(*peak.iterate, first_stages);
  constexpr int max_raises = 7;
  for (int step = 0; test != nullptr && step < max_raises; ++step) {
    const PerTarget misses = targets_.misses(test->performance);
    if (std::ranges::max(misses) < 0) return {test->iterate, test->performance.first_stage};
    PerTarget raised = test->iterate->multipliers;
    const double margin = std::ldexp(0.01, step);
    for (std::size_t i = 0; i < raised.size(); ++i)
      raised[i] *= std::exp(std::max(0.0, misses[i] + margin));
    test = test_of(solve(std::move(raised)), first_stages);
  }
  return {};
}

Peak MultiplierSearch::scaled(const Peak& peak, double factor, const SizeRange& first_stages) {
  PerTarget multipliers = peak.iterate->multipliers;
  for (double& multiplier : multipliers) multiplier *= factor;
  const Iterate& iterate = solve(std::move(multipliers));
  return {&iterate, iterate.solution.start(first_stages).size};
}

Peak MultiplierSearch::nearest_to_targets(const SizeRange& first_stages) const {
  Peak nearest;
  double least = infinity;
  for (const auto& [iterate, performance] : tests_) {
    const PerTarget misses = targets_.misses(performance);
    const PerTarget shares = weights(iterate->multipliers, misses);
    double square = 0;
    for (std::size_t i = 0; i < misses.size(); ++i) square += shares[i] * misses[i] * misses[i];
    if (square < least && first_stages.holds(performance.first_stage))
      std::tie(least, nearest) = std::pair(square, Peak{iterate, performance.first_stage});
  }
  return nearest;
}

PerTarget MultiplierSearch::weights(const PerTarget& multipliers, const PerTarget& misses) const {
  PerTarget shares;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    const double share = multipliers[i] * targets_[i] / targets_.priced(multipliers);
    // However cheap an error is to put right, it has to be.
    shares.push_back(misses[i] > 0 ? std::max(share, 0.1) : share);
  }
  return shares;
}

PerTarget MultiplierSearch::newton_step(const Secant& secant, const PerTarget& multipliers,
                                        const Performance& performance, double longest) const {
  const PerTarget misses = targets_.misses(performance);
  PerTarget next = secant.step(logs_of(multipliers), misses, weights(multipliers, misses), longest);
  for (std::size_t i = 0; i < next.size(); ++i) next[i] = multipliers[i] * std::exp(next[i]);
  return next;
}

PerTarget MultiplierSearch::corrected(const PerTarget& multipliers,
                                      const Performance& performance) const {
  constexpr double longest = 0.2;
  return newton_step(secant_, multipliers, performance, longest);
}

Peak MultiplierSearch::maximise(const SizeRange& first_stages, double closeness, double enough,
                                double max_work, const PerTarget& guess) {
  if (iterates_.empty()) solve(guess.empty() ? sequential_guess() : guess);
  const Peak known = estimate(first_stages);
  const Test* centre = test_of(*known.iterate, first_stages);
  if (centre == nullptr) return known;

  DualModel model;
  std::vector<const Test*> tried;
  secant_ = Secant(noise);
  const auto add_plane = [&](const Test& test) {
    model.add(test.performance.risk.value, targets_.excesses(test.performance));
  };
  const auto value_at = [&](const Test* test) { return model.at(test->iterate->multipliers); };
  const auto learn = [&](const Test* test) {
    tried.push_back(test);
    secant_.add(logs_of(test->iterate->multipliers), targets_.misses(test->performance));
  };
  for (const Test& test : tests_) {
    if (first_stages.holds(test.performance.first_stage)) add_plane(test);
  }
  learn(centre);

  // Newton's method needs the errors to be nearly continuous, as they are until it comes close.
  int failures = iterates_.size() > 1 && !evaluator_.is_smooth() ? max_failures : 0;
  double factor = failures > 0 ? 1.15 : 1.5;
  double longest = 1.5;
  for (std::size_t iterate = 0; iterate < 20 + 15 * targets_.size(); ++iterate) {
    const PerTarget& at = centre->iterate->multipliers;
    const double value = value_at(centre);
    const double unit = closeness * centre->performance.risk.value;
    if (value >= enough || (work() > max_work && iterate > 3 * targets_.size())) break;
    // A smooth g lies below its peak by about half the multipliers times the squared misses.
    const PerTarget misses = targets_.misses(centre->performance);
    double shortfall = 0;
    for (std::size_t i = 0; i < at.size(); ++i)
      shortfall += at[i] * targets_[i] * std::min(std::pow(std::expm1(misses[i]), 2) * 8, 1e3);
    if (shortfall < unit) break;
    PerTarget next = model.peak(at, factor);
    if (model.at(next) - value < unit) {
      next = model.peak(at, std::max(factor, 3.0));
      if (model.at(next) - value < 2 * unit) break;
    } else if (failures < max_failures) {
      PerTarget by_newton = newton_step(secant_, at, centre->performance, longest);
      if (model.at(by_newton) - value > (model.at(next) - value) / 100) next = std::move(by_newton);
    }
    const double promised = model.at(next) - value;
    const Test* const test = test_of(solve(std::move(next)), first_stages);
    if (test == nullptr) break;
    add_plane(*test);
    learn(test);
    const double gained = value_at(test) - value_at(centre);
    centre = std::ranges::max(tried, {}, value_at);
    if (gained <= 0) {
      ++failures;
      longest /= 2;
    }
    const double power = gained > promised / 2 ? 2 : gained > 0 ? 1 : 0.6;
    factor = std::clamp(std::pow(factor, power), trusted_factors.from, trusted_factors.to);
  }
  return {centre->iterate, centre->performance.first_stage, value_at(centre)};
}

}  // namespace multistage
