#pragma once

#include <map>
#include <tuple>

#include <multistage/evaluate/figures.hpp>

namespace multistage {

/// `evaluate` for many policies on one walk, reusing the laws. One caller at a time.
class Evaluator {
 public:
  enum class Effort {
    rough,  ///< For a search: on a grid, good to about 1e-4.
    full,
  };

  explicit Evaluator(const Walk& walk) : walk_(walk) {}

  std::optional<Performance> operator()(const TestPolicy& policy, const Questions& questions = {},
                                        Effort effort = Effort::full);

 private:
  struct Task {
    const TestPolicy& policy;
    Truths truths;
    Count first_stage;
    bool distributions;
  };

  std::optional<Performance> exactly(const Task& task, Effort effort, bool has_grids);
  std::optional<Performance> on_grids(const Task& task, Effort effort);
  /// Of one step, under the hypothesis where it is least.
  double step_sd();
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
  std::map<std::tuple<Parameters, Axis::Kind, double>, std::optional<Moves>> moves_;
  std::optional<double> step_sd_;
};

}  // namespace multistage
