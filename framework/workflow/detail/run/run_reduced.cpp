#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/run/reduced_test.hpp>
#include <multistage/workflow/detail/run/result_data.hpp>
#include <multistage/workflow/detail/run/run_reduced.hpp>
#include <multistage/workflow/detail/run/run_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

/// Throws InputError, in words that follow the result's name.
EffectEstimate estimate_of(const StageResult& result, const ScoreModel& model) {
  const Arms& arms = model.arms();
  const auto require = [](bool holds, const char* name, double value, const char* expected) {
    if (!holds)
      throw InputError(fmt::format("has {} = {}, but that must be {}", name, value, expected));
  };
  require(
      result.size >= 1 && result.size <= largest_stage && result.size == std::floor(result.size),
      "n", result.size, "a whole number from 1 to 1e9");
  const ParameterScale scale = arms.effect_scale();
  const double null = scale.place_of(arms.null_effect());
  constexpr double greatest_z = 1000;
  if (result.z) {
    require(std::abs(*result.z) <= greatest_z, "z", *result.z, "from -1000 to 1000");
    const double error = std::abs(model.effect_per_drift()) / std::sqrt(result.size);
    return {null + arms.sign() * *result.z * error, error, true};
  }
  const double error = result.standard_error.value_or(0);
  require(scale.contains(*result.estimate), "estimate", *result.estimate,
          arms.effect == Effect::ratio ? "the ratio itself, above 0, and not its log" : "finite");
  require(error > 0 && std::isfinite(error) &&
              std::abs(scale.place_of(*result.estimate) - null) <= greatest_z * error,
          "se", error,
          "above 0, and at least a thousandth of the estimate's distance from the null");
  if (arms.has_control()) {
    const auto [lowest, highest] = arms.controls_for(*result.estimate);
    require(
        lowest <= highest, "estimate", *result.estimate,
        "a difference that the arms can have; give a rate as 0.012, and not in percentage points");
  }
  const double degrees = result.size - (arms.has_control() ? 2 : 1);
  require(!arms.nuisance.unknown || degrees >= 1, "n", result.size,
          "enough to estimate the standard deviation");
  return {.place = scale.place_of(*result.estimate),
          .standard_error = error,
          .degrees = arms.nuisance.unknown ? degrees : infinity};
}

}  // namespace

History run_reduced(const Plan& plan, const Source& source, const DataOptions& options) {
  const Arms& arms = score_model(plan.problem)->arms();
  const bool has_subjects = arms.is_time_to_event();
  if (has_subjects &&
      (options.sum || options.mean || options.counts || options.cumulative.value_or(false))) {
    throw InputError(fmt::format(
        "the log-rank test needs a row for each subject; give {} and {}, or each look's {}",
        spell_option("value"), spell_option("event"), spell_option("result", "n=EVENTS,z=Z")));
  }
  DataReader data(
      source, options, treated_arm(plan.problem),
      {arms.has_control() || has_subjects, arms.nuisance.unknown.has_value(), has_subjects});
  RunningTotalsGuess totals(data.possible(), false);
  PoolingGuess pooling(data);
  ReducedTest test(plan, options, totals);
  // With no column of stages, subjects' rows are all of one look, as are those of a single stage.
  const bool is_cut = !data.has_stages() && !has_subjects && plan.policy->traits().looks != 1;
  const auto in_file = [&](const auto& work) {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(data.name() + ": " + error.what());
    }
  };
  for (Datum datum; data.next(datum);) {
    const bool starts_stage = is_cut ? test.stage_is_full() && !test.test().has_stopped() &&
                                           (datum.starts_stage || !data.has_totals())
                                     : datum.starts_stage;
    if (starts_stage) {
      in_file([&] { test.close_stage(); });
      check_guessed_stage(data, test.test(), true);
      test.end_stage();
    }
    pooling.see(starts_stage);
    test.add(datum);
  }
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  data.report(notes, warnings);
  if (is_cut && data.arms().are_sorted() && test.test().stages_finished() > 0) {
    throw InputError(
        fmt::format("{}: the rows are sorted by arm, so the plan cannot cut them into stages; put "
                    "them in the order "
                    "in which they were taken, or name a column of stages with {}",
                    data.name(), spell_option("stage")));
  }
  const LastStage last =
      has_subjects ? options.last_stage.value_or(LastStage::by_size) : last_stage_of(data, options);
  History history = in_file([&] { return test.finish(last); });
  if (!options.cumulative && data.has_totals()) totals.check(data.name() + ": ", "stage");
  history.warnings.insert(history.warnings.begin(), warnings.begin(), warnings.end());
  if (!arms.has_control() && !has_subjects) pooling.check(history);
  if (!has_subjects) check_rows_as_stages(data, options, history);
  history.notes.insert(history.notes.begin(), notes.begin(), notes.end());
  return history;
}

History run_reduced(const Plan& plan, const std::vector<StageResult>& results,
                    const DataOptions& options) {
  const ScoreModel& model = *score_model(plan.problem);
  const Arms& arms = model.arms();
  const PossibleData possible(treated_arm(plan.problem));
  // An analysis is of all the data so far, so totals are an easy mistake here.
  RunningTotalsGuess totals(possible, false);
  std::array<RunningTotals, 2> running;
  ReducedTest test(plan, options, totals);
  Count number = 0;
  for (const StageResult& result : results) {
    test.end_stage();
    const auto refuse = [&](const std::string& why) {
      throw InputError(fmt::format("result {} {}", number, why));
    };
    ++number;
    if (result.z || result.estimate) {
      try {
        test.add_analysis(result.size, estimate_of(result, model));
      } catch (const InputError& error) {
        refuse(error.what());
      }
      continue;
    }
    if (arms.is_time_to_event())
      refuse(
          "must be the events so far with their z, as in n=100,z=1.5; or with the hazard ratio and "
          "the standard error of its log, as in n=100,estimate=0.74,se=0.2");
    if (arms.has_control() != (result.control != nullptr))
      refuse(arms.has_control()
                 ? "is of one arm, but the plan has two; give TREATED/CONTROL, as in " +
                       spell_option("result", "14:9/14:3")
                 : "is of two arms, but the plan has one");
    for (int arm = 0; arm < (arms.has_control() ? 2 : 1); ++arm) {
      const StageResult& own = arm == 0 ? result : *result.control;
      if (arms.nuisance.unknown && !own.sd && own.size > 1)
        refuse(
            "lacks the standard deviation, which the plan does not know; give it as in "
            "n=25,mean=0.4,sd=1.1");
      for (Datum& datum : data_of(own, number, possible,
                                  options.cumulative.value_or(false) ? &running[arm] : nullptr)) {
        datum.is_control = arm == 1;
        test.add(datum);
      }
    }
  }
  History history = test.finish(options.last_stage.value_or(LastStage::finished));
  if (!options.cumulative) totals.check("", "result");
  return history;
}

}  // namespace multistage::workflow
