#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <multistage/inference/detail/adaptation.hpp>

namespace multistage {
namespace {

/// The same stage, or the nearest that ends where the policy has a schedule.
Action back_on_plan(Action action, const Checkpoint& at, const Rules& rules, const Limits& limits) {
  if (action.stops() || action.memory != 0 || limits.multiple_of > 1 || !rules.traits().bounded)
    return action;
  for (Count change = 0; change <= std::min<Count>(action.size / 4, 2000); ++change) {
    for (const Count size : {action.size - change, action.size + change}) {
      if (size >= limits.smallest() && size <= limits.largest(at.observations) &&
          rules.policy().schedule(at.stages + 1, at.observations + size) != nullptr)
        return Action::take(size);
    }
  }
  return action;
}

/// A rule that stops everywhere, and accepts the null about the centre.
Schedule last_look(const Checkpoint& at, Rules& rules) {
  const Schedule& own = rules.at(at);
  const double spread = rules.walk().step_sds().to * std::sqrt(at.observations);
  Schedule rule(own.actions().front());
  rule.append(rules.centre(at.observations) - spread, Action::accept(rules.null()));
  rule.append(rules.centre(at.observations) + spread, own.actions().back());
  return rule;
}

/// Where the moved evidence rejects, so does this. Elsewhere it goes on if the policy would.
Schedule moved_rule(const Schedule& rule, double by, double doubt, const Checkpoint& at,
                    const Rules& rules, const Limits& limits) {
  const double centre = rules.centre(at.observations);
  const auto choose = [&](double position) {
    const auto at_moved = [&](double move) {
      return rule.at(position >= centre ? std::max(centre, position + move)
                                        : std::min(centre, position - move));
    };
    if (rules.rejects(at_moved(by))) return at_moved(by);
    // Below the centre the next outcome outwards is the one below.
    const double outwards =
        position >= centre || doubt == 0 ? doubt : rules.walk().lattice()->step - doubt;
    for (const double move : {0.0, outwards, std::min(by, 0.0)}) {
      if (!at_moved(move).stops()) return back_on_plan(at_moved(move), at, rules, limits);
    }
    return Action::accept(rules.null());
  };
  std::vector<double> edges{std::isfinite(centre) ? centre : 0};
  const double step = doubt == 0 ? 0 : rules.walk().lattice()->step;
  for (const double edge : rule.edges())
    edges.insert(edges.end(), {edge, edge - by, edge + by, edge - doubt, edge + step - doubt});
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  const double beyond = 1 + edges.back() - edges.front();
  Schedule moved(choose(edges.front() - beyond));
  for (std::size_t i = 0; i < edges.size(); ++i)
    moved.append(edges[i],
                 choose(i + 1 < edges.size() ? (edges[i] + edges[i + 1]) / 2 : edges[i] + beyond));
  return moved;
}

class AdaptationSearch {
 public:
  AdaptationSearch(const NextStage& stage, double allowed, Rules& rules, const Limits& limits,
                   WorkAllowed& work)
      : stage_(stage),
        allowed_(allowed * (1 + 1e-12)),  // Sums of the same terms may round differently.
        rules_(rules),
        limits_(limits),
        work_(work),
        null_(rules.walk().problem().hypotheses[rules.null()].parameters),
        resolution_(resolution_for(rules, {&stage}, stage.start)),
        laws_(stage_laws(rules.walk(), null_, resolution_)),
        spread_(rules.walk().step_sd(null_) * std::sqrt(std::max(1.0, stage.size))) {}

  Adaptation run(double planned_size) {
    if (const auto& lattice = rules_.walk().lattice()) {
      const double steps = lattice->drift * (planned_size - stage_.size) / lattice->step;
      const double part = steps - std::floor(steps + 1e-6);
      found_.doubt = part > 1e-6 ? part * lattice->step : 0;
    }
    if (!move_evidence()) {
      found_.ends_test = true;
      if (!move_evidence()) throw TooMuchWork();
    }
    if (resolution_.is_exact) favour_outcomes();
    // Once for the error that was allowed, and once for that which is spent.
    found_.by -= (stage_.end.stages > 1 ? 2 : 1) * resolution_.blur;
    return found_;
  }

 private:
  /// With a margin for what extrapolation may have missed.
  double error_of(const NextStage& stage) {
    const Estimate chance = chance_of_rejecting(stage, rules_, laws_, work_);
    return chance.value + chance.error / 2;
  }

