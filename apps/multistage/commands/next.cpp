#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <poll.h>
#include <unistd.h>

#include <multistage/core/error.hpp>

#include "commands/choose.hpp"
#include "compare/naming.hpp"
#include "compare/progress.hpp"
#include "html/pages.hpp"
#include "io/number.hpp"
#include "io/text.hpp"
#include "plan/format.hpp"
#include "plan/plan_file.hpp"
#include "run/history_report.hpp"
#include "run/running_test.hpp"
#include "study/read_study.hpp"

namespace multistage::app {
namespace {

Plan design_plan(const Study& study, const Invocation& invocation) {
  const Case& setting = choose_case(study, invocation);
  const PolicyEntry& entry = setting.policies[choose_policy(setting, invocation)];
  for (const std::string& note : study.notes) Invocation::warn(note);
  try {
    const Progress progress("Designing");
    return make_plan(study, setting, entry, design(setting.problem, entry.options));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: {}: {}", entry.place, name_in_study(setting, entry), error.what()));
  }
}

Plan read_plan_or_study(Invocation& invocation) {
  TextReader file = TextReader::open(*invocation.text("PLAN"));
  std::string text;
  file.append_to(text);
  if (!looks_like_plan(text)) {
    return design_plan(read_study(file, text, invocation.registry()), invocation);
  }
  file.read_rest(text, most_plan_bytes, "a plan");
  Plan plan = parse_plan(text, file.name(), [&](auto& name) { return invocation.family(name); });
  const std::string policy = fold(invocation.text("--policy").value_or(plan.policy_label));
  if (invocation.has("--case") ||
      (policy != fold(plan.policy_label) && policy != fold(plan.policy_name))) {
    throw InputError(
        fmt::format("{} is a plan, frozen for one case and the policy {}; leave out --policy and "
                    "--case, or give the study",
                    file.name(), quote(plan.policy_label)));
  }
  return plan;
}

DataOptions data_options(const Invocation& invocation) {
  DataOptions options{.value = invocation.text("--value"),
                      .stage = invocation.text("--stage"),
                      .size = invocation.text("--size"),
                      .sum = invocation.text("--sum"),
                      .as_one = invocation.text("--as-one")};
  if (options.value && (options.size || options.sum)) {
    throw InputError(
        "--value is for a row for each observation, --size and --sum for a row for each stage; "
        "give one or the other");
  }
  if (options.as_one && !outcome_word(*options.as_one)) {
    throw InputError(fmt::format("--as-one is {}, but must be yes, no, true, false, pass or fail",
                                 quote(*options.as_one)));
  }
  if (const auto mark = invocation.text("--decimal"))
    options.decimal_mark = *mark == "comma" ? ',' : '.';
  return options;
}

/// Whether data are being piped in, though no "-" says so. A pipe that some calling program left
/// open and idle must not hang us, so the wait is short.
bool data_are_piped(std::vector<std::string>& warnings) {
  constexpr int wait_ms = 500;
  if (::isatty(STDIN_FILENO) == 1) return false;
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  if (::poll(&input, 1, wait_ms) > 0) return std::ungetc(std::getchar(), stdin) != EOF;
  warnings.emplace_back(
      "nothing came on standard input; to wait for data from there, give '-' as DATA");
  return false;
}

/// The file that the data are in, if any.
std::optional<std::string> data_path(const Invocation& invocation,
                                     std::vector<std::string>& warnings) {
  auto path = invocation.text("DATA");
  const bool plan_is_piped = invocation.text("PLAN") == "-";
  const bool names_columns = invocation.has("--value") || invocation.has("--stage") ||
                             invocation.has("--size") || invocation.has("--sum");
  if (invocation.has("--result")) {
    if (path || names_columns)
      throw InputError(
          "--result takes the place of a data file and its columns; give one or the other");
    return std::nullopt;
  }
  if (!path && names_columns && ::isatty(STDIN_FILENO) == 1) {
    throw InputError("columns are named, but no data are given; name the file after the plan");
  }
  if (!path && (names_columns || (!plan_is_piped && data_are_piped(warnings)))) path = "-";
  if (path == "-" && plan_is_piped)
    throw InputError(
        "the plan and the data cannot both come on standard input; name a file for one");
  return path;
}

History run_on_results(const Plan& plan, const std::vector<std::string>& results, LastStage last) {
  const PossibleData possible(plan.problem);
  RunningTest test(plan);
  for (const std::string& result : results) {
    const std::size_t colon = result.find(':');
    const auto size = parse_whole(result.substr(0, colon));
    const auto sum =
        colon == std::string::npos ? std::nullopt : parse_number(result.substr(colon + 1));
    if (!size || !sum || *size < 1 || *size > largest_stage) {
      throw InputError(fmt::format(
          "--result is {}, but must be SIZE:SUM, such as 38:2, with a size from 1 to {}",
          quote(result), largest_stage));
    }
    try {
      possible.check_sum(*size, *sum);
    } catch (const InputError& error) {
      throw InputError(fmt::format("--result {}: {} {}", result, *sum, error.what()));
    }
    test.end_stage();
    test.add(*size, *sum);
  }
  return test.finish(last);
}

int run(Invocation& invocation) {
  const DataOptions options = data_options(invocation);
  std::optional<LastStage> last;
  if (const auto said = invocation.text("--last-stage"))
    last = *said == "finished" ? LastStage::finished : LastStage::unfinished;
  std::optional<TextReader> file;
  if (invocation.has("DATA"))
    file = TextReader::open(*invocation.text("DATA"));  // Before a slow design.
  const Plan plan = read_plan_or_study(invocation);

  std::vector<std::string> warnings;
  History history;
  if (const auto path = data_path(invocation, warnings)) {
    DataReader data(file ? *file : TextReader::open(*path), options, plan.problem);
    history = run_test(plan, data, last);
  } else {
    history =
        run_on_results(plan, invocation.texts("--result"), last.value_or(LastStage::finished));
    history.warnings.insert(history.warnings.end(), warnings.begin(), warnings.end());
  }

  if (const auto page = invocation.output("--html")) page->write(path_page(plan, history));
  if (invocation.json()) {
    invocation.out() << json_text(history_json(plan, history));
    return 0;
  }
  const Terminal terminal = Terminal::standard_output();
  invocation.out() << history_text(plan, history, terminal);
  // They qualify the answer, so they stay with it when it is saved or printed.
  for (const std::string& warning : history.warnings) {
    invocation.out() << '\n' << paragraph_text("Warning: " + warning + ".", terminal);
  }
  return 0;
}

Option column_option(const std::string& name, const std::string& help) {
  return {.name = name, .help = help, .placeholder = "COL"};
}

}  // namespace

Command next_command() {
  return {
      .name = "next",
      .summary = "From the data so far: stop and decide, or take how many more",
      .options =
          {
              {.name = "PLAN",
               .kind = Option::Kind::input_file,
               .help = "A plan, or a study to design one from",
               .required = true},
              {.name = "DATA",
               .kind = Option::Kind::input_file,
               .help = "The data so far; '-' for standard input"},
              column_option("--value", "The column of observations, by heading or number"),
              column_option("--stage", "The column that says which stage a row is of, or 'none'"),
              column_option("--size", "With a row for each stage, the column of its size"),
              column_option("--sum", "With a row for each stage, the column of its sum"),
              {.name = "--result",
               .help = "A finished stage, in place of DATA; give one for each",
               .placeholder = "SIZE:SUM",
               .repeated = true},
              {.name = "--last-stage",
               .help = "Whether a short last stage is 'finished' or 'unfinished'",
               .placeholder = "STATE",
               .choices = {"finished", "unfinished"}},
              {.name = "--as-one",
               .help = "The word that counts as 1 (default: yes, true, pass)",
               .placeholder = "WORD"},
              {.name = "--decimal",
               .help = "The data's decimal mark, 'point' or 'comma'",
               .placeholder = "MARK",
               .choices = {"point", "comma"}},
              {.name = "--html",
               .kind = Option::Kind::output_file,
               .help = "Draw the test's path so far, as one web page",
               .placeholder = "F"},
              policy_option(),
              case_option(),
          },
      .examples = {"multistage next plan.json", "multistage next plan.json data.csv",
                   "multistage next plan.json --result 38:3 --result 14:0",
                   "multistage next plan.json lots.csv --size inspected --sum defects"},
      .computes = true,
      .run = run};
}

}  // namespace multistage::app
