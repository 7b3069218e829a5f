#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/core/context.hpp>
#include <multistage/design/detail/targets/continuation_table.hpp>

namespace multistage {

StageLaws::StageLaws(const CandidateEvaluator& evaluator) : truths_(evaluator.problem(), {}) {
  const Walk& walk = *evaluator.walk();
  const Walk::PositionLattice& lattice = *walk.lattice();
  for (const Parameters& truth : truths_.parameters) {
    sources_.emplace_back(walk, truth, walk.negligible(1e-10));
    const Moments step = walk.moments(truth);
    steps_.push_back({(step.mean - lattice.drift) / lattice.step,
                      step.variance / (lattice.step * lattice.step)});
  }
}

const std::vector<StageLaws::Law>& StageLaws::of(Count size) {
  std::vector<Law>& laws = known_[size];
  for (std::size_t t = laws.size(); t < sources_.size(); ++t) {
    Law& law = laws.emplace_back(Law{*sources_[t].of(size)});
    law.before = law.from = std::vector<double>(law.size() + 1);
    std::partial_sum(law.values.begin(), law.values.end(), law.before.begin() + 1);
    std::partial_sum(law.values.rbegin(), law.values.rend(), law.from.rbegin() + 1);
  }
  return laws;
}

std::pair<Count, Count> StageLaws::likely_cells(Count observations) const {
  Interval range{infinity, -infinity};
  for (const auto& [mean, variance] : steps_) {
    // The second term allows for the skew of a few observations.
    const double spread = 8 * std::sqrt(variance * observations) + 20 * std::sqrt(variance) + 12;
    range = {std::min(range.from, mean * observations - spread),
             std::max(range.to, mean * observations + spread)};
  }
  return {std::llround(range.from), std::llround(range.to)};
}

ContinuationTable::ContinuationTable(const CandidateEvaluator& evaluator, StageLaws& laws,
                                     const TablePolicy& table, BayesDecision decision, double& work,
                                     double max_work)
    : evaluator_(evaluator),
      laws_(laws),
      table_(table),
      decision_(std::move(decision)),
      axis_(Axis::lattice_of(*evaluator.walk())),
      max_stages_(table.table().limits.max_stages.value_or(largest_stage)),
      counts_stages_(table.traits().uses_stages),
      // So few tests get this far that it does not matter how they end.
      horizon_(std::llround(14 * evaluator.typical_observations()) +
               20 * table.table().limits.smallest() + 50),
      work_(work),
      max_work_(max_work) {
  const TrueDistributions& truths = laws.truths();
  for (std::size_t t = 0; t < truths.size(); ++t) {
    if (truths.sampling_weights[t] > 0) figures_.push_back({t, 0, truths.sampling_weights[t]});
  }
  const Targets targets(evaluator.problem());
  for (std::size_t i = 0; i < targets.size(); ++i)
    figures_.push_back({targets.hypothesis(i), 1 + i, 1});
  item_size_ = 1 + targets.size();
}

const Schedule* ContinuationTable::schedule(Count stages, Count observations) {
  if (!is_last(stages) && observations <= horizon_) return table_.schedule(stages, observations);
  const auto [entry, is_new] = decisions_.try_emplace(observations);
  if (is_new) entry->second = decision_.schedule(evaluator_.lines(), observations);
  return &entry->second;
}

ContinuationTable::Key ContinuationTable::key_of(Count stages, Count observations) const {
  return {is_last(stages) ? max_stages_ : counts_stages_ ? stages : 0, observations};
}

std::pair<Count, Count> ContinuationTable::window(const Schedule& rule, Count observations) const {
  const auto [lowest, highest] = laws_.likely_cells(observations);
  const auto cell_at = [&, low = lowest, high = highest](double edge) {
    return std::clamp(static_cast<Count>(std::floor(axis_.place(edge, observations))), low, high);
  };
  if (rule.edges().empty()) return {lowest, lowest + 1};
  return {cell_at(rule.edges().front()) - 1, cell_at(rule.edges().back()) + 2};
}

double ContinuationTable::value(std::size_t figure, const Action& action, Count cell,
                                const ContinuationRow* next,
                                const std::vector<StageLaws::Law>* laws) {
  const auto& [truth, place, weight] = figures_[figure];
  if (action.stops()) return place > 0 && action.decision != truth ? 1 : 0;
  const StageLaws::Law& law = (*laws)[truth];
  const Weights& values = (*next)[figure];
  const Count origin = cell + law.first;
  const Count from = std::clamp<Count>(values.first - origin, 0, law.size());
  const Count to = std::clamp<Count>(values.end() - origin, 0, law.size());
  double mean = law.before[from] * values.values.front() + law.from[to] * values.values.back();
  if (from < to) {
    mean += dot(std::span(law.values).subspan(from, to - from),
                &values.values[origin + from - values.first]);
  }
  work_ += 150 + 3 * (to - from);
  const Costs& costs = evaluator_.problem().costs;
  return place > 0 ? mean : mean + costs.observation * action.size + costs.stage;
}

const ContinuationTable::ContinuationRow& ContinuationTable::row(Count stages, Count observations) {
  // A long test would overflow the call stack.
  std::vector<std::pair<Count, Count>> wanted{{stages, observations}};
  while (!wanted.empty()) {
    throw_if_cancelled();
    if (work_ > max_work_) throw Exhausted{};
    const auto [taken, total] = wanted.back();
    if (rows_.contains(key_of(taken, total))) {
      wanted.pop_back();
      continue;
    }
    const Schedule& rule = *schedule(taken, total);
    const auto [first, end] = window(rule, total);
    ContinuationRow result(figures_.size(), Weights{first, std::vector<double>(end - first)});
    const std::size_t waiting = wanted.size();
    Count size = 0;
    const ContinuationRow* next = nullptr;
    const std::vector<StageLaws::Law>* laws = nullptr;
    for (Count cell = first; cell < end; ++cell) {
      const Action& action = rule.at(axis_.position(cell, total));
      if (!action.stops() && action.size != size) {
        size = action.size;
        const auto found = rows_.find(key_of(taken + 1, total + size));
        if (found == rows_.end()) wanted.emplace_back(taken + 1, total + size);
        next = found != rows_.end() ? &found->second : nullptr;
        laws = &laws_.of(size);
        work_ += 1000;
      }
      for (std::size_t f = 0; f < figures_.size() && wanted.size() == waiting; ++f)
        result[f][cell] = value(f, action, cell, next, laws);
    }
    work_ += 3000 + 150 * (end - first);
    if (wanted.size() == waiting) rows_[key_of(taken, total)] = std::move(result);
  }
  return rows_[key_of(stages, observations)];
}

Item ContinuationTable::after(const LatticeState& state, const Action& action,
                              std::span<const double> masses, bool last) {
  const ContinuationRow* next = nullptr;
  const std::vector<StageLaws::Law>* laws = nullptr;
  if (!action.stops()) {
    const Count stages = last ? max_stages_ : state.stages + 1;
    const auto found = rows_.find(key_of(stages, state.observations + action.size));
    next = found != rows_.end() ? &found->second : &row(stages, state.observations + action.size);
    laws = &laws_.of(action.size);
  }
  work_ += 1000;
  Item item(item_size_);
  for (std::size_t f = 0; f < figures_.size(); ++f) {
    const auto& [truth, place, weight] = figures_[f];
    item[place] += weight * masses[truth] * value(f, action, state.cell, next, laws);
  }
  return item;
}

}  // namespace multistage
