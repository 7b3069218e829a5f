#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/inference/detail/outcomes.hpp>

namespace multistage {
namespace {

/// Acceptances have ranks from 0 to 1, and rejections from 2 to 3.
constexpr double rank_of_undecided = 1.5;

/// Positions at which a rule stops with one rank.
struct StoppingRange {
  Interval range;
  TestOutcome kind;
  double critical;
  int sign;  ///< The distance is sign * (position - critical).
};

std::vector<StoppingRange> stopping_ranges(const Schedule& rule, const Checkpoint& at,
                                           const Rules& rules, Order order) {
  const bool is_two_sided = std::isfinite(rules.centre(at.observations));
  const auto& lines = rules.walk().statistic().coefficients();
  std::vector<StoppingRange> ranges;
  const auto add = [&](Interval range, bool rejects, int side) {
    const double rank = rejects ? 2 + 1.0 / at.stages : 1 - 1.0 / (at.stages + 1);
    const double critical = rejects == (side > 0) ? range.from : range.to;
    const bool is_mirrored = order == Order::by_direction && side < 0;
    ranges.push_back({range,
                      {is_mirrored ? -rank : rank, 0, at.stages, rejects},
                      std::isfinite(critical) ? critical : 0,
                      order == Order::by_direction ? 1 : side});
  };
  for (std::size_t i = 0; i < rule.actions().size(); ++i) {
    const Action& action = rule.actions()[i];
    const Interval range{rule.from(i), rule.to(i)};
    if (rules.rejects(action)) {
      add(range, true, lines[action.decision].slope > 0 ? 1 : -1);
    } else if (action.stops() && is_two_sided && order == Order::by_direction) {
      ranges.push_back({range, {0, 0, at.stages}, rules.centre(at.observations), 1});
    } else if (action.stops() && is_two_sided && std::isfinite(range.to - range.from)) {
      // Just short of half way, where a point of a lattice may be.
      const double middle = range.from + (0.5 - 1e-7) * (range.to - range.from);
      add({range.from, middle}, false, -1);
      add({middle, range.to}, false, 1);
    } else if (action.stops()) {
      add(range, false, is_two_sided && std::isfinite(range.from) ? -1 : 1);
    }
  }
  return ranges;
}

/// Adds the mass that stops in a range to cells of its distance.
void add_stopped(const Arrival& arrival, const StoppingRange& stop, Weights& distances) {
  const Weights& masses = arrival.masses;
  const double critical = arrival.place(stop.critical);
  const double from =
      std::max(arrival.place(std::max(stop.range.from, arrival.range.from)), masses.first - 1.0);
  const double to =
      std::min<double>(arrival.place(std::min(stop.range.to, arrival.range.to)), masses.end());
  if (from >= to) return;
  const auto floor_of = [](double x) { return static_cast<Count>(std::floor(x)); };
  const Count first = floor_of(from - critical);
  const Count end = floor_of(to - critical) + 1;
  const auto [least, greatest] = stop.sign > 0 ? std::pair(first, end) : std::pair(-end, -first);
  check_room(distances, least, greatest);
  distances.cover(least, greatest);
  for (Count index = first; index < end; ++index) {
    const double low = std::max(from, critical + index);
    const double high = std::min(to, critical + index + 1);
    double& mass = distances[stop.sign > 0 ? index : -1 - index];
    if (arrival.axis.is_exact()) {
      const Count cell = index - floor_of(-critical);
      if (cell >= std::max<double>(from, masses.first) && cell < to) mass += masses[cell];
      continue;
    }
    for (Count cell = std::max(floor_of(low), masses.first);
         cell < std::min(floor_of(high) + 2, masses.end()); ++cell)
      mass += masses[cell] * triangle_share(low - cell, high - cell);
  }
}

}  // namespace

TestOutcome outcome_at(double position, const Schedule& rule, const Checkpoint& at,
                       const Rules& rules, Order order, double step) {
  const auto ranges = stopping_ranges(rule, at, rules, order);
  const auto outside = [&](const StoppingRange& stop) {
    return std::max(stop.range.from - position, position - stop.range.to);
  };
  const StoppingRange& stop = *std::ranges::min_element(ranges, {}, outside);
  TestOutcome outcome = stop.kind;
  outcome.distance = position - stop.critical;
  if (step > 0) outcome.distance = (std::floor(outcome.distance / step) + 0.5) * step;
  outcome.distance *= stop.sign;
  return outcome;
}

OutcomeLaw::OutcomeLaw(const NextStage& stage, Rules& rules, CellLaws& laws, WorkAllowed& work,
                       Order order, Count last_stage)
    : step_(laws.axis().step) {
  std::map<double, std::pair<TestOutcome, Weights>> by_rank;
  follow_paths(stage, rules, laws, work, {.last_stage = last_stage}, [&](const Arrival& arrival) {
    for (const StoppingRange& stop : stopping_ranges(arrival.rule, arrival.at, rules, order)) {
      auto& [kind, distances] = by_rank[stop.kind.rank];
      kind = stop.kind;
      add_stopped(arrival, stop, distances);
    }
  });

  double undecided = 1;
  for (auto& [rank, stopped] : by_rank) {
    auto& [kind, masses] = stopped;
    masses.trim(1e-300);
    undecided -= masses.total();
    constexpr double work_per_cell = 300;
    if ((work.left -= work_per_cell * masses.size()) < 0 || cells_.size() > 3'000'000)
      throw TooMuchWork();
    for (Count index = masses.first; index < masses.end(); ++index) {
      const Count before = std::max(index - 1, masses.first);
      const Count after = std::min(index + 1, masses.end() - 1);
      const double slope = laws.axis().is_exact() || before == after
                               ? 0
                               : (masses[after] - masses[before]) / (after - before);
      kind.distance = index * step_;
      cells_.push_back(
          {kind, masses[index], std::clamp(slope, -2 * masses[index], 2 * masses[index])});
    }
  }
  if (undecided < unseen_in_cutoffs * laws.cutoff() + 1e-13 && !cells_.empty()) return;
  const auto first_above = std::ranges::find_if(
      cells_, [](const Cell& cell) { return cell.from.rank > rank_of_undecided; });
  cells_.insert(first_above, {{rank_of_undecided, 0, largest_stage}, undecided});
}

double OutcomeLaw::Cell::beyond(double share, int side) const {
  const double bend = slope * share * (1 - share) / 2;
  return side > 0 ? mass * (1 - share) + bend : mass * share - bend;
}

double OutcomeLaw::tail(const TestOutcome& outcome, int side) const {
  double total = 0;
  for (const Cell& cell : cells_) {
    const double share = cell.from.rank == outcome.rank
                             ? std::clamp((outcome.distance - cell.from.distance) / step_, 0.0, 1.0)
                             : (cell.from.rank < outcome.rank ? 1 : 0);
    total += cell.beyond(share, side);
  }
  return total;
}

TestOutcome OutcomeLaw::quantile(double mass, int side) const {
  std::size_t index = side > 0 ? cells_.size() - 1 : 0;
  for (std::size_t passed = 1; passed < cells_.size() && cells_[index].mass < mass; ++passed) {
    mass -= cells_[index].mass;
    index -= side;
  }
  const Cell& cell = cells_[index];
  Interval shares{0, 1};
  for (int halvings = 0; halvings < 45; ++halvings) {
    const double middle = (shares.from + shares.to) / 2;
    ((cell.beyond(middle, side) > mass) == (side > 0) ? shares.from : shares.to) = middle;
  }
  TestOutcome outcome = cell.from;
  outcome.distance += shares.from * step_;
  return outcome;
}

}  // namespace multistage
