#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include <multistage/design/targets/knapsack.hpp>
#include <multistage/design/targets/second_stage.hpp>

namespace multistage {
namespace {

/// In looks at a state.
constexpr double most_work = 3e7;
constexpr double most_observations = 600;
constexpr Count most_sizes = 100;
/// A rarer outcome of the first stage keeps the Bayes test's choice.
constexpr double rare = 1e-5;

/// What is still to come in any state of a test, by recursion: the sampling cost under each of the
/// Truths, then the error under each hypothesis.
class Prospects {
 public:
  Prospects(const Judge& judge, const TestPolicy& policy, std::vector<CombLaw>& laws, double& work)
      : judge_(judge),
        policy_(policy),
        axis_(Axis::comb_of(*judge.walk())),
        laws_(laws),
        work_(work),
        count_(judge.problem().hypotheses.size()),
        counts_stages_(policy.traits().uses_stages),
        horizon_(static_cast<Count>(20 * judge.typical_observations()) + 100),
        likelihoods_(count_) {
    for (std::size_t decision = 0; decision < count_; ++decision) {
      Item& item = stops_.emplace_back(laws.size() + count_);
      for (std::size_t i = 0; i < count_; ++i) item[laws.size() + i] = i == decision ? 0 : 1;
    }
  }

  State state(Count stages, Count observations, Count cell) {
    const double position = axis_.position(cell, observations);
    judge_.walk()->statistic().log_likelihoods(position, observations, likelihoods_);
    return {observations, stages, position, likelihoods_};
  }

  Item after(const Action& action, Count stages, Count observations, Count cell) {
    if (action.stops()) return stops_[action.decision];
    const Costs& costs = judge_.problem().costs;
    Item total(laws_.size() + count_);
    std::vector<const Item*>& row =
        rows_[{counts_stages_ ? stages + 1 : 0, observations + action.size}].cells;
    for (std::size_t t = 0; t < laws_.size(); ++t) {
      const auto law = laws_[t].of(action.size);
      const Count origin =
          cover(stages + 1, observations + action.size, cell + law->first, cell + law->end());
      double cost = costs.observation * action.size + costs.stage;
      double error = 0;
      for (Count k = law->first; k < law->end(); ++k) {
        const Item*& next = row[cell + k - origin];
        if (next == nullptr) next = &at(stages + 1, observations + action.size, cell + k);
        cost += (*law)[k] * (*next)[t];
        if (t < count_) error += (*law)[k] * (*next)[laws_.size() + t];
      }
      total[t] = cost;
      if (t < count_) total[laws_.size() + t] = error;
      work_ += law->size() + 20;
    }
    return total;
  }

 private:
  struct Row {
    Count first = 0;
    std::vector<const Item*> cells;
  };

  /// Makes room in a row, and returns its first cell.
  Count cover(Count stages, Count observations, Count from, Count to) {
    Row& row = rows_[{counts_stages_ ? stages : 0, observations}];
    if (row.cells.empty()) row.first = from;
    if (from < row.first)
      row.cells.insert(row.cells.begin(), std::exchange(row.first, from) - from, nullptr);
    row.cells.resize(std::max<Count>(std::ssize(row.cells), to - row.first));
    return row.first;
  }

  const Item& at(Count stages, Count observations, Count cell) {
    work_ += 20;
    const Action action = policy_.decide(state(stages, observations, cell));
    if (action.stops()) return stops_[action.decision];
    // Whatever is chosen on the strength of this cut is evaluated in full afterwards.
    if (observations > horizon_) return stops_[0];
    Item item = after(action, stages, observations, cell);
    return known_.emplace_back(std::move(item));
  }

