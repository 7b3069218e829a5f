#pragma once

#include <optional>
#include <span>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage {

/// A cost, and then what is used of each budget.
using Item = std::vector<double>;
using Groups = std::vector<std::vector<Item>>;
/// An index into each group.
using Choice = std::vector<std::size_t>;

/// A multiple-choice knapsack: one item is to be taken from each group, at the least cost that
/// keeps within the budgets.
///
/// It is solved by branch and bound, a group at a time, with Lagrangian bounds at prices around the
/// given ones. Partial choices that use nearly the same amounts are merged, and if too many are
/// still open, those with the least bounds go on. Exchanges of items then polish the result.
class Knapsack {
 public:
  /// `scale` is the order of the whole cost, of which the items' costs may be small changes.
  Knapsack(const Groups& groups, std::vector<double> budgets, std::vector<double> prices,
           double scale);

  /// The cheapest choice found that keeps within the budgets and costs less than `ceiling`.
  std::optional<Choice> cheapest(double ceiling, std::size_t beam_width);
  /// The best choices, with their bounds, where later choices will use `later[i]` of budget i, and
  /// can use less or more in inverse proportion to its price. So they may be a little over a
  /// budget.
  std::vector<std::pair<double, Choice>> most_promising(const std::vector<double>& later,
                                                        double ceiling, std::size_t beam_width);

  /// By the last of those two searches, about the least that any choice can cost: the least bound
  /// of those that it set aside or ended with, less an allowance for merging.
  double least_cost() const { return least_cost_; }
  /// The same, for the choices that it did not give.
  double set_aside() const { return set_aside_; }
  /// See Accuracy.
  double work() const { return work_; }

 private:
  /// A number for each list of prices.
  using Priced = std::vector<double>;
  /// A partial choice: its bound, the one that it extends, and the item that it adds.
  struct Link {
    double bound;
    std::size_t from;
    std::size_t item;
  };
  /// Partial choices, one after another.
  struct Beam {
    std::vector<double> bounds;  ///< At each list of prices.
    std::vector<double> uses;    ///< Of each budget.
  };

  /// Searches below ever higher ceilings, so that it merges no more than it has to, until `accept`
  /// takes what the beam ends with. `root` are the bounds before any choice.
  template <class Accept>
  void widen(const Priced& root, double ceiling, std::size_t beam_width, const Accept& accept);
  /// The choices that the beam ends with, and their bounds, best first.
  std::vector<std::pair<double, Choice>> search(const Priced& root, double ceiling,
                                                std::size_t beam_width);
  /// Best first. Of those whose uses differ by less than `grain`, at the prices, only the best.
  std::vector<Link> extend(const Beam& beam, std::size_t group, std::span<const std::size_t> items,
                           double ceiling, double grain, std::size_t most);

  const Groups& groups_;
  std::vector<double> budgets_;
  std::vector<double> prices_;
  double scale_;
  std::vector<std::vector<double>> price_lists_;
  /// Of each item, over the best of its group at the same prices.
  std::vector<std::vector<Priced>> regrets_;
  Priced bounds_;
  double least_cost_ = 0;
  double set_aside_ = 0;
  double work_ = 0;
};

}  // namespace multistage
