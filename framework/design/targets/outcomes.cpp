#include <algorithm>
#include <cmath>
#include <set>

#include <multistage/design/targets/changes.hpp>
#include <multistage/design/targets/outcomes.hpp>

namespace multistage {
namespace {

/// An outcome that could use less than this share of any target keeps the table's choice.
constexpr double rare = 1e-5;
/// Of each stage, the likeliest outcomes that have a choice.
constexpr std::size_t most_outcomes = 60;
/// The test may stop this many cells nearer than the table does, or go on this many further. After
/// the first stage of a two-stage test the optimum can go on at outcomes much further out.
constexpr Count near_edge = 2;
constexpr Count far_from_edge = 5;
/// A last stage's critical value is at most this many cells from the Bayes decision's.
constexpr Count widest_shift = 3;
/// As shares of the cost: what a change, a critical value of its own, and a change amid outcomes
/// that stop must save to be worth their place in the plan.
constexpr double price_of_change = 2e-6;
constexpr double price_of_shift = 2e-5;
constexpr double price_of_island = 1.5e-4;
/// About this share of the errors that are still to come answers to later stages' choices.
constexpr double steerable = 0.6;
/// The work that is spent on other paths than the most promising.
constexpr double second_thoughts = 4e8;
/// The last stage whose outcomes are chosen together.
constexpr Count deepest_knapsack = 8;
/// The share of each target that is kept back for rounding, and for the tails left out here.
constexpr double reserve = 1e-7;

/// The mass of the outcomes of one stage, for each number of observations and each of the Truths.
using Frontier = std::map<Count, std::vector<Weights>>;

struct Outcome {
  LatticeState state;
  std::vector<double> masses;
  bool near_stopping = false;  ///< Or near a change of decision.
  bool amid_stopping = false;
  std::vector<Change> choices;  ///< The table's own comes first.
};

/// The changes made so far, and the cost and errors of the test with them.
struct Path {
  std::vector<Change> changes;
  Item totals;
};

class StageByStage {
 public:
  StageByStage(const Judge& judge, StageLaws& laws, const TablePolicy& bayes,
               const PerTarget& multipliers, Interval costs, double& work, double most_work)
      : judge_(judge),
        laws_(laws),
        bayes_(bayes),
        limits_(bayes.table().limits),
        useful_(useful_sizes(limits_, judge.problem().costs)),
        targets_(judge.problem()),
        axis_(Axis::comb_of(*judge.walk())),
        multipliers_(multipliers),
        decision_(BayesDecision::from_losses(targets_.per_hypothesis(multipliers))),
        prospects_(judge, laws, bayes, decision_, work, most_work),
        costs_(costs),
        work_(work),
        most_work_(most_work) {}

