#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>

#include <multistage/core/detail/parallel.hpp>
#include <multistage/design/detail/policy_iteration/grid.hpp>
#include <multistage/design/detail/policy_iteration/risks.hpp>
#include <multistage/design/detail/policy_iteration/solver.hpp>

namespace multistage {
namespace {

using Kernels = SharedSizeCache<TransitionKernel>;

/// More data can leave a crossing worse off if they may be negative, though only slowly. Its search
/// therefore passes over no more than this share of a size at once.
constexpr double longest_skip_of_crossing = 1.0 / 16;
/// Policy iteration from a mere guess begins with this slack, at which searches are quick, and
/// divides it by `slack_divisor` in each round. Risks are solved for that much more closely too.
constexpr double first_slack = 0.02;
constexpr double slack_divisor = 8;
/// After so many rounds the slack that is wanted grows by this factor in each, so that iteration
/// ends. The bound uses the slack that was reached.
constexpr int patient_rounds = 40;
constexpr double slack_growth = 1.5;
/// The tails that are left out of a stage's law change a risk by these shares of the slack at most.
/// With no limit on stages, no risk ahead is much greater than the present one; under a limit it
/// can be as great as a penalty, which Walk::negligible allows for.
constexpr double tail_share_if_limited = 1e-3;
constexpr double tail_share_if_free = 1e-5;

class PolicyIteration final : public Solver {
 public:
  PolicyIteration(const CandidateEvaluator& evaluator, const Limits& limits)
      : evaluator_(evaluator),
        limits_(limits),
        grids_(evaluator, limits),
        longest_skip_(evaluator.problem().goal == Goal::cross && depth_of_crossing(evaluator) > 0
                          ? longest_skip_of_crossing
                          : 1) {}

  Solution solve(std::span<const double> losses, const Accuracy& accuracy) override {
    const PositionGrid grid = grids_.for_accuracy(accuracy);
    if (evaluator_.problem().goal == Goal::cross && !grid.exact)
      return solve_crossing(grid, losses);
    if (!start_ && !limits_.max_stages && !grid.exact &&
        accuracy.tolerance < coarse_tolerance / slack_divisor) {
      solve_on(grids_.for_accuracy({coarse_tolerance, accuracy.work}), losses);
    }
    return solve_on(grid, losses);
  }

 private:
  /// Splitting proves nothing of a crossing, so the only bound that is proven is Wald's.
  Solution solve_crossing(const PositionGrid& grid, std::span<const double> losses) {
    PositionGrid coarse = grid;
    coarse.spacing = grids_.fitted(2 * grid.spacing).spacing;
    const Solution rough = solve_on(coarse, losses);
    Solution solution = solve_on(grid, losses);
    const Problem& problem = evaluator_.problem();
    const double wald = problem.costs.observation * problem.boundary / evaluator_.information(0) +
                        problem.costs.stage;
    solution.start = [wald, on_coarse = rough.start, on_fine = solution.start](auto& sizes) {
      Start start = on_fine(sizes);
      start.estimated_bound = bound_from_grids(start.lower_bound, on_coarse(sizes).lower_bound);
      start.lower_bound = wald;
      return start;
    };
    return solution;
  }

  Solution solve_on(const PositionGrid& grid, std::span<const double> losses) {
    const Costs& costs = evaluator_.problem().costs;
    sizes_ = grid.sizes;
    work_ = 0;
    const auto process = std::make_shared<DecisionProcess>(
        evaluator_, losses, costs.of(limits_.smallest()), grid.spacing, grid.tail_margin);
    choose_kernels(grid);
    auto table = std::make_shared<TablePolicy::Table>(TablePolicy::Table{limits_});
    double slack = grid.slack;
    if (limits_.max_stages) {
      table->schedules.push_back(process->schedule(!grid.exact));
      for (bool improved = true; improved && std::ssize(table->schedules) < *limits_.max_stages;) {
        improved = improve(*process, slack);
        table->schedules.push_back(process->schedule(!grid.exact));
      }
    } else {
      slack = iterate(*process, losses, slack);
      table->schedules.push_back(*(start_ = process->schedule(!grid.exact)));
    }
    process->find_stages();
    return {.table = std::move(table),
            .start =
                [=, this, kernels = kernels_](const SizeRange& wanted) {
                  return best_start(*process, *kernels, grid.sizes, wanted, slack);
                },
            .can_refine = !grid.is_work_limited,
            .work = static_cast<double>(work_)};
  }

  void choose_kernels(const PositionGrid& grid) {
    const double cutoff = limits_.max_stages
                              ? evaluator_.walk()->negligible(tail_share_if_limited * grid.slack)
                              : tail_share_if_free * grid.slack;
    auto& [known_cutoff, known] = known_kernels_[grid.spacing];
    if (!known || cutoff < known_cutoff / 4) {
      const Grid laws{grid.spacing, cutoff, std::llround(typical_stage(evaluator_, limits_))};
      known = std::make_shared<Kernels>(
          [this, laws] { return TransitionKernel::builder(*evaluator_.walk(), laws); });
      known_cutoff = cutoff;
    }
    kernels_ = known;
  }