  const Judge& judge_;
  const TestPolicy& policy_;
  Axis axis_;
  std::vector<CombLaw>& laws_;
  double& work_;
  std::size_t count_;
  bool counts_stages_;
  Count horizon_;
  std::vector<double> likelihoods_;
  std::vector<Item> stops_;
  std::deque<Item> known_;
  std::map<std::pair<Count, Count>, Row> rows_;
};

/// What may follow each outcome of a first stage.
struct Menu {
  Count first_cell = 0;
  std::vector<std::vector<Action>> actions;
  std::vector<std::vector<Item>> items;  ///< The sampling cost, then the errors.
};

/// Stopping, the Bayes test's choice, and other sizes around `usual`.
std::vector<Action> alternatives(const Action& own, const Action& stop, Count usual,
                                 const SizeRange& range) {
  std::vector<Action> actions{own};
  if (!own.stops()) actions.push_back(stop);
  const Count first = std::max(range.smallest, usual - most_sizes / 2 * range.step);
  const Count last =
      std::min({range.largest, first + most_sizes * range.step, 3 * usual + 10 * range.step});
  for (Count size = first; size <= last; size += range.step) {
    if (size != own.size) actions.push_back(Action::take(size));
  }
  return actions;
}

}  // namespace

SecondStageSearch::SecondStageSearch(const Judge& judge, const Limits& limits,
                                     std::vector<double> prices)
    : judge_(judge), limits_(limits), prices_(std::move(prices)), truths_(judge.problem(), {}) {
  for (const Parameters& truth : truths_.parameters)
    laws_.emplace_back(*judge.walk(), truth, judge.walk()->negligible(1e-12));
}

bool SecondStageSearch::is_spent() const {
  return work_ > most_work || judge_.typical_observations() > most_observations;
}

std::shared_ptr<const TestPolicy> SecondStageSearch::cheaper_than(double cost,
                                                                  const Solution& solution,
                                                                  const BayesDecision& decision) {
  const Problem& problem = judge_.problem();
  if (solution.table->row_spacing > limits_.multiple_of) return nullptr;
  const TablePolicy bayes(solution.first_stage, solution.table);
  Prospects prospects(judge_, bayes, laws_, work_);
  const std::size_t count = problem.hypotheses.size();

  const auto menu_for = [&](Count first_stage) {
    Weights likeliest;
    std::vector<Weights> masses;
    for (CombLaw& law : laws_)
      likeliest.cover(masses.emplace_back(*law.of(first_stage)).first, law.of(first_stage)->end());
    for (Weights& mass : masses) {
      mass.cover(likeliest.first, likeliest.end());
      std::ranges::transform(likeliest.values, mass.values, likeliest.values.begin(),
                             std::ranges::max);
    }
    const auto own = [&](Count cell) {
      return bayes.decide(prospects.state(1, first_stage, cell));
    };
    Menu menu{likeliest.first, {}, {}};
    for (Count cell = likeliest.first; cell < likeliest.end(); ++cell) {
      Count usual = 0;
      for (const Count near : {0, -1, 1, -2, 2}) usual = usual > 0 ? usual : own(cell + near).size;
      const Action stop = decision.decide(prospects.state(1, first_stage, cell).log_likelihoods);
      const auto& actions = menu.actions.emplace_back(
          usual == 0 || likeliest[cell] < rare
              ? std::vector{own(cell)}
              : alternatives(
                    own(cell), stop, usual,
                    {limits_.smallest(), limits_.largest(first_stage), limits_.multiple_of}));
      auto& items = menu.items.emplace_back();
      for (const Action& action : actions) {
        const Item rest = prospects.after(action, 1, first_stage, cell);
        Item& item = items.emplace_back(1 + count);
        for (std::size_t t = 0; t < masses.size(); ++t)
          item[0] += truths_.sampling_weights[t] * masses[t][cell] * rest[t];
        for (std::size_t i = 0; i < count; ++i)
          item[1 + i] = masses[i][cell] * rest[masses.size() + i];
      }
    }
    return menu;
  };

  std::vector<double> budgets;
  for (const Hypothesis& hypothesis : problem.hypotheses)
    budgets.push_back(*hypothesis.error_target * (1 - 1e-7));
  std::shared_ptr<const TestPolicy> best;
  const double share = work_ + most_work / 4;
  for (Count turn = 0; turn <= 20 && work_ < share; ++turn) {
    const Count first_stage =
        solution.first_stage + (turn % 2 == 0 ? turn / 2 : -turn / 2 - 1) * limits_.multiple_of;
    if (first_stage < limits_.smallest() || first_stage > limits_.largest()) continue;
    const Menu menu = menu_for(first_stage);
    const double paid = problem.costs.observation * first_stage + problem.costs.stage;
    const auto packing = pack(menu.items, budgets, prices_, cost * (1 - 1e-6) - paid);
    if (!packing) continue;
    cost = paid + packing->cost;
    const Axis axis = Axis::comb_of(*judge_.walk());
    Schedule second(menu.actions[0][packing->choices[0]]);
    for (Count i = 1; i < std::ssize(menu.actions); ++i) {
      second.append(axis.position(menu.first_cell + i, first_stage) - axis.step / 2,
                    menu.actions[i][packing->choices[i]]);
    }
    best = std::make_shared<TablePolicy>(first_stage, solution.table, std::move(second));
  }
  return best;
}

}  // namespace multistage
