#include <algorithm>

#include <multistage/policy/detail/schedule_record.hpp>
#include <multistage/policy/table_policy.hpp>

namespace multistage {
namespace {

/// In a record, 0 stands for no limit.
std::vector<double> store_limits(const Limits& limits) {
  const std::vector<Count> values{limits.max_stages.value_or(0), limits.min_stage_size,
                                  limits.max_stage_size.value_or(0), limits.multiple_of,
                                  limits.max_total.value_or(0)};
  return {values.begin(), values.end()};
}

Limits restore_limits(const PolicyRecord& record) {
  record.numbers("limits", 5);
  const auto values = record.wholes("limits", 0, largest_stage);
  const auto limit = [](Count value) { return value > 0 ? std::optional(value) : std::nullopt; };
  const Limits limits{limit(values[0]), values[1], limit(values[2]), values[3], limit(values[4])};
  limits.validate();
  return limits;
}

/// A record of the kind "table" has a row for each multiple of its "row_spacing", from 0.
std::vector<Count> restore_totals(const PolicyRecord& record, Count schedules) {
  const Count rows = record.whole("rows", 1, schedules);
  if (record.kind != "table") {
    record.numbers("totals", rows);
    auto totals = record.wholes("totals", 0, largest_stage * schedules);
    record.require(std::ranges::adjacent_find(totals, std::greater_equal()) == totals.end(),
                   "totals", "rising");
    return totals;
  }
  const Count spacing = record.whole("row_spacing", 0, largest_stage);
  record.require((spacing == 0) == (rows == 1), "rows", "the number of schedules in a layer");
  std::vector<Count> totals(spacing > 0 ? rows : 0);
  for (Count row = 0; row < std::ssize(totals); ++row) totals[row] = row * spacing;
  return totals;
}

}  // namespace

Count TablePolicy::Table::row_from(Count observations) const {
  // Most rows that are asked for are evenly spaced from the start.
  if (totals.size() > 1 && observations >= totals[0]) {
    const Count guess = (observations - totals[0]) / (totals[1] - totals[0]);
    if (guess < rows() && totals[guess] == observations) return guess;
  }
  return std::ranges::lower_bound(totals, observations) - totals.begin();
}

TablePolicy::TablePolicy(Count first_stage, std::shared_ptr<const Table> table,
                         std::optional<Schedule> second_stage)
    : first_stage_(first_stage), table_(std::move(table)), second_stage_(std::move(second_stage)) {}

TablePolicy::TablePolicy(const PolicyRecord& record, const Problem& problem)
    : first_stage_(record.whole("first_stage", 1, largest_stage)) {
  Table table{restore_limits(record), {}, restore_schedules(record, problem)};
  table.totals = restore_totals(record, std::ssize(table.schedules));
  if (record.whole("has_second_stage", 0, 1) == 1) {
    second_stage_ = std::move(table.schedules.back());
    table.schedules.pop_back();
  }
  record.require(!table.schedules.empty() && std::ssize(table.schedules) % table.rows() == 0,
                 "rows", "the number of schedules in a layer");
  if (!table.totals.empty()) {
    const std::size_t count = problem.hypotheses.size();
    record.require(problem.goal == Goal::decide, "rows", "1 for this goal");
    table.decision = {record.numbers("log_losses", count), loss_shares(problem)};
    for (std::size_t i = 0; i < count; ++i) {
      table.lines.push_back(
          {record.numbers("slopes", count)[i], record.numbers("drifts", count)[i]});
    }
  }
  table_ = std::make_shared<const Table>(std::move(table));
}

std::optional<PolicyRecord> TablePolicy::record() const {
  const auto number = [](Count value) { return std::vector{static_cast<double>(value)}; };
  const std::vector<Count>& totals = table_->totals;
  PolicyRecord record{totals.empty() ? "table" : "row-table",
                      {{"first_stage", number(first_stage_)},
                       {"limits", store_limits(table_->limits)},
                       {"rows", number(table_->rows())},
                       {"has_second_stage", number(second_stage_ ? 1 : 0)}}};
  store_schedules(table_->schedules, record);
  if (second_stage_) store_schedules({*second_stage_}, record);
  if (totals.empty()) {
    record.fields["row_spacing"] = number(0);
    return record;
  }
  record.fields["totals"].assign(totals.begin(), totals.end());
  record.fields["log_losses"] = table_->decision.log_losses;
  for (const Statistic::Line& line : table_->lines) {
    record.fields["slopes"].push_back(line.slope);
    record.fields["drifts"].push_back(line.drift);
  }
  return record;
}

PolicyTraits TablePolicy::traits() const {
  const bool has_rows = !table_->totals.empty();
  // One layer of rows serves a limit on stages that only stages shorter than planned can reach.
  const bool limited = table_->limits.max_stages && (!has_rows || table_->layers() > 1);
  // Without rows or a limit, one schedule of a likelihood ratio holds throughout.
  double lead = -infinity;
  const Schedule& only = table_->schedules.front();
  if (!has_rows && !limited && !second_stage_ && only.edges().size() > 1 &&
      only.actions().front().stops()) {
    const auto stops = std::ranges::count_if(only.actions(), &Action::stops);
    const bool stops_above = only.actions().back().stops();
    if (stops == (stops_above ? 2 : 1))
      lead = std::min(-only.edges().front(), stops_above ? only.edges().back() : infinity);
  }
  return {.uses_observations = has_rows,
          .uses_stages = limited || (second_stage_ && !has_rows),
          .bounded = limited || has_rows,
          .least_lead = lead};
}

const Schedule* TablePolicy::schedule(Count stages, Count observations) const {
  const Table& table = *table_;
  // With rows and no limit on stages, only the first stage can end at so few observations.
  const bool after_first = table.totals.empty() || observations == first_stage_;
  if (second_stage_ && after_first && (stages == 1 || !traits().uses_stages))
    return &*second_stage_;
  const Count top = table.layers() - 1;
  const Count left = table.limits.max_stages ? *table.limits.max_stages - stages : largest_stage;
  const Count layer = std::clamp<Count>(left, 0, top);
  if (table.totals.empty()) return &table.schedules[layer];
  const Count row = table.row_from(observations);
  if (row == table.rows() || table.totals[row] != observations) return nullptr;
  if (left <= 0 && top == 0 && table.limits.max_stages > 1) return nullptr;
  return &table.schedules[layer * table.rows() + row];
}

Action TablePolicy::decide(const State& state) const {
  if (state.stages == 0) return Action::take(first_stage_);
  const Schedule* const found = schedule(state.stages, state.observations);
  return found != nullptr ? found->at(state.position) : improvise(state);
}

Action TablePolicy::improvise(const State& state) const {
  const Table& table = *table_;
  const Action stop = table.decision.decide(state.log_likelihoods);
  const Count room = table.limits.largest(state.observations);
  const bool stages_left = state.stages < table.limits.max_stages.value_or(largest_stage);
  Count row = table.row_from(state.observations);
  if (row == table.rows() || room < table.limits.smallest() || !stages_left) return stop;
  if (row > 0 && table.totals[row - 1] > 0 &&
      2 * state.observations < table.totals[row - 1] + table.totals[row]) {
    --row;
  }

  const auto score = [&](std::size_t i) {
    return i == stop.decision ? -infinity : table.decision.log_losses[i] + state.log_likelihoods[i];
  };
  std::size_t rival = stop.decision == 0 ? 1 : 0;
  for (std::size_t i = 0; i < table.lines.size(); ++i) {
    if (score(i) > score(rival)) rival = i;
  }
  const Statistic::Line& first = table.lines[stop.decision];
  const Statistic::Line& second = table.lines[rival];
  const Count observations = table.totals[row];
  const double position = state.position - (observations - state.observations) *
                                               (first.drift - second.drift) /
                                               (first.slope - second.slope);
  const Action action = schedule(state.stages, observations)->at(position);
  return action.stops() ? stop : Action::take(std::min(action.size, room));
}

}  // namespace multistage
