#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>

#include <tbb/parallel_for.h>

#include <multistage/design/chain/grid.hpp>
#include <multistage/design/chain/risks.hpp>

namespace multistage {
namespace {

using Kernels = SizeCache<ChainKernel>;

/// Policy iteration, or value iteration where the stages are limited.
///
/// Both end with risks that no choice improves on when stages are dearer by the slack. Divided by
/// 1 + slack they are thus below the optimum on the grid, and that is below the true one, because
/// the split kernel is a more informative experiment.
class ChainSolver final : public Solver {
 public:
  ChainSolver(const Judge& judge, const Limits& limits)
      : judge_(judge),
        limits_(limits),
        grids_(judge, limits),
        // More data can leave a crossing worse off if they may be negative, though only slowly.
        longest_leap_(judge.problem().goal == Goal::cross && depth_of_crossing(judge) > 0 ? 1.0 / 16
                                                                                          : 1) {}

  Solution solve(std::span<const double> losses, const Accuracy& accuracy) override {
    const ChainGrid grid = grids_.for_accuracy(accuracy);
    if (judge_.problem().goal == Goal::cross && !grid.exact) return solve_crossing(grid, losses);
    if (!start_ && !limits_.max_stages && !grid.exact &&
        accuracy.tolerance < coarse_tolerance / 8) {
      solve_on(grids_.for_accuracy({coarse_tolerance, accuracy.work}), losses);
    }
    return solve_on(grid, losses);
  }

 private:
  /// Splitting proves nothing of a crossing, so the only bound that is proven is Wald's.
  Solution solve_crossing(const ChainGrid& grid, std::span<const double> losses) {
    ChainGrid coarse = grid;
    coarse.spacing = grids_.fitted(2 * grid.spacing).spacing;
    const Solution rough = solve_on(coarse, losses);
    Solution solution = solve_on(grid, losses);
    const Problem& problem = judge_.problem();
    const double wald =
        problem.costs.observation * problem.boundary / judge_.pace(0) + problem.costs.stage;
    solution.start = [wald, on_coarse = rough.start, on_fine = solution.start](auto& sizes) {
      Start start = on_fine(sizes);
      start.estimated_bound = bound_from_grids(start.lower_bound, on_coarse(sizes).lower_bound);
      start.lower_bound = wald;
      return start;
    };
    return solution;
  }

  Solution solve_on(const ChainGrid& grid, std::span<const double> losses) {
    const Costs& costs = judge_.problem().costs;
    sizes_ = grid.sizes;
    work_ = 0;
    const auto chain = std::make_shared<Chain>(judge_, losses,
                                               costs.observation * limits_.smallest() + costs.stage,
                                               grid.spacing, grid.remote);
    choose_kernels(grid);
    auto table = std::make_shared<TablePolicy::Table>(TablePolicy::Table{limits_});
    double slack = grid.slack;
    if (limits_.max_stages) {
      table->schedules.push_back(chain->schedule(!grid.exact));
      for (bool improved = true; improved && std::ssize(table->schedules) < *limits_.max_stages;) {
        improved = improve(*chain, slack);
        table->schedules.push_back(chain->schedule(!grid.exact));
      }
    } else {
      slack = iterate(*chain, losses, slack);
      table->schedules.push_back(*(start_ = chain->schedule(!grid.exact)));
    }
    chain->find_stages();
    return {.table = std::move(table),
            .start =
                [=, this, kernels = kernels_](const SizeRange& wanted) {
                  return best_start(*chain, *kernels, grid.sizes, wanted, slack);
                },
            .can_refine = !grid.held_back,
            .work = static_cast<double>(work_)};
  }

  void choose_kernels(const ChainGrid& grid) {
    // With no limit on stages, no risk ahead is much greater than the present one.
    const double cutoff =
        limits_.max_stages ? judge_.walk()->negligible(1e-3 * grid.slack) : 1e-5 * grid.slack;
    auto& [known_cutoff, known] = known_kernels_[grid.spacing];
    if (!known || cutoff < known_cutoff / 4) {
      const Grid laws{grid.spacing, cutoff, std::llround(typical_stage(judge_, limits_))};
      known = std::make_shared<Kernels>(
          [this, laws] { return ChainKernel::builder(*judge_.walk(), laws); });
      known_cutoff = cutoff;
    }
    kernels_ = known;
  }

  /// `thinned` are the sizes that later stages were chosen from.
  Start best_start(const Chain& chain, Kernels& kernels, const SizeRange& thinned,
                   const SizeRange& wanted, double slack) {
    const Costs& costs = judge_.problem().costs;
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
    Choices first{.weight = {chain.weight(0)},
                  .risk = {infinity},
                  .size = {std::llround(judge_.typical_observations() / 2)}};
    search(chain, kernels, sizes, 0, slack, first);
    return {.size = std::min(first.size[0], wanted.largest),
            .risk = chain.bound_from(first.risk[0]),
            .lower_bound = chain.bound_from(first.risk[0] / (1 + slack)) -
                           costs.observation * (thinned.step - limits_.multiple_of)};
  }

