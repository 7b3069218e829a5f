#include <algorithm>
#include <bit>
#include <cmath>

#include <multistage/design/size_search.hpp>

namespace multistage {
namespace {

/// Sizes are counted in steps here.
class Search {
 public:
  Search(const SizeRange& range, const Costs& costs, double slack, const Outlook& outlook,
         Choices& choices)
      : step_(range.step),
        least_(range.smallest / range.step),
        most_(range.largest / range.step),
        costs_(costs),
        slack_(slack),
        outlook_(outlook),
        choices_(choices) {
    for (std::size_t i = 0; i < bar_.size(); ++i) {
      const bool open = choices.weight[i] > 0;
      per_weight_[i] = open ? 1 / choices.weight[i] : 0;
      bar_[i] = open ? choices.risk[i] : 0;
    }
  }

  bool run(double longest_leap) {
    const Lanes given = bar_;
    // Doubling brings the bar down to where the largest size worth a look is of the right order.
    Count probe = std::max(least_, std::ranges::max(choices_.size) / step_ / 2);
    for (; probe <= most_ && affordable({}, slack_) >= 4 * probe; probe *= 2)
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
    double budget = 0;
    for (std::size_t i = 0; i < bar_.size(); ++i) {
      budget = std::max(budget, (bar_[i] - left[i]) * per_weight_[i]);
    }
    const double size = (budget / (1 + slack) - costs_.stage) / costs_.observation / step_;
    return static_cast<Count>(std::clamp<double>(size, 0, most_));
  }

  /// Rounds up by less than `room`, to a round number in binary, so that searches share their laws.
  Count snap(Count size, Count room) const {
    if (size < 32 || room < 2) return size;
    const auto unit = static_cast<Count>(std::bit_floor<std::uint64_t>(room));
    return std::min(most_, (size + unit - 1) / unit * unit);
  }

  void descend(double slack, double longest_leap) {
    Count size = affordable({}, slack);
    for (size = snap(size, size / 8); size >= least_;) {
      try_size(size);
      const auto nearest = static_cast<Count>(size * (1 - longest_leap));
      const Count next = std::min(size - 1, std::max(nearest, affordable(left_, slack)));
      size = snap(next, size - next);
    }
  }

  void try_size(Count steps) {
    const Count size = steps * step_;
    outlook_(size, left_);
    const double cost = costs_.observation * size + costs_.stage;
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

  Count step_;
  Count least_;
  Count most_;
  Costs costs_;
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
  return Search(range, costs, slack, outlook, choices).run(longest_leap);
}

}  // namespace multistage