  /// `thinned` are the sizes that later stages were chosen from.
  Start best_start(const DecisionProcess& process, Kernels& kernels, const SizeRange& thinned,
                   const SizeRange& wanted, double slack) {
    const Costs& costs = evaluator_.problem().costs;
    SizeRange sizes = wanted;
    if (!limits_.first_stage) {
      sizes.largest = std::min(sizes.largest, useful_sizes(limits_, costs).largest);
      if (sizes.largest < sizes.smallest) return {.lower_bound = infinity};
    }
    // A narrow range is searched whole, and a wide one rounded up as the later stages are.
    constexpr Count few_steps = 8;
    const bool is_whole = wanted.smallest <= limits_.smallest() && wanted.count() > 1;
    if (is_whole || sizes.largest - sizes.smallest > few_steps * thinned.step) {
      sizes = {round_up(sizes.smallest, thinned.step),
               std::min(round_up(sizes.largest, thinned.step), thinned.largest), thinned.step};
    }
    Choices first{.weight = {process.weight(0)},
                  .risk = {infinity},
                  .size = {std::llround(evaluator_.typical_observations() / 2)}};
    search(process, kernels, sizes, 0, slack, first);
    return {.size = std::min(first.size[0], wanted.largest),
            .risk = process.bound_from(first.risk[0]),
            .lower_bound = process.bound_from(first.risk[0] / (1 + slack)) -
                           costs.observation * (thinned.step - limits_.multiple_of)};
  }

  /// Returns the slack that it reached: `wanted`, unless it is slow to settle.
  double iterate(DecisionProcess& process, std::span<const double> losses, double wanted) {
    double slack = start_ ? wanted : std::max(wanted, first_slack);
    for (Count node = process.first(); node < process.end(); ++node) {
      const double at = process.position(node);
      process.size(node) = start_ ? start_->at(at).size : guess(at, losses);
      if (std::isinf(process.stop(node)))
        process.size(node) = std::max(process.size(node), sizes_.smallest);
      if (process.size(node) > 0) process.risk(node) = 0;
    }

    for (int round = 1;; ++round) {
      work_ += static_cast<Count>(settle_risks(process, *kernels_, slack / slack_divisor));
      if (!improve(process, slack) && slack <= wanted) return slack;
      if (round > patient_rounds) wanted *= slack_growth;
      slack = std::max(wanted, slack / slack_divisor);
    }
  }

  /// One stage to the nearer of Wald's boundaries.
  Count guess(double position, std::span<const double> losses) const {
    const Problem& problem = evaluator_.problem();
    const auto time_to = [&](std::size_t leader, double lead) {
      const double per_nat =
          problem.costs.observation / evaluator_.information(leader) + problem.costs.stage;
      return (std::log(2 * losses[1 - leader]) - std::log(per_nat) - lead) /
             evaluator_.information(leader);
    };
    double time = problem.goal == Goal::cross
                      ? (problem.boundary - position) / evaluator_.information(0)
                      : time_to(0, -position);
    if (problem.goal == Goal::decide) time = std::min(time, time_to(1, position));
    if (time <= 0) return 0;
    const double steps = std::clamp<double>(time, sizes_.smallest, sizes_.largest) / sizes_.step;
    // Three binary digits are enough, and need few kernels.
    const double unit = std::max(1.0, std::exp2(std::floor(std::log2(steps)) - 2));
    return std::max(sizes_.smallest,
                    static_cast<Count>(std::floor(steps / unit) * unit) * sizes_.step);
  }

  bool search(const DecisionProcess& process, Kernels& kernels, const SizeRange& sizes, Count start,
              double slack, Choices& choices) {
    Count work = 0;
    const auto continuation = [&](Count size, Lanes& left) {
      const auto kernel = kernels.of(size);
      const TransitionKernel::Part part = process.part(*kernel, start);
      process.risks_after(part, start, left);
      work += work_of_continuation(std::ssize(part.weights));
    };
    const bool improved =
        search_sizes(sizes, process.costs(), slack, continuation, choices, longest_skip_);
    work_ += work;
    return improved;
  }

  /// Makes the best choice at every node, given the present risks. Returns whether any of them
  /// beat its risk by more than the slack.
  bool improve(DecisionProcess& process, double slack) {
    process.find_stages();
    const Count first_block = block_of(process.first());
    std::vector<Choices> blocks(block_of(process.end() - 1) + 1 - first_block);
    const auto for_each_node = [&](std::size_t block, const auto& visit) {
      const Count start = (first_block + static_cast<Count>(block)) * block_width;
      const Count end = std::min(process.end(), start + block_width);
      for (Count node = std::max(process.first(), start); node < end; ++node)
        visit(node, node - start);
      return start;
    };
    std::atomic<bool> improved = false;
    parallel_for(blocks.size(), [&](std::size_t block) {
      Choices& choices = blocks[block];
      const Count start = for_each_node(block, [&](Count node, Count lane) {
        const bool stops = process.stop(node) <= process.risk(node);
        if (process.stop(node) * (1 + slack) < process.risk(node)) improved = true;
        choices.weight[lane] = process.weight(node);
        choices.risk[lane] = stops ? process.stop(node) : process.risk(node);
        choices.size[lane] = stops ? 0 : process.size(node);
      });
      if (search(process, *kernels_, sizes_, start, slack, choices)) improved = true;
    });
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      for_each_node(block, [&](Count node, Count lane) {
        process.risk(node) = blocks[block].risk[lane];
        process.size(node) = blocks[block].size[lane];
      });
    }
    return improved;
  }

  const CandidateEvaluator& evaluator_;
  Limits limits_;
  SizeRange sizes_;
  PositionGrids grids_;
  double longest_skip_;
  /// For each spacing, with the cutoff that they were made for.
  std::map<double, std::pair<double, std::shared_ptr<Kernels>>> known_kernels_;
  std::shared_ptr<Kernels> kernels_;
  std::atomic<Count> work_ = 0;
  std::optional<Schedule> start_;  ///< The last solution.
};

}  // namespace

std::unique_ptr<Solver> make_policy_iteration(const CandidateEvaluator& evaluator,
                                              const Limits& limits) {
  return std::make_unique<PolicyIteration>(evaluator, limits);
}

}  // namespace multistage
