#pragma once

#include <algorithm>
#include <vector>

#include <multistage/policy/action.hpp>

namespace multistage {

/// An action for every position: `actions()[i]` holds from `edges()[i - 1]`, included, to
/// `edges()[i]`. The first and last actions reach to infinity.
class Schedule {
 public:
  Schedule() : Schedule(Action{}) {}
  explicit Schedule(Action everywhere) : actions_{everywhere} {}

  /// From `edge` upwards, do `action`. Edges must not fall.
  void append(double edge, Action action) {
    if (!edges_.empty() && edge <= edges_.back()) {
      edge = edges_.back();
      edges_.pop_back();
      actions_.pop_back();
    }
    if (action == actions_.back()) return;
    edges_.push_back(edge);
    actions_.push_back(action);
  }

  /// The same, with every edge higher by so much.
  Schedule shifted(double by) const {
    Schedule result = *this;
    for (double& edge : result.edges_) edge += by;
    return result;
  }

  std::size_t index_of(double position) const {
    return std::upper_bound(edges_.begin(), edges_.end(), position) - edges_.begin();
  }
  const Action& at(double position) const { return actions_[index_of(position)]; }

  /// Where `actions()[index]` begins and ends.
  double from(std::size_t index) const { return index > 0 ? edges_[index - 1] : -infinity; }
  double to(std::size_t index) const { return index < edges_.size() ? edges_[index] : infinity; }
  const std::vector<double>& edges() const { return edges_; }
  const std::vector<Action>& actions() const { return actions_; }

 private:
  std::vector<double> edges_;
  std::vector<Action> actions_;
};

}  // namespace multistage