  OutcomeSearch::Result run() {
    if (prospects_.is_last(1)) return {nullptr, costs_.to};
    try {
      const Count first = first_stage(bayes_, judge_.problem().hypotheses.size());
      const std::vector<double> certain(laws_.truths().size(), 1.0);
      const Frontier frontier{{first, {laws_.of(first).begin(), laws_.of(first).end()}}};
      dive({{{}, prospects_.after({}, Action::take(first), certain)},
            0,
            std::make_shared<Frontier>(frontier)});
      for (const double until = std::min(most_work_, work_ + second_thoughts);
           work_ < until && !waiting_.empty();) {
        auto next = waiting_.extract(waiting_.begin());
        if (next.key() < costs_.to) dive(std::move(next.mapped()));
      }
    } catch (const Prospects::Exhausted&) {
      set_aside_ = 0;
    }
    const double least =
        std::min({costs_.to, set_aside_, waiting_.empty() ? infinity : waiting_.begin()->first});
    return {best_ ? with_changes(judge_, bayes_, decision_, *best_) : nullptr, least};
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

  /// Follows the most promising choice at each stage, and leaves the others waiting.
  void dive(Node node) {
    while (costs_.to > costs_.from) {
      if (work_ > most_work_) throw Prospects::Exhausted{};
      if (node.stage > 0)
        node.frontier =
            std::make_shared<Frontier>(advanced(*node.frontier, node.stage, node.path.changes));
      const Count stage = ++node.stage;
      if (node.frontier->empty()) return;
      if (stage > deepest_knapsack) {
        // If later choices turn out to steer less than was thought, a more hurried start makes up
        // for it.
        for (const double haste : {1, 6}) steer(node, haste);
        return;
      }
      const Path path = node.path;
      std::vector<Outcome> outcomes = outcomes_of(*node.frontier, stage);
      Groups groups;
      for (Outcome& outcome : outcomes) groups.push_back(effects_of(outcome, path.totals[0]));
      PerTarget budgets;
      for (std::size_t i = 0; i < targets_.size(); ++i)
        budgets.push_back(targets_[i] * (1 - reserve) - path.totals[1 + i]);

      Knapsack knapsack(groups, budgets, multipliers_, costs_.from);
      const bool is_final = prospects_.is_last(stage + 1);
      const std::size_t width = stage == 1 && is_final ? 300 : 60;
      std::vector<std::pair<double, Choice>> choices;
      if (auto choice = knapsack.cheapest(costs_.to * (1 - 1e-6) - path.totals[0], width)) {
        const Path found = extended(path, outcomes, groups, *choice);
        best_ = found.changes;
        costs_.to = found.totals[0];
        // Later stages may find a use for the room that it leaves.
        if (!is_final) waiting_.emplace(costs_.from, Node{found, stage, node.frontier, costs_.to});
      }
      if (!is_final && costs_.to > costs_.from)
        choices = knapsack.most_promising(errors_to_come(*node.frontier, stage),
                                          costs_.to - path.totals[0], width / 2);
      work_ += knapsack.work();
      set_aside_ = std::min(
          set_aside_, path.totals[0] + (is_final ? knapsack.least_cost() : knapsack.set_aside()));
      if (choices.empty()) return;
      for (const auto& [bound, choice] : std::span(choices).subspan(1))
        waiting_.emplace(path.totals[0] + bound,
                         Node{extended(path, outcomes, groups, choice), stage, node.frontier,
                              path.totals[0] + bound});
      node.path = extended(path, outcomes, groups, choices.front().second);
      node.bound = path.totals[0] + choices.front().first;
    }
  }

  /// The cost, and what it would add if the errors still `to_come` had to meet the targets.
  double outlook(const Item& totals, const PerTarget& to_come) const {
    double cost = totals[0];
    for (std::size_t i = 0; i < to_come.size(); ++i) {
      // They are aimed a little inside, so that the test meets the targets well before its end.
      const double room = to_come[i] + reserve * targets_[i];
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

  /// From the node's stage on, makes each change that improves the outlook. Deep in a long test the
  /// outcomes are many and slight, so that comes as close as a Knapsack would, and far sooner.
  void steer(Node node, double haste) {
    Path& path = node.path;
    Frontier frontier = *node.frontier;
    PerTarget to_come;
    std::size_t kept = 0;  // Of the changes, in the best test so far on this path.
    for (Count stage = node.stage, next_update = 0; !frontier.empty() && !prospects_.is_last(stage);
         ++stage) {
      if (costs_.to <= costs_.from || work_ > most_work_) break;
      if (stage >= next_update) {
        to_come = errors_to_come(frontier, stage);
        for (double& error : to_come) error /= haste;
        next_update = stage + stage / 50;
      }
      if (stage == node.stage) set_aside_ = std::min(set_aside_, node.bound);
      for (Outcome& outcome : outcomes_of(frontier, stage)) {
        Item best = path.totals;
        std::size_t chosen = 0;
        const std::vector<Item> effects = effects_of(outcome, path.totals[0] / 1000);
        double least = outlook(best, to_come);
        for (std::size_t i = 1; i < effects.size(); ++i) {
          Item totals = path.totals;
          std::ranges::transform(totals, effects[i], totals.begin(), std::plus());
          if (const double value = outlook(totals, to_come); value < least)
            std::tie(least, best, chosen) = std::tuple(value, totals, i);
        }
        work_ += 1000.0 * effects.size();
        if (chosen > 0) path.changes.push_back(outcome.choices[chosen]);
        path.totals = std::move(best);
        bool meets = path.totals[0] < costs_.to * (1 - 1e-5);
        for (std::size_t i = 0; i < targets_.size(); ++i)
          meets = meets && path.totals[1 + i] <= targets_[i] * (1 - reserve);
        if (meets) std::tie(costs_.to, kept) = std::pair(path.totals[0], path.changes.size() + 1);
      }
      frontier = advanced(frontier, stage, path.changes);
    }
    if (kept > 0) best_.emplace(path.changes.begin(), path.changes.begin() + kept - 1);
  }

  /// Calls visit(state, the table's action, masses) for every cell that is not rare.
  template <class Visit>
  void for_each_cell(const Frontier& frontier, Count stage, const Visit& visit) {
    std::vector<double> masses(laws_.truths().size());
    double least = 1;
    for (std::size_t i = 0; i < targets_.size(); ++i) least = std::min(least, rare * targets_[i]);
    for (const auto& [observations, rows] : frontier) {
      const Schedule& rule = *prospects_.schedule(stage, observations);
      const Count first = std::ranges::min(rows, {}, &Weights::first).first;
      const Count end = std::ranges::max_element(rows, {}, &Weights::end)->end();
      for (Count cell = first; cell < end; ++cell) {
        std::ranges::transform(rows, masses.begin(), [&](const Weights& row) {
          return cell >= row.first && cell < row.end() ? row[cell] : 0;
        });
        if (std::ranges::max(masses) < least) continue;
        visit(LatticeState{stage, observations, cell}, rule.at(axis_.position(cell, observations)),
              masses);
      }
      work_ += 200 * (end - first);
    }
  }

  std::vector<Outcome> outcomes_of(const Frontier& frontier, Count stage) {
    std::vector<Outcome> outcomes;
    for_each_cell(frontier, stage, [&](const LatticeState& state, const Action& own, auto& masses) {
      const Schedule& rule = *prospects_.schedule(stage, state.observations);
      const Count reach = stage == 1 && may_end_at_second() ? far_from_edge : near_edge;
      Count distance = reach + 1;  // To an edge of stopping.
      for (Count cell = state.cell - reach; cell <= state.cell + reach; ++cell) {
        const Action& other = rule.at(axis_.position(cell, state.observations));
        if (other != own && (other.stops() || own.stops()))
          distance = std::min(distance, std::abs(cell - state.cell));
      }
      if (distance <= reach || (!own.stops() && useful_.count() > 1))
        outcomes.push_back(
            {state, masses, distance <= reach, own.stops() && distance > 1, {{state, own}}});
    });
    // What a choice can change is limited by the lesser of the two greatest masses.
    const auto stake = [](const Outcome& outcome) {
      std::vector<double> masses = outcome.masses;
      std::ranges::sort(masses, std::greater());
      return masses[0] * masses[1];
    };
    if (outcomes.size() > most_outcomes) {
      std::ranges::stable_sort(outcomes, std::greater(), stake);
      outcomes.resize(most_outcomes);
    }
    std::map<Count, std::set<Count>> sizes;
    for (Outcome& outcome : outcomes) {
      const auto [entry, is_new] = sizes.try_emplace(outcome.state.observations);
      if (is_new) entry->second = sizes_after(outcome.state, outcomes.size());
      add_choices(outcome, entry->second);
    }
    return outcomes;
  }

  /// Sizes around the table's own in this row: fewer, the more outcomes there are to mix.
  std::set<Count> sizes_after(const LatticeState& state, std::size_t outcomes) {
    const Count unit = limits_.multiple_of;
    Interval usual{infinity, 0};
    for (const Action& action : prospects_.schedule(state.stages, state.observations)->actions()) {
      const double size = action.size;
      if (size > 0) usual = {std::min(usual.from, size), std::max(usual.to, size)};
    }
    if (usual.to == 0) usual = {1, state.observations / 3.0};
    const Count largest = std::min(useful_.largest, limits_.largest(state.observations));
    const auto wanted = static_cast<Count>((state.stages == 1 ? 4000 : 1000) / (outcomes + 10));
    const Count spare = wanted / 8 * unit;
    const Count from =
        std::max(useful_.smallest, round_up(std::llround(usual.from / 3), unit) - spare);
    const double greatest = std::min(2 * usual.to, 4 * judge_.typical_observations() + usual.from);
    const Count to = std::min(largest, round_up(std::llround(greatest), unit) + spare);
    const Count stride = unit * (1 + (to - from) / unit / wanted);
    std::set<Count> sizes;
    const TablePolicy::Table& table = bayes_.table();
    for (Count size = to; size >= from; size -= stride) {
      // Unless it is the last, a stage must lead to one of the table's rows.
      Count total = state.observations + size;
      if (!table.totals.empty() && !prospects_.is_last(state.stages + 1))
        total = table.totals[std::min(table.row_from(total), table.rows() - 1)];
      if (total - state.observations >= from && total - state.observations <= largest)
        sizes.insert(total - state.observations);
    }
    return sizes;
  }

  /// A second stage that must be the last is of use only where few more are worth taking anyway.
  bool may_end_at_second() const {
    const Problem& problem = judge_.problem();
    constexpr double dear = 0.02;
    return problem.goal == Goal::decide &&
           (prospects_.is_last(2) ||
            problem.costs.stage + problem.costs.observation * limits_.smallest() >
                dear * costs_.from);
  }

  void add_choices(Outcome& outcome, const std::set<Count>& sizes) const {
    const LatticeState& state = outcome.state;
    const Action own = outcome.choices.front().action;
    const Problem& problem = judge_.problem();
    const bool decides = problem.goal == Goal::decide;
    for (std::size_t i = 0; outcome.near_stopping && i < (decides ? problem.hypotheses.size() : 1);
         ++i) {
      if (Action::accept(i) != own) outcome.choices.push_back({state, Action::accept(i)});
    }
    const bool may_end = state.stages == 1 && may_end_at_second();
    for (const Count size : sizes) {
      if (size != own.size) outcome.choices.push_back({state, Action::take(size)});
      for (Count shift = -widest_shift; may_end && shift <= widest_shift; ++shift) {
        if (shift != 0 || !prospects_.is_last(2))
          outcome.choices.push_back({state, Action::take(size), shift});
      }
    }
  }

  /// What each choice adds to the cost and the errors, with its price as a change.
  std::vector<Item> effects_of(const Outcome& outcome, double cost) {
    std::vector<Item> items;
    for (Change change : outcome.choices) {
      change.state.cell += change.shift.value_or(0);
      items.push_back(
          prospects_.after(change.state, change.action, outcome.masses, change.shift.has_value()));
    }
    for (std::size_t i = items.size(); i-- > 0;) {
      std::ranges::transform(items[i], items[0], items[i].begin(), std::minus());
      const double price = outcome.choices[i].shift ? price_of_shift : price_of_change;
      if (i > 0) items[i][0] += cost * (outcome.amid_stopping ? price_of_island : price);
    }
    return items;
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

  /// The share `steerable` of the errors that the table makes after going on from this stage.
  PerTarget errors_to_come(const Frontier& frontier, Count stage) {
    PerTarget errors(targets_.size());
    for_each_cell(frontier, stage, [&](const LatticeState& state, const Action& own, auto& masses) {
      if (own.stops()) return;
      const Item item = prospects_.after(state, own, masses);
      for (std::size_t i = 0; i < errors.size(); ++i) errors[i] += steerable * item[1 + i];
    });
    return errors;
  }

  Frontier advanced(const Frontier& frontier, Count stage, std::span<const Change> changes) {
    changes = {std::ranges::lower_bound(changes, stage, {},
                                        [](const Change& change) { return change.state.stages; }),
               changes.end()};
    Frontier next;
    for_each_cell(frontier, stage, [&](const LatticeState& state, Action action, auto& masses) {
      for (const Change& change : changes) {
        if (change.state.observations != state.observations || change.state.cell != state.cell)
          continue;
        action = change.shift ? Action{} : change.action;
      }
      if (action.stops()) return;
      std::vector<Weights>& rows = next[state.observations + action.size];
      rows.resize(masses.size());
      const auto& laws = laws_.of(action.size);
      for (std::size_t t = 0; t < masses.size(); ++t)
        rows[t].add_convolution(state.cell, {&masses[t], 1}, laws[t]);
      work_ += masses.size() * (300 + 2 * laws[0].size());
    });
    return next;
  }

  const Judge& judge_;
  StageLaws& laws_;
  const TablePolicy& bayes_;
  const Limits& limits_;
  SizeRange useful_;
  Targets targets_;
  Axis axis_;
  const PerTarget& multipliers_;
  BayesDecision decision_;
  Prospects prospects_;
  Interval costs_;  ///< That is low enough, and that has to be beaten.
  double& work_;
  double most_work_;
  std::optional<std::vector<Change>> best_;
  std::multimap<double, Node> waiting_;  ///< By their bounds.
  double set_aside_ = infinity;          ///< The least bound of the paths that were dropped.
};

}  // namespace

OutcomeSearch::Result OutcomeSearch::improve(const TablePolicy& bayes, const PerTarget& multipliers,
                                             Interval costs, double most_work) {
  return StageByStage(judge_, laws_, bayes, multipliers, costs, work_, most_work).run();
}

}  // namespace multistage
