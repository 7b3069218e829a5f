#include <algorithm>
#include <cmath>

#include <multistage/model/statistic.hpp>
#include <multistage/policy/detail/schedule_record.hpp>
#include <multistage/policy/fixed_looks.hpp>

namespace multistage {

FixedLooks::FixedLooks(const Problem& problem, double null_drift, std::vector<Count> totals,
                       const std::vector<LookBounds>& bounds)
    : totals_(std::move(totals)), null_drift_(null_drift) {
  const std::size_t upper = Statistic(problem).coefficients()[1].slope > 0 ? 1 : 2;
  const auto last = std::ranges::find_if(bounds, &LookBounds::always_stops);
  if (last == bounds.end()) throw std::logic_error("the last look does not decide");
  totals_.resize(last - bounds.begin() + 1);
  for (std::size_t look = 0; look < totals_.size(); ++look) {
    const auto& [low, null_from, null_to, high] = bounds[look];
    const Action go_on =
        Action::take(look + 1 < totals_.size() ? totals_[look + 1] - totals_[look] : 0);
    Schedule& schedule = schedules_.emplace_back(Action::accept(3 - upper));
    const auto from = [&](double edge, const Action& action) {
      if (edge == -infinity) schedule = Schedule(action);
      if (std::isfinite(edge)) schedule.append(edge, action);
    };
    from(low, go_on);
    if (null_from < null_to) {
      from(null_from, Action::accept(0));
      from(null_to, go_on);
    }
    from(high, Action::accept(upper));
  }
}

FixedLooks::FixedLooks(const PolicyRecord& record, const Problem& problem)
    : totals_(record.wholes("totals", 1, largest_stage)),
      schedules_(restore_schedules(record, problem)),
      null_drift_(record.number("null_drift")) {
  record.require(problem.goal == Goal::decide && Statistic(problem).exists(), "kind",
                 "one that suits these hypotheses");
  record.require(totals_.size() == schedules_.size() &&
                     std::ranges::adjacent_find(totals_, std::greater_equal()) == totals_.end(),
                 "totals", "rising, and one for each look");
  for (std::size_t look = 0; look < totals_.size(); ++look) {
    const Count next = look + 1 < totals_.size() ? totals_[look + 1] - totals_[look] : 0;
    for (const Action& action : schedules_[look].actions())
      record.require(action.stops() || action.size == next, "actions", "those of the looks");
  }
}

Action FixedLooks::decide(const State& state) const {
  if (state.stages == 0) return Action::take(totals_.front());
  // A stage that overruns the next look too is judged as that one.
  const Count reached = std::ranges::upper_bound(totals_, state.observations) - totals_.begin();
  const Count look = std::min<Count>(std::max(state.stages, reached), std::ssize(totals_)) - 1;
  const double planned = totals_[look];
  const double position =
      planned == state.observations
          ? state.position
          : null_drift_ * planned + (state.position - null_drift_ * state.observations) *
                                        std::sqrt(planned / state.observations);
  const Action& action = schedules_[look].at(position);
  return action.stops() ? action : Action::take(totals_[look + 1] - state.observations);
}

PolicyTraits FixedLooks::traits() const { return {.bounded = true, .looks = std::ssize(totals_)}; }

const Schedule* FixedLooks::schedule(Count stages, Count observations) const {
  const bool is_planned =
      stages >= 1 && stages <= std::ssize(totals_) && totals_[stages - 1] == observations;
  return is_planned ? &schedules_[stages - 1] : nullptr;
}

std::optional<PolicyRecord> FixedLooks::record() const {
  PolicyRecord record{
      "fixed-looks", {{"totals", {totals_.begin(), totals_.end()}}, {"null_drift", {null_drift_}}}};
  store_schedules(schedules_, record);
  return record;
}

}  // namespace multistage