  /// Finds the greatest move that is allowed, by regula falsi on the log of the error, or by
  /// bisection where that jumps. Returns whether there is one.
  bool move_evidence() {
    const double step = laws_.front().axis().step;
    Interval moves{-infinity, infinity};  // Allowed, and not.
    Interval excess{-infinity, infinity};
    int last_side = 0;
    // It is irrational, so that no edge comes to lie on a point of the lattice.
    double stride =
        (resolution_.is_exact ? std::max(step, spread_ / 8) : spread_ / 8) / std::numbers::sqrt2;
    const double close = resolution_.is_exact ? 0.005 : resolution_.blur > 0 ? 1e-3 : 1e-6;
    const double narrow = resolution_.is_exact ? step / 32 : 1e-8 * spread_;
    constexpr int max_tries = 60;
    found_.by = 0;
    for (int tries = 0; tries < max_tries; ++tries) {
      const double error = error_of(adapted(stage_, found_, rules_, limits_));
      const int side = error <= allowed_ ? -1 : 1;
      (side < 0 ? moves.from : moves.to) = found_.by;
      (side < 0 ? excess.from : excess.to) = std::log(error / allowed_) + close / 2;
      if (side == std::exchange(last_side, side)) (side < 0 ? excess.to : excess.from) /= 2;
      if (side < 0) spent_ = error;
      // In a last stage on a lattice, even the least outcome that can be added is added.
      const double enough = resolution_.is_exact && is_last() ? 1e-9 : close;
      if ((side < 0 && error >= allowed_ * (1 - enough)) || moves.to - moves.from < narrow) break;
      // No stage moves this far.
      if (std::abs(found_.by) > 1e3 * (spread_ + step + std::abs(stage_.start) +
                                       std::abs(rules_.walk().moments(null_).mean) * stage_.size))
        break;
      if (std::isinf(moves.to - moves.from)) {
        found_.by -= side * std::exchange(stride, 2 * stride);
        continue;
      }
      const bool is_smooth = !resolution_.is_exact && std::isfinite(excess.to - excess.from);
      found_.by = moves.from + (moves.to - moves.from) *
                                   (is_smooth ? excess.from / (excess.from - excess.to) : 0.5);
    }
    found_.by = std::isfinite(moves.from) ? moves.from : 0;
    return std::isfinite(moves.from);
  }

  bool is_last() const {
    return found_.ends_test || std::ranges::all_of(rules_.at(stage_.end).actions(), &Action::stops);
  }

  /// The outcomes that go on, in a few groups.
  std::vector<Interval> groups_going_on(const Schedule& rule) {
    const Axis& axis = laws_.front().axis();
    const Weights& law = laws_.front().of(stage_.size);
    constexpr double unlikely = 1e-6;
    std::vector<double> positions;
    for (Count cell = law.first; cell < law.end(); ++cell) {
      const double position = stage_.start + axis.drift * stage_.size + axis.step * cell;
      if (!rule.at(position).stops() && law[cell] > unlikely) positions.push_back(position);
    }
    // Among many outcomes a step matters little, and each group costs two passes.
    const std::size_t count = positions.size() <= 12 ? positions.size() : 4;
    std::vector<Interval> groups;
    for (std::size_t i = 0; i < count; ++i) {
      groups.push_back({positions[i * positions.size() / count] - axis.step / 2,
                        positions[(i + 1) * positions.size() / count - 1] + axis.step / 2});
    }
    return groups;
  }

  /// The errors of the outcomes add up, so they are packed into what is left, the largest first.
  void favour_outcomes() {
    constexpr double little = 0.02;
    if (spent_ >= allowed_ * (1 - little)) return;
    const NextStage whole = adapted(stage_, found_, rules_, limits_);
    const auto error_within = [&](const NextStage& given, const Interval& group) {
      NextStage stage = given;
      for (auto& [range, by] : stage.shifts)
        range = {std::max(range.from, group.from), std::min(range.to, group.to)};
      return error_of(stage);
    };
    std::vector<std::pair<double, Interval>> extras;
    for (const Interval& group : groups_going_on(*whole.rule)) {
      const NextStage favoured =
          adapted(stage_, {found_.by, {group}, false, found_.doubt}, rules_, limits_);
      extras.emplace_back(error_within(favoured, group) - error_within(whole, group), group);
    }
    std::ranges::stable_sort(extras, std::greater(), &std::pair<double, Interval>::first);
    for (const auto& [extra, group] : extras) {
      if (extra <= 0 || spent_ + extra > allowed_) continue;
      spent_ += extra;
      found_.favoured.push_back(group);
    }
  }

  const NextStage& stage_;
  double allowed_;
  Rules& rules_;
  const Limits& limits_;
  WorkAllowed& work_;
  Parameters null_;
  Resolution resolution_;
  std::vector<CellLaws> laws_;
  double spread_;  ///< Of the stage's move.
  Adaptation found_;
  double spent_ = 0;
};

}  // namespace

NextStage adapted(NextStage stage, const Adaptation& adaptation, Rules& rules,
                  const Limits& limits) {
  stage.rule = moved_rule(adaptation.ends_test ? last_look(stage.end, rules) : rules.at(stage.end),
                          adaptation.by, adaptation.doubt, stage.end, rules, limits);
  const double centre = rules.centre(stage.end.observations);
  std::vector<double> ends{-infinity, centre, infinity};
  for (const auto& [from, to] : adaptation.favoured) ends.insert(ends.end(), {from, to});
  std::ranges::sort(ends);
  stage.shifts.clear();
  for (std::size_t i = 1; i < ends.size(); ++i) {
    if (ends[i - 1] == ends[i]) continue;
    const bool is_favoured = std::ranges::any_of(adaptation.favoured, [&](const Interval& group) {
      return group.from <= ends[i - 1] && ends[i] <= group.to;
    });
    const double by = adaptation.by + (is_favoured ? rules.walk().lattice()->step : 0);
    stage.shifts.push_back({{ends[i - 1], ends[i]}, ends[i] > centre ? by : -by});
  }
  return stage;
}

Adaptation adapt(const NextStage& stage, double planned_size, double allowed, Rules& rules,
                 const Limits& limits, WorkAllowed& work) {
  return AdaptationSearch(stage, allowed, rules, limits, work).run(planned_size);
}

}  // namespace multistage
