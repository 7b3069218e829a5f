#include <algorithm>
#include <tuple>

#include <multistage/design/detail/targets/moved_edges.hpp>

namespace multistage {
namespace {

/// Moves the edges of schedules as raising each hypothesis's log loss by its `rise` would.
class EdgeShifter {
 public:
  EdgeShifter(std::span<const Statistic::Line> lines, std::vector<double> rises)
      : lines_(lines), rises_(std::move(rises)) {}

  Schedule operator()(const Schedule& schedule) const {
    const std::vector<Action>& actions = schedule.actions();
    std::vector<double> edges = schedule.edges();
    for (std::size_t i = 0; i < edges.size(); ++i) edges[i] += shift(actions[i], actions[i + 1]);
    // An edge of stopping may pass over edges between sizes.
    double ceiling = infinity;
    for (std::size_t i = edges.size(); i-- > 0;) {
      if (actions[i + 1].stops()) ceiling = edges[i];
      if (!actions[i].stops()) edges[i] = std::min(edges[i], ceiling);
    }
    Schedule moved(actions.front());
    for (std::size_t i = 0; i < edges.size(); ++i) moved.append(edges[i], actions[i + 1]);
    return moved;
  }

 private:
  double shift(const Action& below, const Action& above) const {
    const auto gap = [&](std::size_t a, std::size_t b) {
      return lines_[b].slope - lines_[a].slope;
    };
    if (below.stops() && above.stops()) {
      return (rises_[below.decision] - rises_[above.decision]) /
             gap(below.decision, above.decision);
    }
    if (!below.stops() && !above.stops()) return 0;
    // Accepting a hypothesis errs mostly against its neighbour on the side where the test goes on.
    const std::size_t accepted = below.stops() ? below.decision : above.decision;
    const double side = below.stops() ? 1 : -1;
    double nearest = infinity;
    double rise = 0;
    for (std::size_t rival = 0; rival < lines_.size(); ++rival) {
      const double distance = side * gap(accepted, rival);
      if (distance > 0 && distance < nearest)
        std::tie(nearest, rise) = std::pair(distance, rises_[rival]);
    }
    return -side * rise / nearest;
  }

  std::span<const Statistic::Line> lines_;
  std::vector<double> rises_;
};

}  // namespace

std::shared_ptr<const TestPolicy> with_moved_edges(const CandidateEvaluator& evaluator,
                                                   const TablePolicy& test,
                                                   const LogLossChanges& rises) {
  const Count first = first_stage(test, evaluator.problem().hypotheses.size());
  auto table = std::make_shared<TablePolicy::Table>(test.table());
  std::ranges::transform(table->schedules, table->schedules.begin(),
                         EdgeShifter(evaluator.lines(), rises.later));
  std::vector<double>& log_losses = table->decision.log_losses;
  std::ranges::transform(log_losses, rises.later, log_losses.begin(), std::plus());
  std::optional<Schedule> second_stage;
  if (rises.first != rises.later)
    second_stage = EdgeShifter(evaluator.lines(), rises.first)(*test.schedule(1, first));
  return std::make_shared<TablePolicy>(first, std::move(table), std::move(second_stage));
}

}  // namespace multistage
