#include <cmath>

#include <fmt/format.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/departures.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

std::string describe_remedy(const Problem& problem, Remedy remedy, double level, double left) {
  const std::string done =
      remedy == Remedy::spending
          ? "the bounds were found again from the spending function at the sizes observed"
      : remedy == Remedy::conditional_error
          ? std::string(
                "the critical values were moved to spend no more than the conditional error that "
                "was left")
          : fmt::format(
                "to reject {}, the data from there on must also have a likelihood ratio of {}",
                problem.hypotheses[first_with_error(problem)].name, plain(1 / left, 4));
  return fmt::format(
      "{}, so the {} stays at or under {}. That holds unless a stage's size depended on {} "
      "outcomes",
      done, problem.goal == Goal::decide ? "type I error" : "chance of stopping wrongly",
      plain(level, 4), remedy == Remedy::spending ? "the" : "its own");
}

std::string describe_no_remedy(const Plan& plan) {
  std::string text = "the test went on from the data as they are";
  const Problem& problem = plan.problem;
  if (!has_likelihoods(problem)) return text;
  std::vector<std::string> rates;
  for (std::size_t i = first_with_error(problem); i < plan.errors.size(); ++i)
    rates.push_back(
        fmt::format("{} under {}", plain(plan.errors[i], 3), problem.hypotheses[i].name));
  return fmt::format("{}. The plan's error rates ({}) hold for the planned sizes, so they are {}",
                     text, listed(rates),
                     problem.has_error_targets()
                         ? "no longer exact, and the error targets are no longer guaranteed"
                         : "no longer exact");
}

}  // namespace

void Departures::add(const Stage& stage, const Limits& limits) {
  ++count_;
  if (first_.size() < History::stages_kept) first_.push_back(stage);
  if (stage.size > limits.largest(std::llround(stage.total_observations - stage.size)))
    ++oversized_;
  are_held_ = are_held_ && stage.remedy != Remedy::none;
  last_remedy_ = stage.remedy;
  error_left_ = stage.error_left.value_or(error_left_);
}

void Departures::report(const Plan& plan, const Monitor& monitor, const ScoreModel* scores,
                        History& history) const {
  if (count_ == 0) return;
  std::vector<std::string> parts;
  constexpr std::size_t max_named = 3;
  for (const Stage& stage : std::span(first_).first(std::min(first_.size(), max_named))) {
    parts.push_back(fmt::format(
        "stage {} had {} where the plan asked for {}", stage.number,
        parts.empty() ? counted(stage.size, scores != nullptr && scores->arms().is_time_to_event()
                                                ? "event"
                                                : "observation")
                      : plain(stage.size, 15),
        stage.planned));
  }
  if (const Count more = count_ - parts.size(); more > 0)
    parts.push_back(counted(more, "later stage") + " also differed");

  const auto& control = monitor.setting().control;
  history.departures_listed = first_;
  history.holds_error = are_held_;
  const auto normality =
      scores != nullptr ? scores->test().normality() : StageTest::Normality::always;
  const bool is_approximate = normality >= StageTest::Normality::nearly;
  const double level = !control ? 0
                       : is_approximate
                           ? plan.problem.hypotheses[0].error_target.value_or(*plan.worst_error)
                           : control->level;
  history.off_plan = listed(parts) + "; " +
                     (are_held_ ? describe_remedy(plan.problem, last_remedy_, level, error_left_)
                                : describe_no_remedy(plan));
  if (are_held_ && is_approximate)
    history.off_plan += ", and only as far as each stage's z is normal";
  if (control && !are_held_) {
    history.off_plan +=
        ". The error could not be held, since " +
        (monitor.why_lost().empty() ? "no one number sums up the data" : monitor.why_lost());
  }
  history.warnings.push_back(history.off_plan);
  if (oversized_ > 0) {
    history.warnings.push_back(counted(oversized_, "stage") +
                               " went past the plan's limits on size");
  }
  if (!control && error_control_for(plan)) {
    history.notes.push_back(
        fmt::format("this plan is of version 1; to keep its error off plan, give {}",
                    spell_option("hold_error")));
  }
}

}  // namespace multistage::workflow
