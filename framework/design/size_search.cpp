#include <algorithm>
#include <bit>
#include <cmath>

#include <multistage/design/size_search.hpp>

namespace multistage {
namespace {

/// Multiples of a step, counted in steps.
struct EvenSizes {
  Count step;
  Count least;
  Count most;
  Costs costs;

  double price(Count steps) const { return costs.observation * (steps * step) + costs.stage; }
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
  Search(const Sizes& sizes, double slack, const Outlook& outlook, Choices& choices)
      : sizes_(sizes), slack_(slack), outlook_(outlook), choices_(choices) {
    for (std::size_t i = 0; i < bar_.size(); ++i) {
      const bool open = choices.weight[i] > 0;
      per_weight_[i] = open ? 1 / choices.weight[i] : 0;
      bar_[i] = open ? choices.risk[i] : 0;
    }
  }

  bool run(double longest_leap) {
    const Lanes given = bar_;
    // Doubling brings the bar down to where the largest size worth a look is of the right order.
    Count probe = std::max(sizes_.least, std::ranges::max(choices_.size) / sizes_.step / 2);
    for (; probe <= sizes_.most && affordable({}, slack_) >= 4 * probe; probe *= 2)
      try_size(snap(probe, probe / 8));
    // Coarse passes find good sizes, without which a descent would creep towards them.
    for (double coarse = 1.0 / 16; coarse > 4 * slack_; coarse /= 16) {
      if (coarse * affordable({}, slack_) > 6) descend(coarse, 1);
    }
    descend(slack_, longest_leap);
    return bar_ != given;
  }

 private:
  /// The largest size that could still get under the bar in some state, were this much left.
  Count affordable(const Lanes& left, double slack) const {
    // Four maxima at once do not wait for each other.
    std::array<double, 4> budgets{};
    for (std::size_t i = 0; i < bar_.size(); i += budgets.size()) {
      for (std::size_t k = 0; k < budgets.size(); ++k)
        budgets[k] = std::max(budgets[k], (bar_[i + k] - left[i + k]) * per_weight_[i + k]);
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

  void descend(double slack, double longest_leap) {
    Count size = affordable({}, slack);
    for (size = snap(size, size / 8); size >= sizes_.least;) {
      try_size(size);
      const auto nearest = static_cast<Count>(size * (1 - longest_leap));
      const Count next = std::min(size - 1, std::max(nearest, affordable(left_, slack)));
      size = snap(next, size - next);
    }
  }

  void try_size(Count steps) {
    const Count size = steps * sizes_.step;
    outlook_(size, left_);
    const double cost = sizes_.price(steps);
    for (std::size_t i = 0; i < bar_.size(); ++i) {
      if (choices_.weight[i] == 0) continue;
      const double paid = cost * choices_.weight[i];
      const double risk = paid + left_[i];
      if (risk >= choices_.risk[i]) continue;
      choices_.risk[i] = risk;
      choices_.size[i] = size;
      bar_[i] = std::min(bar_[i], risk + slack_ * paid);
    }
  }

  Sizes sizes_;
  double slack_;
  const Outlook& outlook_;
  Choices& choices_;
  Lanes per_weight_{};
  Lanes bar_{};  ///< The least risk known, with stages at the dearer price.
  Lanes left_{};
};

}  // namespace

bool search_sizes(const SizeRange& range, const Costs& costs, double slack, const Outlook& outlook,
                  Choices& choices, double longest_leap) {
  const EvenSizes sizes{range.step, range.smallest / range.step, range.largest / range.step, costs};
  return Search(sizes, slack, outlook, choices).run(longest_leap);
}

bool search_stages(std::span<const double> prices, double offset, double slack,
                   const Outlook& outlook, Choices& choices, double longest_leap) {
  const ListedSizes sizes{std::ssize(prices), prices, offset};
  return Search(sizes, slack, outlook, choices).run(longest_leap);
}

}  // namespace multistage
