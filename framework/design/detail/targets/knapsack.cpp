#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include <multistage/core/context.hpp>
#include <multistage/design/detail/targets/exchanges.hpp>

namespace multistage {
namespace {

/// As a share of the scale, how far above the bound the first search looks.
constexpr double first_reach = 1.5e-3;
/// The distance from the bound to the ceiling is divided into this many grains.
constexpr double grains = 16;
/// Of the choices that the beam ends with, so many of the best are polished.
constexpr std::size_t polished = 2;

/// The prices as given; then all of them, and each alone, changed by each factor. Two prices are
/// also changed by every pair of factors.
std::vector<std::vector<double>> lists_around(const std::vector<double>& prices) {
  std::vector<std::vector<double>> lists{prices};
  for (const double factor : {1.1, 0.9, 1.4, 0.7, 1.03, 0.97, 2.2, 0.4, 5.0, 1e3, 1e-3}) {
    for (std::size_t only = prices.size() == 1 ? 1 : 0; only <= prices.size(); ++only) {
      std::vector<double>& list = lists.emplace_back(prices);
      for (std::size_t i = 0; i < list.size(); ++i)
        list[i] *= only == i || only == list.size() ? factor : 1;
    }
  }
  constexpr std::array factors{1e-3, 0.4, 0.7, 1.4, 2.2, 5.0};
  for (const double first : factors) {
    for (const double second : factors) {
      if (prices.size() == 2 && first != second)
        lists.push_back({first * prices[0], second * prices[1]});
    }
  }
  return lists;
}

/// The greatest of the sums, or anything from `ceiling` up if that is. Counts the terms.
double bound_of(const double* bounds, const std::vector<double>& regrets, double ceiling,
                std::size_t& terms) {
  double greatest = -infinity;
  std::size_t p = 0;
  for (; p < regrets.size() && greatest < ceiling; ++p)
    greatest = std::max(greatest, bounds[p] + regrets[p]);
  terms += p + 4;
  return greatest;
}

}  // namespace

Knapsack::Knapsack(const Groups& groups, std::vector<double> budgets, std::vector<double> prices,
                   double scale)
    : groups_(groups),
      budgets_(std::move(budgets)),
      prices_(std::move(prices)),
      scale_(scale),
      price_lists_(lists_around(prices_)) {
  for (const auto& list : price_lists_)
    bounds_.push_back(-std::inner_product(budgets_.begin(), budgets_.end(), list.begin(), 0.0));
  for (const std::vector<Item>& group : groups) {
    std::vector<Priced>& regrets = regrets_.emplace_back();
    Priced least(price_lists_.size(), infinity);
    for (const Item& item : group) {
      Priced& priced = regrets.emplace_back(least.size());
      for (std::size_t p = 0; p < least.size(); ++p) {
        priced[p] =
            std::inner_product(item.begin() + 1, item.end(), price_lists_[p].begin(), item[0]);
        least[p] = std::min(least[p], priced[p]);
      }
    }
    for (Priced& priced : regrets)
      std::ranges::transform(priced, least, priced.begin(), std::minus());
    std::ranges::transform(bounds_, least, bounds_.begin(), std::plus());
    work_ += 30.0 * group.size() * least.size();
  }
}

std::vector<Knapsack::Link> Knapsack::extend(const Beam& beam, std::size_t group,
                                             std::span<const std::size_t> items, double ceiling,
                                             double grain, std::size_t most) {
  throw_if_cancelled();
  const std::size_t lists = price_lists_.size();
  const auto by_bound = [](const Link& link) {
    return std::tuple(link.bound, link.from, link.item);
  };
  std::unordered_map<std::uint64_t, Link> best;
  std::vector<Link> links;
  const auto keep_best = [&] {
    links.clear();
    for (const auto& entry : best) links.push_back(entry.second);
    std::ranges::sort(links, {}, by_bound);
    if (links.size() <= most) return;
    ceiling = links[most].bound;
    set_aside_ = std::min(set_aside_, ceiling);
    links.resize(most);
    std::erase_if(best, [&](const auto& entry) { return entry.second.bound >= ceiling; });
  };
  std::size_t terms = 0;
  for (std::size_t b = 0; b < beam.bounds.size() / lists; ++b) {
    for (const std::size_t item : items) {
      const double bound = bound_of(&beam.bounds[b * lists], regrets_[group][item], ceiling, terms);
      if (bound >= ceiling) continue;
      std::uint64_t key = 0;
      for (std::size_t i = 0; i < prices_.size(); ++i) {
        const double used = beam.uses[b * prices_.size() + i] + groups_[group][item][1 + i];
        key = key * 1'000'003 +
              static_cast<Count>(std::clamp(used * prices_[i] / grain, -1e15, 1e15) + 2e15);
      }
      const auto [entry, is_new] = best.try_emplace(key, Link{bound, b, item});
      if (bound < entry->second.bound) entry->second = {bound, b, item};
      terms += 40;
    }
    if (best.size() > 2 * most) keep_best();
  }
  keep_best();
  work_ += 8.0 * terms + 1000.0 * links.size();
  return links;
}

std::vector<std::pair<double, Choice>> Knapsack::search(const Priced& root, double ceiling,
                                                        std::size_t beam_width) {
  const std::size_t lists = root.size();
  const std::size_t count = prices_.size();
  const double grain = (ceiling - std::ranges::max(root)) / grains;
  set_aside_ = ceiling;
  Beam beam{root, std::vector<double>(count)};

  // The groups whose open items differ most go first, and leave the others to fill what room
  // remains.
  std::vector<std::vector<std::size_t>> open(groups_.size());
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    std::vector<std::size_t> all(groups_[g].size());
    std::iota(all.begin(), all.end(), 0);
    double stake = 0;
    for (const Link& link : extend(beam, g, all, ceiling, grain / 2, beam_width)) {
      open[g].push_back(link.item);
      for (std::size_t i = 0; i < count; ++i)
        stake = std::max(stake, prices_[i] * std::abs(groups_[g][link.item][1 + i] -
                                                      groups_[g][open[g][0]][1 + i]));
    }
    order.emplace_back(open[g].size() == 1 ? -infinity : -stake, g);
  }
  std::ranges::sort(order);

