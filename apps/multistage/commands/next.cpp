#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/next.hpp>

#include "commands/choose.hpp"
#include "system/system.hpp"

namespace multistage::app {
namespace {

Plan open_plan(const Invocation& invocation) {
  PlanOrStudy given = read_plan_or_study(
      open_input(*invocation.text("PLAN")),
      [&](std::string_view wanted) { return invocation.families(wanted); },
      Invocation::front_end());
  const Study* study = std::get_if<Study>(&given);
  const PlanChoice choice = plan_choice(
      invocation, study != nullptr ? study->cases.size() : std::numeric_limits<int>::max());
  if (study != nullptr) Invocation::warn(study->notes);
  return Invocation::with_progress(
      [&](const FrontEnd& front_end) { return choose_plan(std::move(given), choice, front_end); });
}

/// The options that say how a file is read.
std::vector<Option> file_options() {
  const auto option = [](const char* name, const char* placeholder, const char* help) {
    return Option{.name = name, .help = help, .placeholder = placeholder};
  };
  return {
      option("--value", "COL",
             "The column of observations, by heading or number; or several, as A,B,C"),
      option("--stage", "COL", "The column that says which stage a row is of; or 'none' or 'plan'"),
      option("--size", "COL", "With a row for each stage, the column of its size"),
      option("--sum", "COL", "With a row for each stage, the column of its sum"),
      option("--mean", "COL", "The column of its mean, in place of --sum"),
      option("--sd", "COL", "The column of its standard deviation"),
      option("--failures", "COL", "The column of its number of 0s, in place of --size or --sum"),
      option("--counts", "COLS", "The columns that count its 0s, 1s, 2s and so on"),
      option("--event", "COL", "With lifetimes: 1 for a failure, 0 for a censored time"),
      option("--arm", "COL", "With two arms, the column that says which a row is of"),
      option("--control", "WORD", "Its word for the control (default: control, placebo)"),
      option("--as-one", "WORDS", "The words or codes that count as 1 (default: yes, true, pass)"),
      option("--as-zero", "WORDS", "Those that count as 0 (default: all the others)"),
      option("--missing", "MARKS", "Leave out rows with these values; '' is an empty cell"),
      {.name = "--where",
       .help = "Use only such rows; != is allowed too",
       .placeholder = "COL=VALUE",
       .repeated = true},
      option("--pool", "COLS", "Take all the groups in a column such as 'lot' as one sample"),
      option("--skip", "ROWS", "Leave out these rows"),
      option("--keep", "ROWS", "Use these rows, though they seem not to be data"),
      option("--header", "ROW", "The row of the headings, or 'none'"),
      {.name = "--hash-rows",
       .help = "Whether rows of values that start with # are 'comments' or 'data'",
       .placeholder = "KIND",
       .choices = {"comments", "data"}},
      {.name = "--decimal",
       .help = "The data's decimal mark, 'point' or 'comma'",
       .placeholder = "MARK",
       .choices = {"point", "comma"}},
      option("--encoding", "NAME", "That of a file which is not in Unicode, such as SHIFT_JIS"),
      option("--sheet", "NAME",
             "The sheet of an .xlsx workbook (default: the only one with data)")};
}

DataOptions data_options(const Invocation& invocation) {
  DataOptions options{.value = invocation.text("--value"),
                      .stage = invocation.text("--stage"),
                      .size = invocation.text("--size"),
                      .sum = invocation.text("--sum"),
                      .mean = invocation.text("--mean"),
                      .sd = invocation.text("--sd"),
                      .failures = invocation.text("--failures"),
                      .counts = invocation.text("--counts"),
                      .event = invocation.text("--event"),
                      .as_one = invocation.text("--as-one"),
                      .as_zero = invocation.text("--as-zero"),
                      .missing = invocation.text("--missing"),
                      .where = invocation.texts("--where"),
                      .pool = invocation.text("--pool"),
                      .skip = invocation.text("--skip"),
                      .keep = invocation.text("--keep"),
                      .encoding = invocation.text("--encoding"),
                      .sheet = invocation.text("--sheet")};
  if (invocation.has("--cumulative") && invocation.has("--per-stage"))
    throw InputError("--cumulative and --per-stage contradict each other; give one or the other");
  if (invocation.has("--cumulative") || invocation.has("--per-stage"))
    options.cumulative = invocation.has("--cumulative");
  if (const auto row = invocation.text("--header"))
    options.header = fold(*row) == "none" ? 0 : *invocation.whole("--header", 1, largest_stage);
  if (const auto kind = invocation.text("--hash-rows")) options.comments = *kind == "comments";
  if (const auto mark = invocation.text("--decimal"))
    options.decimal_mark = *mark == "comma" ? ',' : '.';
  if (const auto said = invocation.text("--last-stage"))
    options.last_stage = *said == "finished" ? LastStage::finished : LastStage::unfinished;
  options.arm = invocation.text("--arm");
  options.control = invocation.text("--control");
  options.hold_error = invocation.has("--hold-error");
  options.inference = !invocation.has("--no-inference");
  if (const auto level = invocation.text("--confidence")) {
    const auto number = parse_number(*level);
    if (!number)
      throw InputError("--confidence is " + quote(*level) + ", but must be a number, such as 0.95");
    options.confidence = *number;
  }
  validate(options, Invocation::front_end());
  return options;
}

/// Whether data are being piped in, though no "-" says so. A pipe that some calling program left
/// open and idle must not hang us, so the wait is short.
bool data_are_piped(std::vector<std::string>& warnings) {
  constexpr std::chrono::milliseconds wait(500);
  if (examine(Stream::input).is_terminal) return false;
  if (input_is_ready(wait)) {
    if (standard_input().peek() != std::char_traits<char>::eof()) return true;
    if (standard_input().bad()) throw std::runtime_error("could not read standard input");
    if (examine(Stream::input).is_pipe)
      warnings.emplace_back(
          "the pipe on standard input was empty; check the command that feeds it");
    return false;
  }
  warnings.emplace_back(
      "nothing came on standard input; to wait for data from there, give '-' as DATA");
  return false;
}

/// The file that the data are in, if any.
std::optional<std::string> data_path(const Invocation& invocation,
                                     std::vector<std::string>& warnings) {
  auto path = invocation.text("DATA");
  const bool plan_is_piped = invocation.text("PLAN") == "-";
  const bool names_columns = std::ranges::any_of(file_options(), [&](const Option& option) {
    // Scripts give these two whether or not they have data yet.
    return invocation.has(option.name) && option.name != "--as-one" && option.name != "--decimal";
  });
  if (invocation.has("--result")) {
    if (path || names_columns)
      throw InputError(
          "--result takes the place of a data file and its columns; give one or the other");
    return std::nullopt;
  }
  if (!path && names_columns && examine(Stream::input).is_terminal) {
    throw InputError("columns are named, but no data are given; name the file after the plan");
  }
  if (!path && (names_columns || (!plan_is_piped && data_are_piped(warnings)))) path = "-";
  if (path == "-" && plan_is_piped)
    throw InputError(
        "the plan and the data cannot both come on standard input; name a file for one");
  return path;
}

std::vector<StageResult> stage_results(const Invocation& invocation) {
  std::vector<StageResult> results;
  for (const std::string& result : invocation.texts("--result"))
    results.push_back(parse_stage_result(result, Invocation::front_end()));
  return results;
}

int run_next(Invocation& invocation) {
  const DataOptions options = data_options(invocation);
  std::optional<Source> data;
  if (invocation.has("DATA")) data = open_input(*invocation.text("DATA"));  // Before a slow design.
  const Plan plan = open_plan(invocation);

  const FrontEnd front_end = Invocation::front_end();
  std::vector<std::string> warnings;
  const auto path = data_path(invocation, warnings);
  History history = path ? next_step(plan, data ? *data : open_input(*path), options, front_end)
                         : next_step(plan, stage_results(invocation), options, front_end);
  history.warnings.insert(history.warnings.end(), warnings.begin(), warnings.end());

  if (const auto page = invocation.output("--html")) page->write(to_html(plan, history));
  invocation.out() << (invocation.json() ? to_json(plan, history)
                                         : to_text(plan, history, output_style(), front_end));
  return 0;
}

}  // namespace

Command next_command() {
  std::vector<Option> options{
      {.name = "PLAN",
       .kind = Option::Kind::input_file,
       .help = "A plan, or a study to design one from",
       .required = true},
      {.name = "DATA",
       .kind = Option::Kind::input_file,
       .help = "The data so far, as text or .xlsx; '-' for standard input"},
      {.name = "--result",
       .help = "A stage, in place of DATA: SIZE:SUM, n=25,mean=0.4,sd=1.1, counts=3:10:4, "
               "TREATED/CONTROL or n=120,z=1.7",
       .placeholder = "RESULT",
       .repeated = true},
      {.name = "--cumulative",
       .kind = Option::Kind::flag,
       .help = "Sizes and sums are totals so far"},
      {.name = "--per-stage",
       .kind = Option::Kind::flag,
       .help = "They are of each stage, though they look like totals"},
      {.name = "--last-stage",
       .help = "Whether a short last stage is 'finished' or 'unfinished'",
       .placeholder = "STATE",
       .choices = {"finished", "unfinished"}},
      {.name = "--hold-error",
       .kind = Option::Kind::flag,
       .help = "Keep a version 1 plan's type I error when stages are off plan"},
      {.name = "--confidence",
       .help = "The level of the two-sided interval (default: 0.95)",
       .placeholder = "LEVEL"},
      {.name = "--no-inference",
       .kind = Option::Kind::flag,
       .help = "Leave out the conditional error and power, and the inference"},
      {.name = "--html",
       .kind = Option::Kind::output_file,
       .help = "Write a report of the test so far, as one web page",
       .placeholder = "F"},
      policy_option(),
      case_option()};
  for (Option& option : file_options()) options.push_back(std::move(option));
  return {
      .name = "next",
      .summary = "From the data so far: stop and decide, or take how many more",
      .options = std::move(options),
      .examples =
          {"multistage next plan.json", "multistage next plan.json data.csv",
           "multistage next plan.json --result 38:3 --result 14:0",
           "multistage next plan.json lots.csv --size inspected --sum defects",
           "multistage next plan.json trial.xlsx --value response --as-one CR,PR --where arm=new"},
      .computes = true,
      .run = run_next};
}

}  // namespace multistage::app
