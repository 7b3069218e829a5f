#include <algorithm>
#include <cmath>

#include <multistage/design/detail/backward_induction/stopping.hpp>

namespace multistage {

StoppingRisks::StoppingRisks(std::span<const Component> components, std::vector<double> losses,
                             std::vector<double> loss_shares, const Axis& axis, Interval steps,
                             double negligible)
    : components_(components),
      losses_(std::move(losses)),
      loss_shares_(std::move(loss_shares)),
      axis_(axis),
      steps_(steps) {
  for (const Component& component : components) lines_.push_back(component.line);
  double least_gap = infinity;
  for (std::size_t i = 0; i < losses_.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      least_gap = std::min(least_gap, std::abs(lines_[i].slope - lines_[j].slope));
  }
  reach_ = std::max(1.0, std::log(sum(losses_)) - std::log(negligible)) / least_gap;
}

std::vector<CellRange> StoppingRisks::doubtful(const Schedule& decisions,
                                               Count observations) const {
  const auto place = [&](double position) {
    return static_cast<Count>(
        std::floor(std::clamp(axis_.place(position, observations), steps_.from * observations,
                              steps_.to * observations)));
  };
  std::vector<CellRange> stretches;
  const std::vector<double>& edges = decisions.edges();
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Count first = place(edges[i] - reach_);
    while (i + 1 < edges.size() && place(edges[i + 1] - reach_) <= place(edges[i] + reach_) + 1)
      ++i;
    stretches.push_back(stretch(observations, first, place(edges[i] + reach_) + 1 - first));
  }
  return stretches;
}

CellRange StoppingRisks::stretch(Count observations, Count first, Count count) const {
  const std::vector<double> zeros(count + block_width);
  CellRange cells{first, count, {}, {components_.size(), zeros}, zeros, zeros};
  const Schedule leaders =
      BayesDecision{std::vector<double>(lines_.size())}.schedule(lines_, observations);
  for (Count from = 0, i = 0; from < count; ++i) {
    const double edge = i < std::ssize(leaders.edges()) ? leaders.edges()[i] : infinity;
    const auto to = static_cast<Count>(
        std::clamp<double>(std::ceil(axis_.place(edge, observations)) - first, from, count));
    if (to > from) cells.leads.push_back({leaders.actions()[i].decision, from, to});
    from = to;
  }

  std::vector<double> heaviest(count);
  for (std::size_t j = 0; j < components_.size(); ++j) {
    double* const shares = cells.shares[j].data();
    for (const auto& [leader, from, to] : cells.leads) {
      const auto length = static_cast<int>(to - from);
      if (leader == j) {
        std::fill_n(shares + from, length, 1.0);
        continue;
      }
      const double slope = lines_[j].slope - lines_[leader].slope;
      const double base = slope * axis_.position(first + from, observations) +
                          (lines_[j].drift - lines_[leader].drift) * observations;
      const double rise = slope * axis_.step;
      for (int i = 0; i < length; ++i) shares[from + i] = base + rise * i;
      exponentiate({shares + from, shares + to});
    }
    const double paid = components_[j].paid;
    for (Count i = 0; i < count; ++i) cells.weight[i] += paid * shares[i] + 1e-300;
    if (j >= losses_.size()) continue;
    const double loss = losses_[j];
    for (Count i = 0; i < count; ++i) {
      cells.stop[i] += std::min(loss * shares[i], heaviest[i]);
      heaviest[i] = std::max(loss * shares[i], heaviest[i]);
    }
  }
  if (!loss_shares_.empty()) find_least_losses(cells);
  return cells;
}

void StoppingRisks::find_least_losses(CellRange& cells) const {
  const std::size_t count = losses_.size();
  for (std::size_t decision = 0; decision < count; ++decision) {
    std::vector<double> risks(cells.count);
    for (std::size_t truth = 0; truth < count; ++truth) {
      const double loss = losses_[truth] * loss_shares_[truth * count + decision];
      for (Count i = 0; i < cells.count; ++i) risks[i] += loss * cells.shares[truth][i];
    }
    for (Count i = 0; i < cells.count; ++i) cells.stop[i] = std::min(cells.stop[i], risks[i]);
  }
}

}  // namespace multistage
