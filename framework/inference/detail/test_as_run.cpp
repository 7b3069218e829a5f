#include <cmath>

#include <multistage/inference/detail/test_as_run.hpp>

namespace multistage {

TestAsRun::TestAsRun(Monitor& monitor, bool obeyed, WorkAllowed& work)
    : monitor_(monitor),
      rules_(monitor.rules(obeyed)),
      work_(work),
      last_(monitor.last_stage(obeyed)) {
  const auto& departures = monitor.departures();
  if (departures.empty() || departures.front().actual.end.stages > 1) {
    const Action first = first_action(rules_.policy(), monitor.setting().problem.hypotheses.size());
    actual_.push_back({0, 1.0 * first.size, {1, first.size, first.memory}});
    planned_.push_back(actual_.back());
  }
  for (const Monitor::Departure& departure : departures) {
    actual_.push_back(monitor.stage_of(departure, obeyed));
    planned_.push_back(departure.planned);
  }
  std::vector<const NextStage*> stages;
  stages.reserve(actual_.size());
  for (const NextStage& stage : actual_) stages.push_back(&stage);
  resolution_ = resolution_for(rules_, stages, monitor.position());
}

Estimate TestAsRun::tail(const Parameters& truth, int side, Order order) {
  const bool is_two_sided = std::isfinite(rules_.centre(1));
  std::vector<double> tails;
  for (CellLaws& laws : stage_laws(rules_.walk(), truth, resolution_)) {
    const double step = resolution_.is_exact ? laws.axis().step : 0;
    TestOutcome outcome =
        outcome_at(monitor_.position(), last_.rule_in(rules_), last_.end, rules_, order, step);
    // The outcome itself belongs to either tail.
    outcome.distance -= side * (step / 2 + resolution_.blur);
    for (std::size_t i = actual_.size(); i-- > 0;) {
      // Later stages are all on one side of an outcome, unless it is between two sides.
      const Count last = is_two_sided && !outcome.rejects ? largest_stage : outcome.stage;
      const double mass =
          OutcomeLaw(actual_[i], rules_, laws, work_, order, last).tail(outcome, side);
      if (i == 0) {
        tails.push_back(mass);
      } else {
        outcome = OutcomeLaw(planned_[i], rules_, laws, work_, order).quantile(mass, side);
      }
    }
  }
  return extrapolated(tails);
}

double TestAsRun::type_one_error() {
  auto laws =
      stage_laws(rules_.walk(), rules_.walk().problem().hypotheses[0].parameters, resolution_);
  return chance_of_rejecting(actual_.front(), rules_, laws, work_).value;
}

std::optional<Estimate> TestAsRun::first_step_given_end(const Parameters& truth, double position) {
  const NextStage& first = actual_.front();
  const Moments step = rules_.walk().moments(truth);
  // Weights are of the order of 1, and positive wherever there is mass.
  const double spread = 100 * std::sqrt(step.variance * first.size) + 100 * resolution_.blur +
                        (resolution_.is_exact ? 100 * rules_.walk().lattice()->step : 0);
  const auto weight = [&](double after) { return 1 + (after - step.mean * first.size) / spread; };
  const Count total = last_.end.observations;
  std::vector<double> means;
  for (CellLaws& laws : stage_laws(rules_.walk(), truth, resolution_)) {
    const auto density = [&](const PathOptions& options) {
      double sum = 0;
      follow_paths(first, rules_, laws, work_, options, [&](const Arrival& arrival) {
        const double moved = position + arrival.shift;
        if (arrival.at.observations != total || !arrival.rule.at(moved).stops()) return;
        const double place = arrival.place(moved);
        const auto below = static_cast<Count>(std::floor(place));
        for (const Count cell : {below, below + 1}) {
          if (cell >= arrival.masses.first && cell < arrival.masses.end())
            sum += arrival.masses[cell] * (1 - std::abs(place - cell));
        }
      });
      return sum;
    };
    const double plain = density({.last_observation = total});
    if (plain < 1e4 * unseen_in_cutoffs * resolution_.cutoff) return std::nullopt;
    const double weighted = density({.last_observation = total, .weight = weight});
    means.push_back(step.mean + (weighted / plain - 1) * spread / first.size);
  }
  const double change = (means.back() - means.front()) / 3;
  return Estimate{means.back() + change, std::abs(change)};
}

}  // namespace multistage