  std::vector<std::vector<Link>> steps;
  for (const auto& [stake, g] : order) {
    Beam next;
    for (const auto& [bound, from, item] :
         steps.emplace_back(extend(beam, g, open[g], ceiling, grain, beam_width))) {
      std::transform(regrets_[g][item].begin(), regrets_[g][item].end(), &beam.bounds[from * lists],
                     std::back_inserter(next.bounds), std::plus());
      std::transform(groups_[g][item].begin() + 1, groups_[g][item].end(), &beam.uses[from * count],
                     std::back_inserter(next.uses), std::plus());
    }
    beam = std::move(next);
  }
  std::vector<std::pair<double, Choice>> choices;
  for (std::size_t n = 0; n < steps.back().size(); ++n) {
    choices.emplace_back(steps.back()[n].bound, Choice(groups_.size()));
    for (std::size_t step = steps.size(), at = n; step-- > 0; at = steps[step][at].from)
      choices[n].second[order[step].second] = steps[step][at].item;
  }
  set_aside_ -= grain / 2;
  least_cost_ =
      std::min(set_aside_, choices.empty() ? infinity : choices.front().first - grain / 2);
  return choices;
}

template <class Accept>
void Knapsack::widen(const Priced& root, double ceiling, std::size_t beam_width,
                     const Accept& accept) {
  const double floor = least_cost_ = set_aside_ = std::ranges::max(root);
  ceiling = std::min(ceiling, floor + scale_);
  if (groups_.empty()) return;
  for (double reach = first_reach * scale_, tried = floor; tried < ceiling; reach *= 4) {
    tried = floor + 2 * reach < ceiling ? floor + reach : ceiling;
    if (accept(search(root, tried, beam_width), tried)) return;
  }
}

std::optional<Choice> Knapsack::cheapest(double ceiling, std::size_t beam_width) {
  std::optional<Choice> best;
  widen(bounds_, ceiling, beam_width, [&](auto found, double tried) {
    std::vector<Choice> choices(found.size());
    std::ranges::transform(found, choices.begin(),
                           [](auto& entry) { return std::move(entry.second); });
    const auto fits = [&](const Choice& choice) {
      const Item total = total_of(groups_, choice);
      return std::equal(total.begin() + 1, total.end(), budgets_.begin(), std::less_equal());
    };
    const auto first_to_fit = std::ranges::find_if(choices, fits);
    for (auto choice = choices.begin(); choice != choices.end(); ++choice) {
      if (choice >= choices.begin() + polished && choice != first_to_fit) continue;
      if (!polish(groups_, budgets_, prices_, *choice, work_)) continue;
      if (const double cost = total_of(groups_, *choice)[0]; cost < ceiling)
        std::tie(ceiling, best) = std::pair(cost, *choice);
    }
    return best && ceiling <= tried + first_reach * scale_;
  });
  return best;
}

std::vector<std::pair<double, Choice>> Knapsack::most_promising(const std::vector<double>& later,
                                                                double ceiling,
                                                                std::size_t beam_width) {
  // At t times the price, the later choices gain price * later * (t - 1 - log t) by adapting.
  Priced root = bounds_;
  for (std::size_t p = 0; p < root.size(); ++p) {
    for (std::size_t i = 0; i < later.size(); ++i) {
      const double factor = price_lists_[p][i] / prices_[i];
      root[p] -= prices_[i] * later[i] * (factor - 1 - std::log(factor));
    }
  }
  std::vector<std::pair<double, Choice>> best;
  if (groups_.empty() && std::ranges::max(root) < ceiling)
    best.emplace_back(std::ranges::max(root), Choice());
  widen(root, ceiling, beam_width, [&](auto found, double /*tried*/) {
    best = std::move(found);
    return best.size() >= beam_width / 2;
  });
  return best;
}

}  // namespace multistage
