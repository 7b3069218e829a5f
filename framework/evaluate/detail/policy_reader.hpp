#pragma once

#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/evaluate/detail/axis.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// A State without its position.
struct Checkpoint {
  Count stages = 0;
  Count observations = 0;
  std::uint64_t memory = 0;

  auto operator<=>(const Checkpoint&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Reads any policy as schedules along an axis: its own if it has them, otherwise by asking it at
/// every cell. Remembers answers, so each thread needs its own.
class PolicyReader {
 public:
  /// On a grid, the policy is read at `stretch` times each position.
  PolicyReader(const Walk& walk, const TestPolicy& policy, const Axis& axis, double stretch = 1);

  const Axis& axis() const { return axis_; }
  Action first_action() const;

  /// At the first cell and all below it the test stops with one decision, and at the second and all
  /// above it with one. Either may be remote.
  std::pair<Count, Count> window(const Checkpoint& at) const { return window(at, stretch_); }

  /// The policy at this checkpoint, right at least from cell `first` to cell `last`.
  /// Valid until the next call.
  const Schedule& schedule(const Checkpoint& at, Count first, Count last);

  /// Calls visit(action, first cell, masses) for each run of `row` that gets one action. On a grid
  /// a cell near an edge is shared between the actions, as its triangle is.
  template <class Visit>
  void for_each_run(const Checkpoint& at, const Weights& row, const Visit& visit) {
    const Schedule& rule = schedule(at, static_cast<Count>(row.first * stretch_) - 2,
                                    static_cast<Count>(row.end() * stretch_) + 1);
    const auto edge = [&](std::size_t index) {
      if (index >= rule.edges().size()) return 4e18;
      return axis_.place(rule.edges()[index] / stretch_, at.observations);
    };
    if (axis_.is_exact()) {
      std::size_t index = rule.index_of(axis_.position(row.first, at.observations));
      for (Count cell = row.first; cell < row.end();) {
        const double position = axis_.position(cell, at.observations);
        while (index < rule.edges().size() && rule.edges()[index] <= position) ++index;
        const double place = edge(index);
        const auto whole = static_cast<Count>(place);
        const Count end = std::clamp(whole + (whole < place ? 1 : 0), cell + 1, row.end());
        visit(rule.actions()[index], cell,
              std::span(row.values).subspan(cell - row.first, end - cell));
        cell = end;
      }
      return;
    }
    double from = row.first - 1.0;
    for (std::size_t index = rule.index_of(from * axis_.step * stretch_); from < row.end();
         ++index) {
      const double to = std::clamp<double>(edge(index), from, row.end());
      const Count first = share_out(row, from, to, shares_);
      visit(rule.actions()[index], first, std::span<const double>(shares_));
      from = to;
    }
  }

  /// How often the policy has been asked about a single state.
  Count questions() const { return questions_; }

 private:
  struct Scan {
    Schedule schedule;
    Count first = 0;
    Count last = -1;
  };

  std::pair<Count, Count> window(const Checkpoint& at, double stretch) const;
  Action ask(const Checkpoint& at, double position);
  Scan scan(const Checkpoint& at, Count first, Count last);
  void find_edges(const Checkpoint& at, Interval range, const Action& below, const Action& above,
                  Schedule& schedule);

  const Walk& walk_;
  const TestPolicy& policy_;
  PolicyTraits traits_;
  Axis axis_;
  double stretch_;
  std::map<Checkpoint, Scan> scans_;
  Scan latest_;
  std::vector<double> log_likelihoods_;
  std::vector<double> shares_;
  Count questions_ = 0;
};

/// Whether the policy sees the data only through the position, which then means the same after
/// any number of observations.
bool ignores_observations(const Walk& walk, const TestPolicy& policy);

}  // namespace multistage
