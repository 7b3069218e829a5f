#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

void validate(const DataOptions& options, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  if (options.value && (options.size || options.sum)) {
    throw InputError(
        fmt::format("{} is for a row for each observation, {} and {} for a row for each stage; "
                    "give one or the other",
                    spell_option("value"), spell_option("size"), spell_option("sum")));
  }
  if (options.as_one && !outcome_word(*options.as_one)) {
    throw InputError(fmt::format("{} is {}, but must be yes, no, true, false, pass or fail",
                                 spell_option("as_one"), quote(*options.as_one)));
  }
}

History next_step(const Plan& plan, const Source& data, const DataOptions& options,
                  const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  validate(options, front_end);
  DataReader reader(TextReader(data), options, plan.problem);
  return run_test(plan, reader, options.last_stage);
}

History next_step(const Plan& plan, const std::vector<StageResult>& results, LastStage last_stage,
                  const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const PossibleData possible(plan.problem);
  RunningTest test(plan);
  for (const auto& [size, sum] : results) {
    const std::string given = spell_option("result", fmt::format("{}:{}", size, sum));
    if (size < 1 || size > largest_stage)
      throw InputError(
          fmt::format("{}: a stage's size must be from 1 to {}", given, largest_stage));
    try {
      possible.check_sum(size, sum);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {} {}", given, sum, error.what()));
    }
    test.end_stage();
    test.add(size, sum);
  }
  return test.finish(last_stage);
}

std::string to_text(const Plan& plan, const History& history, const TextStyle& style,
                    const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  std::string text = history_text(plan, history, style);
  // They qualify the answer, so they stay with it when it is saved or printed.
  for (const std::string& warning : history.warnings)
    text += '\n' + paragraph_text("Warning: " + warning + ".", style);
  return text;
}

std::string to_json(const Plan& plan, const History& history) {
  return json_text(history_json(plan, history));
}

std::string to_html(const Plan& plan, const History& history) { return path_page(plan, history); }

}  // namespace multistage::workflow
