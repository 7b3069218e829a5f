#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/inference/detail/infer.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/policy/detail/ignoring_futility.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t batch_size = 4096;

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
                        std::size_t decision, bool is_score) {
  const Problem problem = both_sides(plan.problem);
  if (problem.goal == Goal::cross) {
    return fmt::format("The sum, {}, has reached the boundary, {}.", plain(evidence.sum(), 10),
                       plain(problem.boundary, 10));
  }
  const std::string lead = is_score ? "combined z of the stages is " +
                                          plain(evidence.sum() / std::sqrt(evidence.exposure()), 4)
                                    : describe_lead(problem, evidence.log_likelihoods(), decision);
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

bool is_finished(double taken, Count planned, LastStage last) {
  return taken >= planned || last == LastStage::finished ||
         (last == LastStage::by_size && is_a_few_short(taken, planned));
}

RunningTest::RunningTest(const Plan& plan, const DataOptions& options, const ScoreModel* scores)
    : plan_(plan),
      options_(options),
      scores_(scores),
      monitor_({both_sides(plan.problem), plan.policy, plan.limits, plan.binding,
                plan.error_control || !options.hold_error ? plan.error_control
                                                          : error_control_for(plan)}),
      evidence_(problem()) {}

Count RunningTest::in_whole_blocks() const {
  if (action().stops()) return 0;
  const Count block = scores_->arms().block();
  const Count room =
      plan_.limits.largest(evidence_.observations() - static_cast<Count>(taken_)) / block * block;
  return std::max(scores_->least_size(), std::min(round_up(action().size, block), room));
}

void RunningTest::add(const Datum& datum, bool doubted) {
  if (monitor_.way_on()) {
    monitor_.go_on();
    (recent_.empty() ? early_.back() : recent_.back()).action =
        Action::take(planned(), action().memory);
    if (first_ignored_ == 0) first_ignored_ = stages_;
  }
  if (action().stops()) {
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
              .planned = planned(),
              .size = taken_,
              .sum = sum_,
              .total_observations = evidence_.exposure(),
              .total_sum = evidence_.sum(),
              .position = evidence_.position(),
              .memory = action().memory,
              .posterior = posterior()};
  const auto [remedy, error_left] = monitor_.end_stage(taken_, evidence_);
  stage.action = action();
  stage.action.decision = merged_decision(plan_.problem, action().decision);
  stage.remedy = remedy;
  stage.error_left = error_left;
  stage.changed_rule = monitor_.changed_rule();
  is_decided_by_doubted_ =
      undoubted_ && action().stops() && monitor_.action_after(*undoubted_) != action();
  taken_ = 0;
  sum_ = 0;
  stage.action.size = planned();
  if (stage.size != stage.planned) departures_.add(stage, plan_.limits);
  if (early_.size() < History::stages_kept / 2) return early_.push_back(std::move(stage));
  recent_.push_back(std::move(stage));
  if (recent_.size() > History::stages_kept / 2) recent_.pop_front();
}

void RunningTest::add_inference(History& history) {
  if (!options_.inference) {
    if (action().stops()) history.why_no_inference = "it was not asked for";
    return;
  }
  if (!action().stops()) {
    history.chances = monitor_.chances(taken_, evidence_);
    return;
  }
  auto found = infer(monitor_, evidence_, options_.confidence,
                     scores_ == nullptr ? std::optional(plan_.errors[0]) : std::nullopt,
                     plan_.problem.sides == 2);
  if (auto* inference = std::get_if<Inference>(&found)) {
    history.inference = std::move(*inference);
  } else {
    history.why_no_inference = std::get<std::string>(std::move(found));
  }
}

History RunningTest::finish(LastStage last) {
  const bool nearly_full = is_a_few_short(taken_, planned());
  const auto is_under_way = [&] { return taken_ > 0 || sum_ != 0; };
  const bool far_short = is_under_way() && !nearly_full;
  if (is_finished(taken_, planned(), last)) end_stage();
  flush();

  History history{.stages = early_,
                  .stages_used = stages_,
                  .observations = evidence_.exposure(),
                  .posterior = posterior(),
                  .action = action(),
                  .unused_observations = unused_,
                  .departures = departures_.count()};
  history.stages.insert(history.stages.end(), recent_.begin(), recent_.end());
  history.action.size = planned();
  if (is_under_way() || (has_data_ && stages_ == 0)) {
    history.unfinished = {planned(), taken_};
    history.action.size -= static_cast<Count>(taken_);
  }
  if (action().stops())
    history.reason = stop_reason(plan_, evidence_, stages_, action().decision, scores_ != nullptr);
  history.action.decision = merged_decision(plan_.problem, action().decision);
  history.is_mirrored = history.action.decision != action().decision;
  if (const auto& onwards = monitor_.way_on()) {
    history.way_on = onwards->size;
    history.reason += fmt::format(
        " This stop is not binding: the test may instead go on with {}, and keeps its type I "
        "error.",
        counted(onwards->size, "observation"));
  }
  history.futility_overruled = first_ignored_;
  if (first_ignored_ > 0) {
    history.warnings.push_back(
        fmt::format("the plan would have stopped for futility after stage {}, but that is not "
                    "binding, and the test went on",
                    first_ignored_));
  }
  for (const std::string& warning : plan_.warnings)
    history.warnings.push_back("from the plan: " + warning);
  departures_.report(plan_, monitor_, scores_, history);
  history.changed_next_rule = monitor_.changed_next_rule();
  add_inference(history);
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
