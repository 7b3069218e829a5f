#include <algorithm>
#include <cmath>

#include <multistage/core/context.hpp>
#include <multistage/design/detail/targets/outcome_choices.hpp>
#include <multistage/model/detail/goal.hpp>

namespace multistage {
namespace {

/// An outcome that could use less than this share of any target keeps the table's choice.
constexpr double rare = 1e-5;
/// Of each stage, the likeliest outcomes that have a choice.
constexpr std::size_t max_outcomes = 60;
/// The test may stop this many cells nearer than the table does, or go on this many further. After
/// the first stage of a two-stage test the optimum can go on at outcomes much further out.
constexpr Count near_edge = 2;
constexpr Count far_from_edge = 5;
/// As shares of the cost: what a change, a critical value of its own, and a change amid outcomes
/// that stop must save to be worth their place in the plan.
constexpr double price_of_change = 2e-6;
constexpr double price_of_shift = 2e-5;
constexpr double price_of_island = 1.5e-4;
/// About this share of the errors that are still to come answers to later stages' choices.
constexpr double steerable = 0.6;

}  // namespace

OutcomeChoices::OutcomeChoices(const CandidateEvaluator& evaluator, StageLaws& laws,
                               const TablePolicy& bayes, const BayesDecision& decision, double cost,
                               double& work, double max_work)
    : evaluator_(evaluator),
      laws_(laws),
      bayes_(bayes),
      limits_(bayes.table().limits),
      useful_(useful_sizes(limits_, evaluator.problem().costs)),
      targets_(evaluator.problem()),
      axis_(Axis::lattice_of(*evaluator.walk())),
      continuations_(evaluator, laws, bayes, decision, work, max_work),
      cost_(cost),
      work_(work) {}

Path OutcomeChoices::unchanged() {
  const Action first = first_action(bayes_, evaluator_.problem().hypotheses.size());
  return {{}, continuations_.after({}, first, std::vector(laws_.truths().size(), 1.0))};
}

Frontier OutcomeChoices::first_frontier() {
  const Count first = first_stage(bayes_, evaluator_.problem().hypotheses.size());
  return {{first, {laws_.of(first).begin(), laws_.of(first).end()}}};
}

bool OutcomeChoices::meets_targets(const Item& totals) const {
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    if (totals[1 + i] > targets_[i] * (1 - reserve)) return false;
  }
  return true;
}

