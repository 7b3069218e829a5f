#include <algorithm>
#include <cmath>
#include <set>

#include <multistage/design/detail/targets/outcome_choices.hpp>
#include <multistage/design/detail/targets/outcomes.hpp>

namespace multistage {
namespace {

/// The work that is spent on other paths than the most promising.
constexpr double second_thoughts = 4e8;
/// The last stage whose outcomes are chosen together.
constexpr Count deepest_knapsack = 8;
/// The partial choices that a Knapsack keeps. A two-stage test is solved by one, which can then
/// afford to miss nothing.
constexpr std::size_t usual_beam = 60;
constexpr std::size_t two_stage_beam = 300;

class StageByStage {
 public:
  StageByStage(const CandidateEvaluator& evaluator, StageLaws& laws, const TablePolicy& bayes,
               const PerTarget& multipliers, Interval costs, double& work, double max_work)
      : evaluator_(evaluator),
        bayes_(bayes),
        targets_(evaluator.problem()),
        multipliers_(multipliers),
        decision_(BayesDecision::from_losses(targets_.per_hypothesis(multipliers))),
        choices_(evaluator, laws, bayes, decision_, costs.from, work, max_work),
        costs_(costs),
        work_(work),
        max_work_(max_work) {}

  OutcomeSearch::Result run() {
    if (choices_.is_last(1)) return {nullptr, costs_.to};
    try {
      const auto frontier = std::make_shared<const Frontier>(choices_.first_frontier());
      dive({choices_.unchanged(), 0, frontier});
      for (const double until = std::min(max_work_, work_ + second_thoughts);
           work_ < until && !waiting_.empty();) {
        auto next = waiting_.extract(waiting_.begin());
        if (next.key() < doubtful()) dive(std::move(next.mapped()));
      }
      if (best_ && choices_.is_last(2)) unify_critical_values(*frontier);
    } catch (const ContinuationTable::Exhausted&) {
      set_aside_ = 0;
    }
    const double least =
        std::min({costs_.to, set_aside_, waiting_.empty() ? infinity : waiting_.begin()->first});
    return {best_ ? with_changes(evaluator_, bayes_, decision_, *best_) : nullptr, least};
  }

 private:
  /// A test whose choices are made up to and after `stage`, which has these outcomes. Stage 0
  /// stands for no choice yet, with the outcomes of the first.
  struct Node {
    Path path;
    Count stage = 0;
    std::shared_ptr<const Frontier> frontier;
    double bound = 0;
  };

  /// What later stages can steer is only a guess, so a path is given up only once its bound is this
  /// high.
  double doubtful() const { return costs_.to + (costs_.to - costs_.from) / 2; }

  /// Follows the most promising choice at each stage, and leaves the others waiting.
  void dive(Node node) {
    while (costs_.to > costs_.from) {
      if (work_ > max_work_) throw ContinuationTable::Exhausted{};
      if (node.stage > 0)
        node.frontier = std::make_shared<Frontier>(
            choices_.advanced(*node.frontier, node.stage, node.path.changes));
      const Count stage = ++node.stage;
      if (node.frontier->empty()) return;
      if (stage > deepest_knapsack) {
        // Later choices may correct less of the errors than was thought, so the correction is also
        // made sooner; and ever sooner while no test meets the targets.
        constexpr double gain_step = 6;
        for (double gain = 1; gain <= std::pow(gain_step, best_ ? 1 : 4); gain *= gain_step)
          steer(node, gain);
        return;
      }
      const Path path = node.path;
      std::vector<Outcome> outcomes = choices_.outcomes_of(*node.frontier, stage);
      Groups groups;
      for (Outcome& outcome : outcomes)
        groups.push_back(choices_.effects_of(outcome, path.totals[0]));
      PerTarget budgets;
      for (std::size_t i = 0; i < targets_.size(); ++i)
        budgets.push_back(targets_[i] * (1 - OutcomeChoices::reserve) - path.totals[1 + i]);

      Knapsack knapsack(groups, budgets, multipliers_, costs_.from);
      const bool is_final = choices_.is_last(stage + 1);
      const std::size_t width = stage == 1 && is_final ? two_stage_beam : usual_beam;
      std::vector<std::pair<double, Choice>> promising;
      // Below the cost of its first answer, the search merges less.
      for (int search = 0; search < (is_final ? 2 : 1) && costs_.to > costs_.from; ++search) {
        const auto choice = knapsack.cheapest(costs_.to * (1 - 1e-6) - path.totals[0], width);
        if (!choice) break;
        const Path found = extended(path, outcomes, groups, *choice);
        best_ = found.changes;
        costs_.to = found.totals[0];
        // Later stages may find a use for the room that it leaves.
        if (!is_final) waiting_.emplace(costs_.from, Node{found, stage, node.frontier, costs_.to});
      }
      if (!is_final && costs_.to > costs_.from)
        promising = knapsack.most_promising(choices_.errors_to_come(*node.frontier, stage),
                                            doubtful() - path.totals[0], width / 2);
      work_ += knapsack.work();
      set_aside_ = std::min(
          set_aside_, path.totals[0] + (is_final ? knapsack.least_cost() : knapsack.set_aside()));
      if (promising.empty()) return;
      for (const auto& [bound, choice] : std::span(promising).subspan(1))
        waiting_.emplace(path.totals[0] + bound,
                         Node{extended(path, outcomes, groups, choice), stage, node.frontier,
                              path.totals[0] + bound});
      node.path = extended(path, outcomes, groups, promising.front().second);
      node.bound = path.totals[0] + promising.front().first;
    }
  }

