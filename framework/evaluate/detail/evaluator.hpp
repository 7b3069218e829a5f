#pragma once

#include <array>
#include <map>
#include <tuple>

#include <multistage/evaluate/detail/figures.hpp>

namespace multistage {

/// `evaluate` for many policies on one walk, reusing the laws. One caller at a time.
class Evaluator {
 public:
  enum class Effort {
    brief,            ///< As rough, and on a grid unless the exact figures come as quickly.
    brief_but_sharp,  ///< The same, on a grid that shows heavy atoms if that too is quick.
    rough,            ///< For a search: on a grid, good to about 1e-4.
    full,
  };

  explicit Evaluator(const Walk& walk) : walk_(walk) {}

  std::optional<Performance> operator()(const TestPolicy& policy, const Questions& questions = {},
                                        Effort effort = Effort::full);

  /// Spent so far, in multiplications.
  double work() const { return work_; }

 private:
  struct Task {
    const TestPolicy& policy;
    TrueDistributions truths;
    Count first_stage;
    bool distributions;
    bool is_brief;
  };

  std::optional<Performance> exactly(const Task& task, Effort effort, bool has_grids);
  std::optional<Performance> on_grids(const Task& task, Effort effort);
  bool wants_finer_grid(const Task& task, Effort effort, const Passes& passes) const;
  /// Adds what atoms beside the policy's edges could do. Returns whether that was found.
  bool shift_edges(const Task& task, const std::vector<Axis>& axes, Passes& passes);
  double coarsest_spacing(const Task& task);
  /// The cheapest pass that the policy allows on this axis.
  Pass leanest_pass(const Task& task, const Axis& axis) const;
  /// Under the first `count` truths.
  std::optional<Flows> run(const Task& task, const Axis& axis, const Pass& pass, std::size_t count,
                           double stretch = 1);
  /// `axes` and `passes` are those of the main evaluation, coarsest first.
  void add_distributions(const Task& task, const std::vector<Axis>& axes, const Passes& passes,
                         Performance& performance);

  const Walk& walk_;
  std::map<std::tuple<Parameters, Axis::Kind, double, int>, std::optional<Transitions>> moves_;
  // What a brief evaluation has found, and later ones heed.
  std::array<bool, 2> exact_is_slow_{};  ///< For a brief evaluation, and after that for any.
  double max_brief_work_ = 0;            ///< Of one pass on a grid, had that not been made coarser.
  double work_ = 0;
};

}  // namespace multistage