/// Calls visit(state, the table's action, masses) for every cell that is not rare.
template <class Visit>
void OutcomeChoices::for_each_cell(const Frontier& frontier, Count stage, const Visit& visit) {
  std::vector<double> masses(laws_.truths().size());
  double least = 1;
  for (std::size_t i = 0; i < targets_.size(); ++i) least = std::min(least, rare * targets_[i]);
  for (const auto& [observations, rows] : frontier) {
    throw_if_cancelled();
    const Schedule& rule = *continuations_.schedule(stage, observations);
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

std::vector<Outcome> OutcomeChoices::outcomes_of(const Frontier& frontier, Count stage) {
  std::vector<Outcome> outcomes;
  for_each_cell(frontier, stage, [&](const LatticeState& state, const Action& own, auto& masses) {
    const Schedule& rule = *continuations_.schedule(stage, state.observations);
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
  if (outcomes.size() > max_outcomes) {
    std::ranges::stable_sort(outcomes, std::greater(), stake);
    outcomes.resize(max_outcomes);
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
std::set<Count> OutcomeChoices::sizes_after(const LatticeState& state, std::size_t outcomes) {
  const Count unit = limits_.multiple_of;
  Interval usual{infinity, 0};
  for (const Action& action :
       continuations_.schedule(state.stages, state.observations)->actions()) {
    const double size = action.size;
    if (size > 0) usual = {std::min(usual.from, size), std::max(usual.to, size)};
  }
  if (usual.to == 0) usual = {1, state.observations / 3.0};
  const Count largest = std::min(useful_.largest, limits_.largest(state.observations));
  const auto wanted = static_cast<Count>((state.stages == 1 ? 4000 : 1000) / (outcomes + 10));
  const Count spare = wanted / 8 * unit;
  const Count from =
      std::max(useful_.smallest, round_up(std::llround(usual.from / 3), unit) - spare);
  const double greatest =
      std::min(2 * usual.to, 4 * evaluator_.typical_observations() + usual.from);
  const Count to = std::min(largest, round_up(std::llround(greatest), unit) + spare);
  const Count stride = unit * (1 + (to - from) / unit / wanted);
  std::set<Count> sizes;
  const TablePolicy::Table& table = bayes_.table();
  for (Count size = to; size >= from; size -= stride) {
    // Unless it is the last, a stage must lead to one of the table's rows.
    Count total = state.observations + size;
    if (!table.totals.empty() && !continuations_.is_last(state.stages + 1))
      total = table.totals[std::min(table.row_from(total), table.rows() - 1)];
    if (total - state.observations >= from && total - state.observations <= largest)
      sizes.insert(total - state.observations);
  }
  return sizes;
}

/// A second stage that must be the last is of use only where few more are worth taking anyway.
bool OutcomeChoices::may_end_at_second() const {
  const Problem& problem = evaluator_.problem();
  constexpr double costly = 0.02;
  return problem.goal == Goal::decide &&
         (continuations_.is_last(2) || problem.costs.of(limits_.smallest()) > costly * cost_);
}

void OutcomeChoices::add_choices(Outcome& outcome, const std::set<Count>& sizes) const {
  const LatticeState& state = outcome.state;
  const Action own = outcome.choices.front().action;
  const Problem& problem = evaluator_.problem();

  for (std::size_t i = 0; outcome.near_stopping && i < decision_count(problem); ++i) {
    if (Action::accept(i) != own) outcome.choices.push_back({state, Action::accept(i)});
  }
  const bool may_end = state.stages == 1 && may_end_at_second();
  for (const Count size : sizes) {
    if (size != own.size) outcome.choices.push_back({state, Action::take(size)});
    for (Count shift = -widest_shift; may_end && shift <= widest_shift; ++shift) {
      if (shift != 0 || !continuations_.is_last(2))
        outcome.choices.push_back({state, Action::take(size), shift});
    }
  }
}

std::vector<Item> OutcomeChoices::effects_of(const Outcome& outcome, double cost) {
  std::vector<Item> items;
  throw_if_cancelled();
  for (Change change : outcome.choices) {
    change.state.cell += change.shift.value_or(0);
    items.push_back(continuations_.after(change.state, change.action, outcome.masses,
                                         change.shift.has_value()));
  }
  for (std::size_t i = items.size(); i-- > 0;) {
    std::ranges::transform(items[i], items[0], items[i].begin(), std::minus());
    const double price = outcome.choices[i].shift ? price_of_shift : price_of_change;
    if (i > 0) items[i][0] += cost * (outcome.amid_stopping ? price_of_island : price);
  }
  return items;
}

PerTarget OutcomeChoices::errors_to_come(const Frontier& frontier, Count stage) {
  PerTarget errors(targets_.size());
  for_each_cell(frontier, stage, [&](const LatticeState& state, const Action& own, auto& masses) {
    if (own.stops()) return;
    const Item item = continuations_.after(state, own, masses);
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] += steerable * item[1 + i];
  });
  return errors;
}

Frontier OutcomeChoices::advanced(const Frontier& frontier, Count stage,
                                  std::span<const Change> changes) {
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

std::vector<Outcome> OutcomeChoices::all_outcomes_of(const Frontier& frontier, Count stage) {
  std::vector<Outcome> outcomes;
  for_each_cell(frontier, stage, [&](const LatticeState& state, const Action& own, auto& masses) {
    outcomes.push_back({.state = state, .masses = masses, .choices = {{state, own}}});
  });
  return outcomes;
}

}  // namespace multistage
