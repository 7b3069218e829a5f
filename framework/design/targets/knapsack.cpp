#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include <multistage/core/count.hpp>
#include <multistage/design/targets/knapsack.hpp>

namespace multistage {
namespace {

constexpr std::size_t beam_width = 150;

/// A number for each price list.
using Priced = std::vector<double>;

std::vector<std::vector<double>> price_lists(std::span<const double> prices) {
  const std::vector<double> centre(prices.begin(), prices.end());
  std::vector<std::vector<double>> lists{centre};
  for (const double factor : {1.1, 0.9, 1.35, 0.7, 2.5, 0.3, 30.0, 0.0}) {
    for (std::size_t only = 0; only <= centre.size(); ++only) {
      std::vector<double>& list = lists.emplace_back(centre);
      for (std::size_t i = 0; i < list.size(); ++i)
        list[i] *= only == i || only == list.size() ? factor : 1;
    }
  }
  return lists;
}

struct Option {
  std::size_t index = 0;
  Priced regret;  ///< Against the best of its group at the same prices.
};

struct Partial {
  Priced bounds;  ///< On the cost of any way to finish within the budgets.
  std::vector<std::size_t> choices;
};

/// The greatest of the sums, or anything from `ceiling` up if that is.
double bound_of(const Priced& bounds, const Priced& regret, double ceiling) {
  double greatest = -infinity;
  for (std::size_t p = 0; p < bounds.size() && greatest < ceiling; ++p)
    greatest = std::max(greatest, bounds[p] + regret[p]);
  return greatest;
}

std::vector<Partial> extend(const std::vector<Partial>& beam, std::size_t group,
                            const std::vector<Option>& options, double ceiling) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> ranked;
  const auto keep_best = [&] {
    if (ranked.size() <= beam_width) return;
    std::nth_element(ranked.begin(), ranked.begin() + beam_width, ranked.end());
    ceiling = std::get<0>(ranked[beam_width]);
    ranked.resize(beam_width);
  };
  for (std::size_t b = 0; b < beam.size(); ++b) {
    for (std::size_t o = 0; o < options.size(); ++o) {
      const double bound = bound_of(beam[b].bounds, options[o].regret, ceiling);
      if (bound < ceiling) ranked.emplace_back(bound, b, o);
    }
    if (ranked.size() > 2 * beam_width) keep_best();
  }
  keep_best();
  std::ranges::sort(ranked);
  std::vector<Partial> next;
  for (const auto& [bound, b, o] : ranked) {
    Partial& partial = next.emplace_back(beam[b]);
    partial.choices[group] = options[o].index;
    for (std::size_t p = 0; p < partial.bounds.size(); ++p)
      partial.bounds[p] += options[o].regret[p];
  }
  return next;
}

}  // namespace

std::optional<Packing> pack(const std::vector<std::vector<Item>>& groups,
                            std::span<const double> budgets, std::span<const double> prices,
                            double ceiling) {
  const auto lists = price_lists(prices);
  Partial root{Priced(lists.size()), std::vector<std::size_t>(groups.size())};
  std::vector<std::vector<Option>> options(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (std::size_t i = 0; i < groups[g].size(); ++i)
      options[g].push_back({i, Priced(lists.size())});
  }
  for (std::size_t p = 0; p < lists.size(); ++p) {
    root.bounds[p] = -std::inner_product(budgets.begin(), budgets.end(), lists[p].begin(), 0.0);
    for (std::size_t g = 0; g < groups.size(); ++g) {
      double least = infinity;
      for (Option& option : options[g]) {
        const Item& item = groups[g][option.index];
        option.regret[p] =
            std::inner_product(item.begin() + 1, item.end(), lists[p].begin(), item[0]);
        least = std::min(least, option.regret[p]);
      }
      for (Option& option : options[g]) option.regret[p] -= least;
      root.bounds[p] += least;
    }
    if (root.bounds[p] >= ceiling) return std::nullopt;
  }

  // The groups that matter most go first, and leave the others to fill what room remains.
  std::vector<double> stakes(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (const Option& option : options[g]) stakes[g] = std::max(stakes[g], option.regret[0]);
    std::erase_if(options[g], [&](const Option& option) {
      return bound_of(root.bounds, option.regret, ceiling) >= ceiling;
    });
  }
  std::vector<std::size_t> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t g) { return stakes[g]; });
  std::vector<Partial> beam{root};
  for (const std::size_t g : order) beam = extend(beam, g, options[g], ceiling);

  std::optional<Packing> best;
  for (const Partial& partial : beam) {
    Item total(budgets.size() + 1);
    for (std::size_t g = 0; g < groups.size(); ++g)
      std::ranges::transform(total, groups[g][partial.choices[g]], total.begin(), std::plus());
    if (total[0] >= ceiling ||
        !std::equal(total.begin() + 1, total.end(), budgets.begin(), std::less_equal()))
      continue;
    best = {partial.choices, ceiling = total[0]};
  }
  return best;
}

}  // namespace multistage
