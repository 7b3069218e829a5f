#include <algorithm>
#include <array>
#include <cmath>

#include <multistage/design/detail/targets/edges.hpp>
#include <multistage/design/detail/targets/moved_edges.hpp>
#include <multistage/design/detail/targets/secant.hpp>

namespace multistage {
namespace {

/// The longest move of an edge in one step, in log-likelihood.
constexpr double longest_step = 0.3;

PerTarget added(PerTarget a, const PerTarget& b) {
  std::ranges::transform(a, b, a.begin(), std::plus());
  return a;
}

class EdgeTuner {
 public:
  EdgeTuner(CandidateEvaluator& evaluator, const TablePolicy& bayes, const PerTarget& multipliers,
            const Accuracy& accuracy)
      : evaluator_(evaluator),
        targets_(evaluator.problem()),
        bayes_(bayes),
        multipliers_(multipliers),
        accuracy_(accuracy),
        earlier_work_(evaluator.work()),
        offsets_(targets_.size()) {}

  std::optional<Candidate> run() {
    const PerTarget none(targets_.size());
    Attempt latest = attempt(none, none);
    Secant together(evaluator_.is_smooth() ? 1e-3 : 1e-2);
    constexpr int max_rounds = 8;
    // After a miss the aim is further inside the targets.
    double margin = 0;
    for (int round = 0; round < (best_ ? 3 : max_rounds) && !(best_ && spent() > 2); ++round) {
      latest = approach(latest, margin, together, true);
      if (!has_arrived(latest, margin) && !evaluator_.is_smooth()) {
        Secant apart(1e-2);
        latest = approach(latest, margin, apart, false);
        constexpr double cheap = 1.0 / 60;
        if (!has_arrived(latest, margin) && !evaluator_.walk()->lattice() &&
            attempt_work_ < cheap && spent() < 2)
          latest = search_pattern(latest, margin);
      }
      const double foreseen = std::ranges::max(added(latest.misses, offsets_));
      const double miss = std::ranges::max(confirm(latest));
      if (miss <= 0 && (has_arrived(latest, margin) || foreseen <= miss)) break;
      if (miss > 0 && (round > 0 || foreseen > 0)) margin = 1.5 * margin + std::min(0.01, miss);
    }
    return best_;
  }

 private:
  struct Attempt {
    PerTarget first;
    PerTarget later;
    Candidate test;
    PerTarget misses;  ///< By a brief evaluation.
  };

  /// As a share of the work allowed.
  double spent() const { return (evaluator_.work() - earlier_work_) / accuracy_.work; }
  double closeness() const { return accuracy_.tolerance * (1 + spent() * spent()); }

  std::shared_ptr<const TestPolicy> policy(const PerTarget& first, const PerTarget& later) const {
    return with_moved_edges(evaluator_, bayes_,
                            {targets_.per_hypothesis(first), targets_.per_hypothesis(later)});
  }

  Attempt attempt(const PerTarget& first, const PerTarget& later) {
    const double before = spent();
    Candidate test = evaluator_(policy(first, later), Effort::brief_but_sharp);
    attempt_work_ = spent() - before;
    PerTarget misses = targets_.misses(test.performance);
    return {first, later, std::move(test), std::move(misses)};
  }

  /// Evaluates in full, keeps the test if it is the best, and gives its misses. Later brief
  /// evaluations are taken to differ from full ones as this did.
  PerTarget confirm(const Attempt& tried) {
    Candidate test = evaluator_(tried.test.policy, Effort::full);
    PerTarget misses = targets_.worst_misses(test.performance);
    std::ranges::transform(misses, tried.misses, offsets_.begin(), std::minus());
    if (std::ranges::max(misses) <= 0 && (!best_ || test.risk() < best_->risk()))
      best_ = std::move(test);
    return misses;
  }

  /// The cost, with errors over their targets priced at `over` times the multipliers, and those
  /// under them at `under` times.
  double merit(double cost, const PerTarget& misses, double over, double under) const {
    for (std::size_t i = 0; i < misses.size(); ++i) {
      // However cheap an error is to put right, it has to be.
      const double price = std::max(multipliers_[i] * targets_[i], misses[i] > 0 ? cost / 50 : 0);
      cost += price * std::expm1(misses[i]) * (misses[i] > 0 ? over : under);
    }
    return cost;
  }

