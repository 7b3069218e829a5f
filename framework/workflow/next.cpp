#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/run/run_reduced.hpp>
#include <multistage/workflow/detail/run/run_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

void check_has_policy(const Plan& plan) {
  if (!plan.policy) throw InputError("the plan is empty; get one from design_plan or read_plan");
}

}  // namespace

void validate(const DataOptions& options, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const auto refuse_both = [](bool both, const char* one, const char* other) {
    if (both)
      throw InputError(
          fmt::format("{} and {} are for rows of different forms; give one or the other",
                      spell_option(one), spell_option(other)));
  };
  for (const auto& [given, name] : {std::pair(&options.sum, "sum"),
                                    {&options.mean, "mean"},
                                    {&options.failures, "failures"},
                                    {&options.counts, "counts"}}) {
    refuse_both(*given && options.value, "value", name);
    refuse_both(*given && options.event, "event", name);
    refuse_both(*given && options.counts && given != &options.counts, "counts", name);
  }
  refuse_both(options.counts && options.size, "counts", "size");
  refuse_both(options.mean && options.sum, "mean", "sum");
  refuse_both(options.mean && options.failures, "mean", "failures");
  refuse_both(options.cumulative.value_or(false) && options.value && options.size, "cumulative",
              "size");
  if (!(options.confidence > 0 && options.confidence < 1))
    throw InputError(fmt::format("{} is {}, but must be between 0 and 1, such as 0.95",
                                 spell_option("confidence"), options.confidence));
  const WordList zeros(options.as_zero);
  const WordList missing(options.missing);
  const auto check_apart = [](const WordList& words, const char* name, const WordList& others,
                              const char* other_name) {
    for (const std::string& word : words.words()) {
      if (others.contains(word))
        throw InputError(fmt::format("{} is in both {} and {}; keep it in one", quote(word),
                                     spell_option(name), spell_option(other_name)));
    }
  };
  check_apart(WordList(options.as_one), "as_one", zeros, "as_zero");
  check_apart(WordList(options.as_one), "as_one", missing, "missing");
  check_apart(zeros, "as_zero", missing, "missing");
  if (WordList(options.as_one).contains(""))
    throw InputError(spell_option("as_one") + " has an empty word; give words, parted by commas");
  row_numbers(options.keep, "keep");
  row_numbers(options.skip, "skip");
}

History next_step(const Plan& plan, const Source& data, const DataOptions& options,
                  const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  validate(options, front_end);
  check_has_policy(plan);
  const ScoreModel* model = score_model(plan.problem);
  if ((options.arm || options.control) &&
      (model == nullptr || !(model->arms().has_control() || model->arms().is_time_to_event()))) {
    throw InputError(
        fmt::format("{} is given, but the plan is for one arm; choose its rows with {}, or give "
                    "the study a 'control'",
                    spell_option(options.arm ? "arm" : "control"), spell_option("where")));
  }
  if (model != nullptr) return run_reduced(plan, data, options);
  DataReader reader(data, options, plan.problem);
  return run_test(plan, reader, options);
}

History next_step(const Plan& plan, const std::vector<StageResult>& results,
                  const DataOptions& options, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  validate(options, front_end);
  check_has_policy(plan);
  return is_reduced(plan.problem) ? run_reduced(plan, results, options)
                                  : run_test(plan, results, options);
}

std::string to_text(const Plan& plan, const History& history, const TextStyle& style,
                    const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  std::string text;
  for (const std::string& misfit : history.misfits)
    text += heading_text("Warning: " + misfit + ".", style) + '\n';
  text += history_text(plan, history, style);
  // They qualify the answer, so they stay with it when it is saved or printed.
  for (const std::string& warning : history.warnings)
    text += '\n' + paragraph_text("Warning: " + warning + ".", style);
  return text;
}

std::string to_json(const Plan& plan, const History& history) {
  return json_text(history_json(plan, history));
}

std::string to_html(const Plan& plan, const History& history) { return path_page(plan, history); }

std::string to_html(const Plan& plan, const History& history, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return path_page(plan, history);
}

}  // namespace multistage::workflow
