#include <algorithm>
#include <bit>
#include <cmath>

#include <multistage/core/context.hpp>
#include <multistage/design/detail/size_search.hpp>

namespace multistage {
namespace {

/// Multiples of a step, counted in steps.
struct EvenSizes {
  Count step;
  Count least;
  Count most;
  Costs costs;

  double price(Count steps) const { return costs.of(steps * step); }
  double most_for(double budget) const { return (budget - costs.stage) / costs.observation / step; }
};

struct ListedSizes {
  static constexpr Count step = 1;
  static constexpr Count least = 1;
  Count most;
  std::span<const double> prices;
  double offset;

  double price(Count number) const { return prices[number - 1] + offset; }
  double most_for(double budget) const {
    return std::ranges::upper_bound(prices, budget - offset) - prices.begin();
  }
};

template <class Sizes>
class Search {
 public:
  Search(const Sizes& sizes, double slack, const ContinuationValue& continuation, Choices& choices)
      : sizes_(sizes), slack_(slack), continuation_(continuation), choices_(choices) {
    for (std::size_t i = 0; i < best_known_.size(); ++i) {
      const bool open = choices.weight[i] > 0;
      per_weight_[i] = open ? 1 / choices.weight[i] : 0;
      best_known_[i] = open ? choices.risk[i] : 0;
    }
  }

  bool run(double longest_skip) {
    const Lanes given = best_known_;
    // No stage is worth more than the least risk known, which at first may be far too high. Trying
    // sizes that double lowers it, until at most four times the size just tried is affordable.
    Count probe = std::max(sizes_.least, std::ranges::max(choices_.size) / sizes_.step / 2);
    for (; probe <= sizes_.most && affordable({}, slack_) >= 4 * probe; probe *= 2)
      try_size(snap(probe, probe / 8));
    // Coarse passes find good sizes, without which a descent would creep towards them.
    for (double coarse = 1.0 / 16; coarse > 4 * slack_; coarse /= 16) {
      if (coarse * affordable({}, slack_) > 6) descend(coarse, 1);
    }
    descend(slack_, longest_skip);
    return best_known_ != given;
  }

 private:
  /// The largest size that could still beat the least risk known in some state, were this much
  /// left.
  Count affordable(const Lanes& left, double slack) const {
    // Four maxima at once do not wait for each other.
    std::array<double, 4> budgets{};
    for (std::size_t i = 0; i < best_known_.size(); i += budgets.size()) {
      for (std::size_t k = 0; k < budgets.size(); ++k)
        budgets[k] = std::max(budgets[k], (best_known_[i + k] - left[i + k]) * per_weight_[i + k]);
    }
    const double budget = std::ranges::max(budgets);
    return static_cast<Count>(
        std::clamp<double>(sizes_.most_for(budget / (1 + slack)), 0, sizes_.most));
  }

  /// Rounds up by less than `room`, to a round number in binary, so that searches share their laws.
  Count snap(Count size, Count room) const {
    if (size < 32 || room < 2) return size;
    const auto unit = static_cast<Count>(std::bit_floor<std::uint64_t>(room));
    return std::min(sizes_.most, (size + unit - 1) / unit * unit);
  }

  void descend(double slack, double longest_skip) {
    Count size = affordable({}, slack);
    for (size = snap(size, size / 8); size >= sizes_.least;) {
      try_size(size);
      const auto nearest = static_cast<Count>(size * (1 - longest_skip));
      const Count next = std::min(size - 1, std::max(nearest, affordable(left_, slack)));
      size = snap(next, size - next);
    }
  }

  void try_size(Count steps) {
    throw_if_cancelled();
    const Count size = steps * sizes_.step;
    continuation_(size, left_);
    const double cost = sizes_.price(steps);
    for (std::size_t i = 0; i < best_known_.size(); ++i) {
      if (choices_.weight[i] == 0) continue;
      const double paid = cost * choices_.weight[i];
      const double risk = paid + left_[i];
      if (risk >= choices_.risk[i]) continue;
      choices_.risk[i] = risk;
      choices_.size[i] = size;
      best_known_[i] = std::min(best_known_[i], risk + slack_ * paid);
    }
  }

  Sizes sizes_;
  double slack_;
  const ContinuationValue& continuation_;
  Choices& choices_;
  Lanes per_weight_{};
  Lanes best_known_{};  ///< The least risk known, with stages at 1 + slack times their price.
  Lanes left_{};
};

}  // namespace

bool search_sizes(const SizeRange& range, const Costs& costs, double slack,
                  const ContinuationValue& continuation, Choices& choices, double longest_skip) {
  const EvenSizes sizes{range.step, range.smallest / range.step, range.largest / range.step, costs};
  return Search(sizes, slack, continuation, choices).run(longest_skip);
}

bool search_stages(std::span<const double> prices, double offset, double slack,
                   const ContinuationValue& continuation, Choices& choices, double longest_skip) {
  const ListedSizes sizes{std::ssize(prices), prices, offset};
  return Search(sizes, slack, continuation, choices).run(longest_skip);
}

}  // namespace multistage