  /// The cost, and what it would add if the errors still `to_come` had to meet the targets.
  double expected_cost(const Item& totals, const PerTarget& to_come) const {
    double cost = totals[0];
    for (std::size_t i = 0; i < to_come.size(); ++i) {
      // They are aimed a little inside, so that the test meets the targets well before its end.
      const double room = to_come[i] + OutcomeChoices::reserve * targets_[i];
      const double over = (totals[1 + i] - targets_[i]) / room + 0.01;
      // That would be infinite if they had to vanish, so past a point it goes on as a parabola.
      constexpr double far = 0.5;
      const double price =
          over < far ? -std::log1p(-over) : std::log(2.0) + (over - far) * (2 + 4 * (over - far));
      cost +=
          std::max(multipliers_[i], over > 0 ? totals[0] / targets_[i] / 1000 : 0) * room * price;
    }
    return cost;
  }

  /// From the node's stage on, makes each change that lowers `expected_cost`. Deep in a long test
  /// the outcomes are many and slight, so that comes as close as a Knapsack would, and far sooner.
  void steer(Node node, double gain) {
    Path& path = node.path;
    Frontier frontier = *node.frontier;
    PerTarget to_come;
    std::size_t kept = 0;  // Of the changes, in the best test so far on this path.
    for (Count stage = node.stage, next_update = 0; !frontier.empty() && !choices_.is_last(stage);
         ++stage) {
      if (costs_.to <= costs_.from || work_ > max_work_) break;
      if (stage >= next_update) {
        to_come = choices_.errors_to_come(frontier, stage);
        for (double& error : to_come) error /= gain;
        next_update = stage + stage / 50;
      }
      if (stage == node.stage) set_aside_ = std::min(set_aside_, node.bound);
      for (Outcome& outcome : choices_.outcomes_of(frontier, stage)) {
        Item best = path.totals;
        std::size_t chosen = 0;
        const std::vector<Item> effects = choices_.effects_of(outcome, path.totals[0] / 1000);
        double least = expected_cost(best, to_come);
        for (std::size_t i = 1; i < effects.size(); ++i) {
          Item totals = path.totals;
          std::ranges::transform(totals, effects[i], totals.begin(), std::plus());
          if (const double value = expected_cost(totals, to_come); value < least)
            std::tie(least, best, chosen) = std::tuple(value, totals, i);
        }
        work_ += 1000.0 * effects.size();
        if (chosen > 0) path.changes.push_back(outcome.choices[chosen]);
        path.totals = std::move(best);
        if (path.totals[0] < costs_.to * (1 - 1e-5) && choices_.meets_targets(path.totals))
          std::tie(costs_.to, kept) = std::pair(path.totals[0], path.changes.size() + 1);
      }
      frontier = choices_.advanced(frontier, stage, path.changes);
    }
    if (kept > 0) best_.emplace(path.changes.begin(), path.changes.begin() + kept - 1);
  }

  /// Gives all second stages of one size the same critical value, wherever that meets the targets
  /// too. The test has two stages, so it costs the same.
  void unify_critical_values(const Frontier& frontier) {
    std::vector<Outcome> outcomes = choices_.all_outcomes_of(frontier, 1);
    std::set<Count> sizes;
    for (Outcome& outcome : outcomes) {
      // The second choice of each is the best test's.
      const auto made = std::ranges::find(*best_, outcome.state.cell,
                                          [](const Change& change) { return change.state.cell; });
      const Change chosen = made != best_->end() ? *made : outcome.choices.front();
      outcome.choices.push_back(chosen);
      if (chosen.shift) sizes.insert(chosen.action.size);
    }
    for (const Count size : sizes) {
      for (Count shift = -OutcomeChoices::widest_shift; shift <= OutcomeChoices::widest_shift;
           ++shift) {
        std::vector<Outcome> tried = outcomes;
        Item totals = choices_.unchanged().totals;
        for (Outcome& outcome : tried) {
          if (outcome.choices[1].action.size == size) outcome.choices[1].shift = shift;
          std::ranges::transform(totals, choices_.effects_of(outcome, 0)[1], totals.begin(),
                                 std::plus());
        }
        if (choices_.meets_targets(totals)) outcomes = std::move(tried);
      }
    }
    best_->clear();
    for (const Outcome& outcome : outcomes) {
      const Change& chosen = outcome.choices[1];
      if (chosen.shift || chosen.action != outcome.choices[0].action) best_->push_back(chosen);
    }
  }

  static Path extended(Path path, const std::vector<Outcome>& outcomes, const Groups& groups,
                       const Choice& choice) {
    for (std::size_t g = 0; g < groups.size(); ++g) {
      if (choice[g] == 0) continue;
      path.changes.push_back(outcomes[g].choices[choice[g]]);
      std::ranges::transform(path.totals, groups[g][choice[g]], path.totals.begin(), std::plus());
    }
    return path;
  }

  const CandidateEvaluator& evaluator_;
  const TablePolicy& bayes_;
  Targets targets_;
  const PerTarget& multipliers_;
  BayesDecision decision_;
  OutcomeChoices choices_;
  Interval costs_;  ///< That is low enough, and that has to be beaten.
  double& work_;
  double max_work_;
  std::optional<std::vector<Change>> best_;
  std::multimap<double, Node> waiting_;  ///< By their bounds.
  double set_aside_ = infinity;          ///< The least bound of the paths that were dropped.
};

}  // namespace

OutcomeSearch::Result OutcomeSearch::improve(const TablePolicy& bayes, const PerTarget& multipliers,
                                             Interval costs, double max_work) {
  return StageByStage(evaluator_, laws_, bayes, multipliers, costs, work_, max_work).run();
}

}  // namespace multistage
