#include <multistage/core/context.hpp>
#include <multistage/evaluate/detail/policy_reader.hpp>

namespace multistage {

bool ignores_observations(const Walk& walk, const TestPolicy& policy) {
  return walk.problem().hypotheses.size() <= 2 && !policy.traits().uses_observations;
}

PolicyReader::PolicyReader(const Walk& walk, const TestPolicy& policy, const Axis& axis,
                           double stretch)
    : walk_(walk),
      policy_(policy),
      traits_(policy.traits()),
      axis_(axis),
      stretch_(stretch),
      log_likelihoods_(walk.problem().hypotheses.size()) {}

Action PolicyReader::first_action() const {
  return multistage::first_action(policy_, log_likelihoods_.size());
}

Action PolicyReader::ask(const Checkpoint& at, double position) {
  ++questions_;
  walk_.statistic().log_likelihoods(position, at.observations, log_likelihoods_);
  return policy_.decide({at.observations, at.stages, position, log_likelihoods_, at.memory});
}

std::pair<Count, Count> PolicyReader::window(const Checkpoint& at, double stretch) const {
  Interval open{-infinity, infinity};
  const Goal goal = walk_.problem().goal;
  if (const Schedule* own = policy_.schedule(at.stages, at.observations)) {
    if (!own->edges().empty() && own->actions().front().stops()) open.from = own->edges().front();
    if (!own->edges().empty() && own->actions().back().stops()) open.to = own->edges().back();
  } else if (std::isfinite(traits_.decisive_lead)) {
    open.to = traits_.decisive_lead;
    if (goal != Goal::cross) open = walk_.statistic().undecided(at.observations, open.to);
    if (goal == Goal::power_one) open.to = infinity;
  }
  return {static_cast<Count>(axis_.place(open.from / stretch, at.observations)) - 2,
          static_cast<Count>(axis_.place(open.to / stretch, at.observations)) + 2};
}

const Schedule& PolicyReader::schedule(const Checkpoint& at, Count first, Count last) {
  if (const Schedule* own = policy_.schedule(at.stages, at.observations)) return *own;
  if (axis_.kind == Axis::Kind::lattice || !ignores_observations(walk_, policy_)) {
    latest_ = scan(at, first, last);
    return latest_.schedule;
  }
  Scan& known = scans_[{traits_.uses_stages ? at.stages : 1, 0, at.memory}];
  if (known.last < known.first) {
    known = scan(at, first, last);
  } else if (first < known.first || last > known.last) {
    const Count margin = (known.last - known.first) / 4;
    known = scan(at, std::min(first, known.first) - margin, std::max(last, known.last) + margin);
  }
  return known.schedule;
}

PolicyReader::Scan PolicyReader::scan(const Checkpoint& at, Count first, Count last) {
  Scan result{.first = first, .last = last};
  throw_if_cancelled();
  const auto [below, above] = window(at, 1);
  first = std::clamp(first, below, above);
  last = std::clamp(last, below, above);
  double previous = axis_.position(first, at.observations);
  Action before = ask(at, previous);
  result.schedule = Schedule(before);
  for (Count cell = first + 1; cell <= last; ++cell) {
    const double position = axis_.position(cell, at.observations);
    const Action action = ask(at, position);
    find_edges(at, {previous, position}, before, action, result.schedule);
    previous = position;
    before = action;
  }
  return result;
}

void PolicyReader::find_edges(const Checkpoint& at, Interval range, const Action& below,
                              const Action& above, Schedule& schedule) {
  if (below == above) return;
  const double middle = range.from + (range.to - range.from) / 2;
  const double width = (range.to - range.from) / axis_.step;
  // Between large stages of nearly one size, the exact place matters less than the grid's error.
  const bool alike = std::abs(below.size - above.size) * 200 < below.size && width < 0.6;
  if (axis_.is_exact() || alike || width < 1e-10 || middle <= range.from || middle >= range.to) {
    schedule.append(middle, above);
    return;
  }
  const Action between = ask(at, middle);
  find_edges(at, {range.from, middle}, below, between, schedule);
  find_edges(at, {middle, range.to}, between, above, schedule);
}

}  // namespace multistage
