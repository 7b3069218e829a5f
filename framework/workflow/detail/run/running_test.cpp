#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/policy/detail/ignoring_futility.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t batch_size = 4096;
constexpr std::size_t departures_listed = 3;

void add_to(Evidence& evidence, const Datum& datum) {
  if (datum.kind == Datum::Kind::lifetime ||
      (datum.kind == Datum::Kind::total && datum.size != 1)) {
    evidence.add_exposure(datum.size, datum.sum);
  } else if (datum.size > 0) {
    evidence.add_repeated(datum.kind == Datum::Kind::total ? datum.sum : datum.value,
                          static_cast<Count>(datum.size));
  }
}

std::string stop_reason(const Plan& plan, const Evidence& evidence, Count stages,
                        std::size_t decision) {
  const Problem problem = both_sides(plan.problem);
  if (problem.goal == Goal::cross) {
    return fmt::format("The sum, {}, has reached the boundary, {}.", plain(evidence.sum(), 10),
                       plain(problem.boundary, 10));
  }
  const std::string lead = describe_lead(problem, evidence.log_likelihoods(), decision);
  const Limits& limits = plan.limits;
  const PolicyKind* kind = find_policy_kind(plan.policy_name);
  const auto stops = [&](PolicyKind::Stopping how) {
    return kind != nullptr && kind->stopping == how;
  };
  if (stops(PolicyKind::Stopping::after_one_stage) ||
      (limits.max_stages && stages >= *limits.max_stages)) {
    return fmt::format("The plan allows no more than {}. The {}.",
                       counted(limits.max_stages.value_or(1), "stage"), lead);
  }
  if (limits.max_total && limits.largest(evidence.observations()) < limits.smallest()) {
    return fmt::format("Another stage{} would pass the plan's limit of {}. The {}.",
                       limits.smallest() > 1
                           ? fmt::format(", which must have {} or more,", limits.smallest())
                           : "",
                       counted(*limits.max_total, "observation"), lead);
  }
  const bool priced = stops(PolicyKind::Stopping::least_risk) && !problem.has_error_targets();
  return fmt::format("The {}, {}.", lead,
                     priced ? "so another stage would cost more than it could be expected to save"
                            : "which has reached the plan's stopping boundary");
}

}  // namespace

std::string describe_lead(const Problem& problem, std::span<const double> likelihoods,
                          std::size_t decision) {
  std::size_t rival = decision == 0 ? 1 : 0;
  for (std::size_t j = 0; j < likelihoods.size(); ++j) {
    if (j != decision && likelihoods[j] > likelihoods[rival]) rival = j;
  }
  return fmt::format("log-likelihood ratio of {} to {} is {}", problem.hypotheses[decision].name,
                     problem.hypotheses[rival].name,
                     plain(likelihoods[decision] - likelihoods[rival], 4));
}

bool is_a_few_short(double taken, Count planned) {
  return planned - taken <= std::min(planned / 4, std::max<Count>(5, planned / 10));
}

RunningTest::RunningTest(const Plan& plan)
    : plan_(plan),
      problem_(both_sides(plan.problem)),
      evidence_(problem_),
      action_(first_action(*plan.policy, plan.problem.hypotheses.size())) {}

void RunningTest::add(const Datum& datum, bool doubted) {
  if (const auto onwards = action_.stops() && unused_ == 0 ? way_on() : std::nullopt) {
    action_ = (recent_.empty() ? early_.back() : recent_.back()).action = *onwards;
    if (first_ignored_ == 0) first_ignored_ = stages_;
  }
  if (action_.stops()) {
    unused_ += datum.size;
    return;
  }
  has_data_ = true;
  taken_ += datum.size;
  sum_ += datum.sum;
  const bool is_single = datum.size == 1 && (datum.kind != Datum::Kind::lifetime);
  if (is_single && !doubted) {
    waiting_.push_back(datum.sum);
    if (waiting_.size() == batch_size) flush();
    return;
  }
  if (doubted && !undoubted_) {
    flush();
    undoubted_ = evidence_;
  }
  add_to(evidence_, datum);
  if (undoubted_ && !doubted) add_to(*undoubted_, datum);
}

/// An exposure, or a time on test with no failure, stands as the nearest number of observations.
Action RunningTest::decide(const TestPolicy& policy, const Evidence& evidence,
                           std::uint64_t memory) const {
  const Count observations = std::max<Count>(1, evidence_.observations());
  return policy.decide({observations, stages_, evidence.position_after(observations),
                        evidence.log_likelihoods(), memory});
}

std::optional<Action> RunningTest::way_on() const {
  if (plan_.binding || action_ != Action::accept(0)) return std::nullopt;
  const Action action = decide(IgnoringFutility(problem_, *plan_.policy), evidence_, last_memory_);
  return action.stops() ? std::nullopt : std::optional(action);
}

std::vector<double> RunningTest::posterior() const {
  const std::vector<double> each = evidence_.posterior();
  std::vector<double> merged(plan_.problem.hypotheses.size());
  for (std::size_t i = 0; i < each.size(); ++i)
    merged[merged_decision(plan_.problem, i)] += each[i];
  return merged;
}

