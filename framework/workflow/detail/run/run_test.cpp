#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/run/guesses.hpp>
#include <multistage/workflow/detail/run/misfits.hpp>
#include <multistage/workflow/detail/run/result_data.hpp>
#include <multistage/workflow/detail/run/run_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t doubted_rows_listed = 20;

[[noreturn]] void refuse_doubted(const std::string& source, const std::vector<Datum>& doubted,
                                 Misfits& misfits) {
  std::set<Count> rows;
  for (const Datum& datum : doubted) rows.insert(datum.row);
  const std::string list = fmt::to_string(fmt::join(rows, ","));
  const bool is_one = rows.size() == 1;
  throw InputError(
      fmt::format("{}: {}{} no hypothesis, and would alone decide the test: {}. To use {} give {}, "
                  "and to leave {} out {}",
                  source, misfits.describe(doubted.front()), is_one ? " fits" : " and others fit",
                  misfits.likely_cause(doubted.front()), is_one ? "the row" : "the rows",
                  spell_option("keep", list), is_one ? "it" : "them", spell_option("skip", list)));
}

std::string describe_life_test(const Problem& problem, const Evidence& evidence) {
  std::string text =
      fmt::format("the plan's stages count failures. The test has used {} in a total time of {}",
                  counted(evidence.exposure(), "failure"), plain(evidence.sum(), 10));
  if (problem.hypotheses.size() < 2) return text;
  const auto likelihoods = evidence.log_likelihoods();
  return text + ", and the " +
         describe_lead(problem, likelihoods,
                       std::ranges::max_element(likelihoods) - likelihoods.begin());
}

}  // namespace

LastStage last_stage_of(const DataReader& data, const DataOptions& options) {
  return options.last_stage.value_or(!data.has_stages()  ? LastStage::unfinished
                                     : data.has_totals() ? LastStage::finished
                                                         : LastStage::by_size);
}

History run_test(const Plan& plan, DataReader& data, const DataOptions& options) {
  RunningTest test(plan, options);
  Misfits misfits(test.problem(), data.possible(), *plan.memo, options, "row");
  RunningTotalsGuess totals(data.possible(), false);
  PoolingGuess pooling(data);
  const std::set<Count> kept = row_numbers(options.keep, "keep");
  std::vector<Datum> doubted;
  for (Datum datum; data.next(datum);) {
    const bool starts_stage = data.has_stages() ? datum.starts_stage : test.stage_is_full();
    if (starts_stage) {
      check_guessed_stage(data, test, true);
      test.end_stage();
    }
    pooling.see(starts_stage);
    totals.see(datum, test);
    const bool is_doubted = misfits.add(datum) && !kept.contains(datum.row) && !test.has_stopped();
    if (is_doubted && doubted.size() < doubted_rows_listed) doubted.push_back(datum);
    test.add(datum, is_doubted);
  }
  check_guessed_stage(data, test, false);
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  data.report(notes, warnings);
  if (!options.cumulative) totals.check(data.name() + ": ", "row");

  History history = test.finish(last_stage_of(data, options));
  history.warnings.insert(history.warnings.begin(), warnings.begin(), warnings.end());
  pooling.check(history);
  if (test.is_decided_by_doubted() && misfits.are_exceptions())
    refuse_doubted(data.name(), doubted, misfits);
  history.misfits = misfits.warnings();
  check_rows_as_stages(data, options, history);
  history.notes = std::move(notes);
  if (options.event && data.possible().has_lifetimes())
    history.notes.push_back(describe_life_test(test.problem(), test.evidence()));
  return history;
}

History run_test(const Plan& plan, const std::vector<StageResult>& results,
                 const DataOptions& options) {
  const PossibleData possible(plan.problem);
  RunningTest test(plan, options);
  Misfits misfits(test.problem(), possible, *plan.memo, options, "result");
  RunningTotalsGuess totals(possible, true);
  RunningTotals running;
  for (std::size_t i = 0; i < results.size(); ++i) {
    test.end_stage();
    if (results[i].control || results[i].z || results[i].estimate) {
      throw InputError(
          fmt::format("result {} is {}, but the plan is for one arm with no unknown parameter; "
                      "give its size and its sum",
                      i + 1, results[i].control ? "of two arms" : "an analysis"));
    }
    StageResult result = results[i];
    result.sd.reset();  // The plan takes the spread as known.
    for (const Datum& datum : data_of(result, i + 1, possible,
                                      options.cumulative.value_or(false) ? &running : nullptr)) {
      totals.see(datum, test);
      misfits.add(datum);
      test.add(datum);
    }
  }
  if (!options.cumulative) totals.check("", "result");
  History history = test.finish(options.last_stage.value_or(LastStage::finished));
  history.misfits = misfits.warnings();
  return history;
}

}  // namespace multistage::workflow