  /// The misses that a full evaluation should give, with the margin added.
  PerTarget aim(const Attempt& tried, double margin) const {
    PerTarget misses = added(tried.misses, offsets_);
    for (double& miss : misses) miss += margin;
    return misses;
  }

  bool has_arrived(const Attempt& tried, double margin) const {
    const PerTarget misses = aim(tried, margin);
    // Errors that jump cannot be brought as close.
    const double room = closeness() * (evaluator_.is_smooth() ? 1 : 3);
    return std::ranges::max(misses) <= 0 &&
           merit(tried.test.risk(), misses, 0, -1) <= (1 + room) * tried.test.risk();
  }

  /// Newton's method, on all the edges or on those after the first stage. Gives the attempt that
  /// should come nearest to the targets from below.
  Attempt approach(Attempt latest, double margin, Secant& secant, bool moves_first) {
    const auto rank = [&](const Attempt& tried) {
      return merit(tried.test.risk(), aim(tried, margin), 5, 0);
    };
    Attempt best = latest;
    secant.add(latest.later, latest.misses);
    const std::size_t count = targets_.size();
    for (std::size_t trial = 0, idle = 0; trial < 4 + 2 * count && idle < 1 + count; ++trial) {
      if (has_arrived(latest, margin)) return latest;
      PerTarget misses = aim(latest, margin);
      PerTarget weights;
      for (std::size_t i = 0; i < count; ++i) {
        // Each error is aimed inside its target by its part of half the room allowed, or may be
        // further.
        const double share = multipliers_[i] * targets_[i] / latest.test.risk();
        const double inside = closeness() / (2 * count * share);
        const bool is_idle =
            misses[i] < -0.02 && (misses[i] > -inside || (misses[i] < -1 && share < 1e-3));
        misses[i] = is_idle ? 0 : misses[i] + std::min(inside, 0.04);
        weights.push_back(misses[i] > 0 ? 1 : std::max(3 * share, 0.01));
      }
      const PerTarget step = secant.step(latest.later, misses, weights, longest_step);
      latest = attempt(moves_first ? added(latest.first, step) : latest.first,
                       added(latest.later, step));
      secant.add(latest.later, latest.misses);
      idle = rank(latest) < rank(best) ? 0 : idle + 1;
      if (idle == 0) best = latest;
    }
    return has_arrived(latest, margin) ? latest : best;
  }

  /// Where heavy atoms make the errors jump, moves each edge in turn, in ever shorter steps.
  Attempt search_pattern(Attempt found, double margin) {
    const double until = spent() + 1;
    const auto rank = [&](const Attempt& tried) {
      return merit(tried.test.risk(), aim(tried, margin), 50, 0);
    };
    Attempt best = found;
    for (const auto& [step, over] :
         {std::pair(0.12, 1.5), {0.05, 2.0}, {0.02, 3.0}, {0.02, 20.0}, {0.008, 20.0}}) {
      const auto merit_of = [&, fine = over](const Attempt& tried) {
        return merit(tried.test.risk(), aim(tried, margin), fine, 1 / fine);
      };
      for (std::size_t edge = 0, failures = 0; failures < 4 * targets_.size() && spent() < until;
           ++edge) {
        std::array moved{found.first, found.later};
        moved[edge / 2 % 2][edge / 4 % targets_.size()] += edge % 2 == 0 ? step : -step;
        Attempt tried = attempt(moved[0], moved[1]);
        if (rank(tried) < rank(best)) best = tried;
        failures = merit_of(tried) < merit_of(found) * (1 - accuracy_.tolerance) ? 0 : failures + 1;
        if (failures == 0) found = std::move(tried);
      }
    }
    return best;
  }

  CandidateEvaluator& evaluator_;
  Targets targets_;
  const TablePolicy& bayes_;
  const PerTarget& multipliers_;
  Accuracy accuracy_;
  double earlier_work_;
  double attempt_work_ = 0;  ///< The last one's, as a share of the work allowed.
  PerTarget offsets_;
  std::optional<Candidate> best_;
};

}  // namespace

std::optional<Candidate> tune_edges(CandidateEvaluator& evaluator, const TablePolicy& bayes,
                                    const PerTarget& multipliers, const Accuracy& accuracy) {
  return EdgeTuner(evaluator, bayes, multipliers, accuracy).run();
}

}  // namespace multistage
