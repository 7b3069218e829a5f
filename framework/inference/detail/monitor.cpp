#include <algorithm>
#include <cmath>
#include <utility>

#include <multistage/design/detail/looks/spending.hpp>
#include <multistage/inference/detail/monitor.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/policy/fixed_looks.hpp>

namespace multistage {
namespace {

// In multiplications, of which a core does about 1e10 a second.
constexpr double work_for_holding = 1e11;
constexpr double work_for_chances = 5e8;

constexpr std::size_t max_departures = 200;

}  // namespace

Monitor::Monitor(Setting setting)
    : setting_(std::move(setting)),
      action_(first_action(*setting_.policy, setting_.problem.hypotheses.size())),
      likelihoods_(setting_.problem.hypotheses.size()) {
  use_policy(setting_.policy);
}

void Monitor::use_policy(std::shared_ptr<const TestPolicy> policy) {
  obeyed_rules_.reset();
  ignoring_rules_.reset();
  policy_ = std::move(policy);
  if (!setting_.binding) ignoring_futility_.emplace(setting_.problem, *policy_);
}

const Walk& Monitor::walk() { return walk_ ? *walk_ : walk_.emplace(setting_.problem); }

Rules& Monitor::rules(bool obeyed) {
  if (obeyed || setting_.binding)
    return obeyed_rules_ ? *obeyed_rules_ : obeyed_rules_.emplace(walk(), *policy_);
  return ignoring_rules_ ? *ignoring_rules_ : ignoring_rules_.emplace(walk(), *ignoring_futility_);
}

NextStage Monitor::next_stage() const {
  return {position_ - shift_ + next_shift_,
          static_cast<double>(action_.size),
          {last_.end.stages + 1, last_.end.observations + action_.size, action_.memory}};
}

NextStage Monitor::stage_of(const Departure& departure, bool obeyed) {
  if (!departure.adaptation) return departure.actual;
  return adapted(departure.actual, *departure.adaptation, rules(obeyed), setting_.limits);
}

NextStage Monitor::last_stage(bool obeyed) {
  return last_.rule && obeyed && !setting_.binding ? stage_of(departures_.back(), true) : last_;
}

Monitor::Handling Monitor::end_stage(double size, const Evidence& evidence) {
  const NextStage planned = next_stage();
  // An exposure, or a time on test with no failure, stands as the nearest number of observations.
  Checkpoint end = planned.end;
  end.observations = std::max<Count>(1, evidence.observations());
  last_ = {planned.start, size, end};
  planned_size_ = action_.size;
  shift_ = next_shift_;
  position_ = evidence.position() + shift_;

  Handling handling = size != planned_size_ ? depart(planned) : Handling{};
  action_ = action_after(evidence);
  way_on_.reset();
  if (!setting_.binding && action_ == Action::accept(0)) {
    const Action onwards =
        last_.rule ? last_.rule->at(position_) : ask(*ignoring_futility_, evidence);
    if (!onwards.stops()) way_on_ = onwards;
  }
  for (const auto& [range, by] : last_.shifts) {
    if (position_ >= range.from && position_ < range.to) next_shift_ += by;
  }
  return handling;
}

void Monitor::go_on() {
  action_ = *std::exchange(way_on_, std::nullopt);
  has_overruled_futility_ = true;
}

Action Monitor::ask(const TestPolicy& policy, const Evidence& evidence) {
  const auto& [stages, observations, memory] = last_.end;
  if (!setting_.control || departures_.empty() || needs_likelihood_ratio()) {
    return policy.decide({observations, stages, evidence.position_after(observations),
                          evidence.log_likelihoods(), memory});
  }
  const double position = evidence.position() + shift_;
  walk().statistic().log_likelihoods(position, observations, likelihoods_);
  return policy.decide({observations, stages, position, likelihoods_, memory});
}

Action Monitor::action_after(const Evidence& evidence) {
  if (last_.rule) {
    const double position = evidence.position() + shift_;
    const Action action = last_.rule->at(position);
    const bool is_futile =
        !setting_.binding && !action.stops() && last_stage(true).rule->at(position).stops();
    return is_futile ? Action::accept(0) : action;
  }
  const Action action = ask(*policy_, evidence);
  if (!needs_likelihood_ratio() || !rules(true).rejects(action)) return action;

  // The mean of the likelihood ratios to the null is a martingale under it, and so ever reaches
  // 1 / e with a chance of at most e (Ville's inequality).
  const auto gain = [&](std::size_t i) {
    return evidence.log_likelihoods()[i] - first_likelihoods_[i];
  };
  const std::size_t null = rules(true).null();
  double total = 0;
  for (std::size_t i = 0; i < first_likelihoods_.size(); ++i)
    total += i == null ? 0 : std::exp(gain(i) - gain(null) - log_ratio_needed_);
  return total >= first_likelihoods_.size() - 1 ? action : Action::take(planned_size_);
}

Monitor::Handling Monitor::depart(const NextStage& planned) {
  if (needs_likelihood_ratio()) return {Remedy::likelihood_ratio};
  if (!has_likelihoods(setting_.problem) || !(walk_ || Statistic(setting_.problem).exists()))
    return {};
  if (last_.size == 0) {
    why_lost_ = "a stage had no failure, so that its end depended on its own outcomes";
    return {};
  }
  if (last_.end.stages == 1) has_planned_start_ = false;

  const auto* looks = dynamic_cast<const FixedLooks*>(policy_.get());
  if (setting_.control && setting_.control->spending && looks != nullptr && departures_.empty() &&
      why_lost_.empty() && last_.size == std::floor(last_.size)) {
    use_policy(std::make_shared<FixedLooks>(spend_again(walk(), *looks, *setting_.control->spending,
                                                        setting_.control->level, setting_.binding,
                                                        last_.end.stages, last_.end.observations)));
    has_planned_start_ = false;
    return {Remedy::spending};
  }

  if (departures_.size() == max_departures) {
    departures_.erase(departures_.begin());
    why_lost_ = "too many stages were off plan";
  }
  Departure& departure = departures_.emplace_back(Departure{planned, last_});
  try {
    return setting_.control ? hold_error(departure) : Handling{};
  } catch (const TooMuchWork& error) {
    why_lost_ = error.what();
    return {};
  }
}

bool Monitor::has_many_stages(const NextStage& stage) {
  if (rules(false).traits().bounded) return false;
  // Such a policy has to be asked afresh at each of its thousands of points.
  if (!walk().lattice() && !rules(false).ignores_observations() &&
      policy_->schedule(2, stage.end.observations + 1) == nullptr &&
      policy_->schedule(1, stage.end.observations) == nullptr)
    return true;
  const double variance = std::pow(walk().step_sds().from * walk().statistic().steepness(), 2) *
                          resolution_for(rules(false), {&stage}, 0).typical_size;
  // Past these, moving the critical values at every stage takes seconds.
  return 2 * evidence_needed(setting_.problem) / variance > (walk().lattice() ? 200 : 60);
}

Monitor::Handling Monitor::hold_error(Departure& departure) {
  const NextStage& planned = departure.planned;
  Rules& tested = rules(false);
  WorkAllowed work{work_for_holding};
  const Resolution resolution = resolution_for(tested, {&planned}, planned.start);
  // No data had a say in the first stage's size, so the error that the plan left unspent is free.
  double allowed = setting_.control->level * (resolution.is_exact ? 1 : under_target);
  if (planned.end.stages > 1) {
    auto laws =
        stage_laws(walk(), setting_.problem.hypotheses[tested.null()].parameters, resolution);
    allowed = chance_of_rejecting(planned, tested, laws, work).value;
  }

  if (departures_.size() == 1 && has_many_stages(planned)) {
    first_likelihoods_.resize(likelihoods_.size());
    walk().statistic().log_likelihoods(planned.start, planned.end.observations - planned_size_,
                                       first_likelihoods_);
    log_ratio_needed_ = -std::log(allowed);
    why_lost_ = "a test of so many stages was off plan";
    return {Remedy::likelihood_ratio, allowed};
  }
  departure.adaptation = adapt(last_, planned.size, allowed, tested, setting_.limits, work);
  last_ = stage_of(departure, false);
  return {Remedy::conditional_error, allowed};
}

bool Monitor::is_changed() const {
  return policy_ != setting_.policy ||
         (setting_.control && !departures_.empty() && !needs_likelihood_ratio());
}

std::optional<Schedule> Monitor::changed_rule() {
  if (!is_changed()) return std::nullopt;
  return last_stage(true).rule_in(rules(true)).shifted(-shift_);
}

std::optional<Schedule> Monitor::changed_next_rule() {
  if (!is_changed() || action_.stops()) return std::nullopt;
  return rules(true).at(next_stage().end).shifted(-next_shift_);
}

std::optional<ConditionalChances> Monitor::chances(double taken, const Evidence& evidence) {
  const Problem& problem = setting_.problem;
  if (action_.stops() || problem.goal != Goal::decide || needs_likelihood_ratio() ||
      !(walk_ || Statistic(problem).exists()))
    return std::nullopt;
  NextStage stage = next_stage();
  stage.start = evidence.position() + next_shift_;
  stage.size -= taken;
  if (has_many_stages(stage) && !walk().lattice()) return std::nullopt;
  WorkAllowed work{work_for_chances};
  const auto under = [&](std::size_t hypothesis) {
    Rules& own = rules(hypothesis == 1);
    Resolution resolution = resolution_for(own, {&stage}, stage.start);
    resolution.cutoff = 1e-12;
    auto laws = stage_laws(walk(), problem.hypotheses[hypothesis].parameters, resolution);
    Estimate chance = chance_of_rejecting(stage, own, laws, work);
    chance.error += unseen_in_cutoffs * resolution.cutoff;
    if (resolution.blur > 0) {
      NextStage moved = stage;
      moved.start += resolution.blur;
      chance.error += std::abs(chance_of_rejecting(moved, own, laws, work).value - chance.value);
    }
    return chance;
  };
  try {
    return ConditionalChances{under(0), under(1)};
  } catch (const TooMuchWork&) {
    return std::nullopt;
  }
}

}  // namespace multistage
