#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/inference/detail/paths.hpp>

namespace multistage {
namespace {

/// What finding a row and a law costs in multiplications.
constexpr double work_per_move = 500;
/// The same for asking a policy that has no schedules.
constexpr double work_per_question = 2000;
/// By the likelihood-ratio identity, a power-one test that has risen this far above its start
/// adds a share of exp(-escape) to its error.
constexpr double escape = 13;

class PathFollower {
 public:
  PathFollower(Rules& rules, CellLaws& laws, WorkAllowed& work, const PathOptions& options,
               const std::function<void(const Arrival&)>& visit)
      : rules_(rules), laws_(laws), work_(work), options_(options), visit_(visit) {}

  void follow(const NextStage& stage, const Weights& first, const Shift& shift) {
    const Axis& axis = laws_.axis();
    const double origin = stage.start + axis.drift * stage.size;
    go_on({stage.end, stage.rule_in(rules_), first, axis, origin, shift.range, 0});
    const bool escapes = rules_.walk().problem().goal == Goal::power_one;
    while (!rows_.empty()) {
      throw_if_cancelled();
      auto node = rows_.extract(rows_.begin());
      const Checkpoint& at = node.key();
      node.mapped().trim(laws_.cutoff());
      if (node.mapped().values.empty()) continue;
      const Count asked_before = rules_.questions();
      const Schedule& rule = rules_.at(at);
      work_.left -= work_per_question * (rules_.questions() - asked_before);
      go_on({at,
             rule,
             node.mapped(),
             axis,
             origin + shift.by + axis.drift * (at.observations - stage.end.observations),
             {-infinity, escapes ? std::max(0.0, stage.start) + escape : infinity},
             shift.by});
    }
  }

 private:
  void go_on(const Arrival& arrival) {
    visit_(arrival);
    const Checkpoint& at = arrival.at;
    if (at.stages >= options_.last_stage) return;
    const Schedule& rule = arrival.rule;
    const double step = arrival.axis.step;
    const bool merges =
        !arrival.axis.is_exact() && rules_.ignores_observations() && !options_.last_observation;
    const std::size_t last = rule.index_of(arrival.origin + step * arrival.masses.end());
    for (std::size_t i = rule.index_of(arrival.origin + step * (arrival.masses.first - 1));
         i <= last; ++i) {
      const Action& action = rule.actions()[i];
      const Count total = at.observations + action.size;
      if (action.stops() || total > options_.last_observation.value_or(total)) continue;
      const Count first = arrival.between(rule.from(i), rule.to(i), part_);
      if (!(sum(part_) > laws_.cutoff())) continue;
      const Weights& law = laws_.of(action.size);
      if ((work_.left -= work_per_move + (part_.size() + 2.0) * law.size()) < 0)
        throw TooMuchWork();
      Weights& row = rows_[{at.stages + 1, merges ? 1 : total, action.memory}];
      check_room(row, first + law.first, first + law.end() + std::ssize(part_));
      row.add_convolution(first, part_, law);
    }
  }

  Rules& rules_;
  CellLaws& laws_;
  WorkAllowed& work_;
  const PathOptions& options_;
  const std::function<void(const Arrival&)>& visit_;
  std::map<Checkpoint, Weights> rows_;  ///< Every stage leads to a later row.
  std::vector<double> part_;
};

}  // namespace

Count Arrival::between(double from, double to, std::vector<double>& part) const {
  from = place(std::max(from, range.from));
  to = std::max(from, place(std::min(to, range.to)));
  if (!axis.is_exact()) return share_out(masses, from, to, part);
  const auto cell = [&](double edge) {
    return std::clamp(static_cast<Count>(std::ceil(edge)), masses.first, masses.end());
  };
  part.assign(masses.values.begin() + (cell(from) - masses.first),
              masses.values.begin() + (cell(to) - masses.first));
  return cell(from);
}

void follow_paths(const NextStage& stage, Rules& rules, CellLaws& laws, WorkAllowed& work,
                  const PathOptions& options, const std::function<void(const Arrival&)>& visit) {
  Weights first = laws.of(stage.size);
  const Axis& axis = laws.axis();
  for (Count cell = first.first; options.weight && cell < first.end(); ++cell)
    first[cell] *= options.weight(stage.start + axis.drift * stage.size + axis.step * cell);
  PathFollower follower(rules, laws, work, options, visit);
  for (const Shift& shift : stage.shifts) follower.follow(stage, first, shift);
}

Estimate chance_of_rejecting(const NextStage& stage, Rules& rules, std::vector<CellLaws>& laws,
                             WorkAllowed& work) {
  std::vector<double> chances;
  std::vector<double> part;
  for (CellLaws& each : laws) {
    double& chance = chances.emplace_back();
    follow_paths(stage, rules, each, work, {}, [&](const Arrival& arrival) {
      const Schedule& rule = arrival.rule;
      for (std::size_t i = 0; i < rule.actions().size(); ++i) {
        if (!rules.rejects(rule.actions()[i])) continue;
        arrival.between(rule.from(i), rule.to(i), part);
        chance += sum(part);
      }
    });
  }
  return extrapolated(chances);
}

}  // namespace multistage