  /// Returns the slack that it reached: `wanted`, unless it is slow to settle.
  double iterate(Chain& chain, std::span<const double> losses, double wanted) {
    double slack = start_ ? wanted : std::max(wanted, 0.02);
    for (Count node = chain.first(); node < chain.end(); ++node) {
      const double at = chain.position(node);
      chain.size(node) = start_ ? start_->at(at).size : guess(at, losses);
      if (std::isinf(chain.stop(node)))
        chain.size(node) = std::max(chain.size(node), sizes_.smallest);
      if (chain.size(node) > 0) chain.risk(node) = 0;
    }
    constexpr int patience = 40;
    for (int round = 1;; ++round) {
      work_ += static_cast<Count>(settle_risks(chain, *kernels_, slack / 8));
      if (!improve(chain, slack) && slack <= wanted) return slack;
      if (round > patience) wanted *= 1.5;
      slack = std::max(wanted, slack / 8);
    }
  }

  /// One stage to the nearer of Wald's boundaries.
  Count guess(double position, std::span<const double> losses) const {
    const Problem& problem = judge_.problem();
    const auto time_to = [&](std::size_t leader, double lead) {
      const double per_nat = problem.costs.observation / judge_.pace(leader) + problem.costs.stage;
      return (std::log(2 * losses[1 - leader]) - std::log(per_nat) - lead) / judge_.pace(leader);
    };
    double time = problem.goal == Goal::cross ? (problem.boundary - position) / judge_.pace(0)
                                              : time_to(0, -position);
    if (problem.goal == Goal::decide) time = std::min(time, time_to(1, position));
    if (time <= 0) return 0;
    const double steps = std::clamp<double>(time, sizes_.smallest, sizes_.largest) / sizes_.step;
    // Three binary digits are enough, and need few kernels.
    const double unit = std::max(1.0, std::exp2(std::floor(std::log2(steps)) - 2));
    return std::max(sizes_.smallest,
                    static_cast<Count>(std::floor(steps / unit) * unit) * sizes_.step);
  }

  bool search(const Chain& chain, Kernels& kernels, const SizeRange& sizes, Count start,
              double slack, Choices& choices) {
    Count work = 0;
    const auto outlook = [&](Count size, Lanes& left) {
      const auto kernel = kernels.of(size);
      const ChainKernel::Part part = chain.part(*kernel, start);
      chain.risks_after(part, start, left);
      work += work_of_outlook(std::ssize(part.weights));
    };
    const bool improved =
        search_sizes(sizes, chain.costs(), slack, outlook, choices, longest_leap_);
    work_ += work;
    return improved;
  }

  /// Makes the best choice at every node, given the present risks. Returns whether any of them
  /// beat its risk by more than the slack.
  bool improve(Chain& chain, double slack) {
    chain.find_stages();
    const Count first_block = block_of(chain.first());
    std::vector<Choices> blocks(block_of(chain.end() - 1) + 1 - first_block);
    const auto for_each_node = [&](std::size_t block, const auto& visit) {
      const Count start = (first_block + static_cast<Count>(block)) * block_width;
      const Count end = std::min(chain.end(), start + block_width);
      for (Count node = std::max(chain.first(), start); node < end; ++node)
        visit(node, node - start);
      return start;
    };
    std::atomic<bool> improved = false;
    tbb::parallel_for(std::size_t{0}, blocks.size(), [&](std::size_t block) {
      Choices& choices = blocks[block];
      const Count start = for_each_node(block, [&](Count node, Count lane) {
        const bool stops = chain.stop(node) <= chain.risk(node);
        if (chain.stop(node) * (1 + slack) < chain.risk(node)) improved = true;
        choices.weight[lane] = chain.weight(node);
        choices.risk[lane] = stops ? chain.stop(node) : chain.risk(node);
        choices.size[lane] = stops ? 0 : chain.size(node);
      });
      if (search(chain, *kernels_, sizes_, start, slack, choices)) improved = true;
    });
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      for_each_node(block, [&](Count node, Count lane) {
        chain.risk(node) = blocks[block].risk[lane];
        chain.size(node) = blocks[block].size[lane];
      });
    }
    return improved;
  }

  const Judge& judge_;
  Limits limits_;
  SizeRange sizes_;
  ChainGrids grids_;
  double longest_leap_;
  /// For each spacing, with the cutoff that they were made for.
  std::map<double, std::pair<double, std::shared_ptr<Kernels>>> known_kernels_;
  std::shared_ptr<Kernels> kernels_;
  std::atomic<Count> work_ = 0;
  std::optional<Schedule> start_;  ///< The last solution.
};

}  // namespace

std::unique_ptr<Solver> make_chain_solver(const Judge& judge, const Limits& limits) {
  return std::make_unique<ChainSolver>(judge, limits);
}

}  // namespace multistage
