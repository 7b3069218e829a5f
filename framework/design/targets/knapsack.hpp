#pragma once

#include <optional>
#include <span>
#include <vector>

namespace multistage {

/// A cost, and then what is used of each budget.
using Item = std::vector<double>;

struct Packing {
  std::vector<std::size_t> choices;  ///< One item from each group.
  double cost = 0;
};

/// The cheapest choice found of one item from each group that keeps within the budgets and costs
/// less than `ceiling`: a beam search, ranked and pruned by Lagrangian bounds at prices around
/// `prices`. It is exhaustive wherever the bounds leave few choices open.
std::optional<Packing> pack(const std::vector<std::vector<Item>>& groups,
                            std::span<const double> budgets, std::span<const double> prices,
                            double ceiling);

}  // namespace multistage
