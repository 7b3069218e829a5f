#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include <multistage/design/detail/targets/exchanges.hpp>

namespace multistage {
namespace {

/// About this many exchanges, those that change the priced cost least, are tried in pairs.
constexpr std::size_t max_paired = 300;
constexpr int max_steps = 8;

struct Exchange {
  std::size_t group = 0;
  std::size_t item = 0;
};

class Polisher {
 public:
  Polisher(const Groups& groups, std::span<const double> budgets, std::span<const double> prices,
           Choice& choice)
      : groups_(groups),
        prices_(prices),
        choice_(choice),
        width_(1 + budgets.size()),
        total_(total_of(groups, choice)) {
    for (std::size_t i = 0; i < budgets.size(); ++i) total_[1 + i] -= budgets[i];
  }

  bool fits() const {
    return std::all_of(total_.begin() + 1, total_.end(), [](double over) { return over <= 0; });
  }
  double work() const { return work_; }

  /// Makes the best exchange or pair of them, where going over a budget costs `fine` times its
  /// price.
  bool step(double fine) {
    const auto charge = [&](const double* total, const double* change) {
      double cost = total[0] + change[0];
      for (std::size_t i = 1; i < width_; ++i)
        cost += fine * prices_[i - 1] * std::max(0.0, total[i] + change[i]);
      return cost;
    };
    Item after(width_);
    double least = charge(total_.data(), after.data());
    least -= 1e-12 * std::abs(least);
    std::vector<Exchange> best;
    std::vector<Exchange> paired;
    std::vector<double> changes;  // Of those, one after another.
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      std::vector<std::pair<double, std::size_t>> nearest;
      for (std::size_t item = 0; item < groups_[g].size(); ++item) {
        if (item == choice_[g]) continue;
        std::ranges::transform(groups_[g][item], groups_[g][choice_[g]], after.begin(),
                               std::minus());
        if (const double cost = charge(total_.data(), after.data()); cost < least)
          std::tie(least, best) = std::pair(cost, std::vector<Exchange>{{g, item}});
        nearest.emplace_back(std::abs(std::inner_product(prices_.begin(), prices_.end(),
                                                         after.begin() + 1, after[0])),
                             item);
      }
      const std::size_t kept = std::min(nearest.size(), 1 + max_paired / groups_.size());
      std::partial_sort(nearest.begin(), nearest.begin() + kept, nearest.end());
      for (const auto& entry : std::span(nearest).first(kept)) {
        paired.push_back({g, entry.second});
        std::ranges::transform(groups_[g][entry.second], groups_[g][choice_[g]],
                               std::back_inserter(changes), std::minus());
      }
      work_ += 200.0 * nearest.size();
    }
    for (std::size_t a = 0; a < paired.size(); ++a) {
      std::transform(total_.begin(), total_.end(), &changes[a * width_], after.begin(),
                     std::plus());
      for (std::size_t b = 0; paired[b].group < paired[a].group; ++b) {
        const double cost = charge(after.data(), &changes[b * width_]);
        if (cost < least)
          std::tie(least, best) = std::pair(cost, std::vector{paired[a], paired[b]});
      }
    }
    work_ += 5.0 * width_ * paired.size() * paired.size();
    for (const auto& [g, item] : best) {
      for (std::size_t i = 0; i < width_; ++i)
        total_[i] += groups_[g][item][i] - groups_[g][choice_[g]][i];
      choice_[g] = item;
    }
    return !best.empty();
  }

 private:
  const Groups& groups_;
  std::span<const double> prices_;
  Choice& choice_;
  std::size_t width_;
  Item total_;  ///< With the budgets taken off.
  double work_ = 0;
};

}  // namespace

Item total_of(const Groups& groups, const Choice& choice) {
  Item total(groups[0][0].size());
  for (std::size_t g = 0; g < groups.size(); ++g)
    std::ranges::transform(total, groups[g][choice[g]], total.begin(), std::plus());
  return total;
}

bool polish(const Groups& groups, std::span<const double> budgets, std::span<const double> prices,
            Choice& choice, double& work) {
  Polisher polisher(groups, budgets, prices, choice);
  for (const double fine : {4.0, 100.0, 1e12}) {
    const bool is_last = fine > 1e6;
    for (int step = 0; step < max_steps && (is_last || !polisher.fits()) && polisher.step(fine);)
      ++step;
  }
  work += polisher.work();
  return polisher.fits();
}

}  // namespace multistage