void RunningTest::flush() {
  if (!waiting_.empty()) evidence_.add(waiting_);
  if (!waiting_.empty() && undoubted_) undoubted_->add(waiting_);
  waiting_.clear();
  if (!std::ranges::all_of(evidence_.log_likelihoods(),
                           [](double x) { return std::isfinite(x); })) {
    throw InputError(
        fmt::format("the data of stage {} are too far from every hypothesis for their "
                    "likelihood to be computed; check their unit",
                    stages_ + 1));
  }
}

void RunningTest::end_stage() {
  if (taken_ == 0 && sum_ == 0) return;
  flush();
  Stage stage{.number = ++stages_,
              .planned = action_.size,
              .size = taken_,
              .sum = sum_,
              .total_observations = evidence_.exposure(),
              .total_sum = evidence_.sum(),
              .position = evidence_.position(),
              .memory = action_.memory,
              .posterior = posterior()};
  last_memory_ = stage.memory;
  action_ = stage.action = decide(*plan_.policy, evidence_, stage.memory);
  stage.action.decision = merged_decision(plan_.problem, action_.decision);
  is_decided_by_doubted_ =
      undoubted_ && action_.stops() && decide(*plan_.policy, *undoubted_, stage.memory) != action_;
  taken_ = 0;
  sum_ = 0;
  if (stage.size != stage.planned) {
    if (static_cast<std::size_t>(departures_++) < departures_listed)
      first_departures_.push_back(stage);
    if (stage.size > plan_.limits.largest(std::llround(stage.total_observations - stage.size)))
      ++oversized_;
  }
  if (early_.size() < History::stages_kept / 2) return early_.push_back(std::move(stage));
  recent_.push_back(std::move(stage));
  if (recent_.size() > History::stages_kept / 2) recent_.pop_front();
}

void RunningTest::warn_of_departures(History& history) const {
  if (departures_ == 0) return;
  std::vector<std::string> parts;
  for (const Stage& stage : first_departures_) {
    parts.push_back(fmt::format(
        "stage {} had {} where the plan asked for {}", stage.number,
        parts.empty() ? counted(stage.size, "observation") : plain(stage.size, 15), stage.planned));
  }
  if (const Count more = departures_ - parts.size(); more > 0) {
    parts.push_back(counted(more, "later stage") + " also differed");
  }
  std::string warning = listed(parts) + "; the test went on from the data as they are";
  const Problem& problem = plan_.problem;
  if (has_likelihoods(problem)) {
    std::vector<std::string> rates;
    for (std::size_t i = first_with_error(problem); i < plan_.errors.size(); ++i) {
      rates.push_back(
          fmt::format("{} under {}", plain(plan_.errors[i], 3), problem.hypotheses[i].name));
    }
    warning += fmt::format(
        ". The plan's error rates ({}) hold for the planned sizes, so they are {}", listed(rates),
        problem.has_error_targets()
            ? "no longer exact, and the error targets are no longer guaranteed"
            : "no longer exact");
  }
  history.warnings.push_back(warning);
  if (oversized_ > 0) {
    history.warnings.push_back(counted(oversized_, "stage") +
                               " went past the plan's limits on size");
  }
}

History RunningTest::finish(LastStage last) {
  const bool nearly_full = is_a_few_short(taken_, action_.size);
  const auto is_under_way = [&] { return taken_ > 0 || sum_ != 0; };
  const bool far_short = is_under_way() && !nearly_full;
  if (stage_is_full() || last == LastStage::finished || (last == LastStage::by_size && nearly_full))
    end_stage();
  flush();

  History history{.stages = early_,
                  .stages_used = stages_,
                  .observations = evidence_.exposure(),
                  .posterior = posterior(),
                  .action = action_,
                  .unused_observations = unused_,
                  .departures = departures_};
  history.stages.insert(history.stages.end(), recent_.begin(), recent_.end());
  if (is_under_way() || (has_data_ && stages_ == 0)) {
    history.unfinished = {action_.size, taken_};
    history.action.size -= static_cast<Count>(taken_);
  }
  if (action_.stops()) history.reason = stop_reason(plan_, evidence_, stages_, action_.decision);
  history.action.decision = merged_decision(plan_.problem, action_.decision);
  history.is_mirrored = history.action.decision != action_.decision;
  if (const auto onwards = way_on()) {
    history.reason += fmt::format(
        " This stop is not binding: the test may instead go on with {}, and keeps its type I "
        "error.",
        counted(onwards->size, "observation"));
  }
  if (first_ignored_ > 0) {
    history.warnings.push_back(
        fmt::format("the plan would have stopped for futility after stage {}, but that is not "
                    "binding, and the test went on",
                    first_ignored_));
  }
  for (const std::string& warning : plan_.warnings)
    history.warnings.push_back("from the plan: " + warning);
  warn_of_departures(history);
  if (far_short && !is_under_way()) {
    history.warnings.push_back(
        fmt::format("stage {} was taken as finished; if it is still under way, give {}", stages_,
                    spell_option("last_stage", "unfinished")));
  }
  if (unused_ > 0) {
    history.warnings.push_back(
        fmt::format("the test stopped after stage {}; the {} after that {} not used", stages_,
                    counted(unused_, "observation"), unused_ == 1 ? "was" : "were"));
  }
  return history;
}

}  // namespace multistage::workflow
