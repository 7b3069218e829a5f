#include <cstdio>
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

DataOptions data_options(const Invocation& invocation) {
  DataOptions options{.value = invocation.text("--value"),
                      .stage = invocation.text("--stage"),
                      .size = invocation.text("--size"),
                      .sum = invocation.text("--sum"),
                      .as_one = invocation.text("--as-one")};
  if (const auto mark = invocation.text("--decimal"))
    options.decimal_mark = *mark == "comma" ? ',' : '.';
  if (const auto said = invocation.text("--last-stage"))
    options.last_stage = *said == "finished" ? LastStage::finished : LastStage::unfinished;
  validate(options, Invocation::front_end());
  return options;
}

/// Whether data are being piped in, though no "-" says so. A pipe that some calling program left
/// open and idle must not hang us, so the wait is short.
bool data_are_piped(std::vector<std::string>& warnings) {
  constexpr std::chrono::milliseconds wait(500);
  if (examine(Stream::input).is_terminal) return false;
  if (input_is_ready(wait)) return std::ungetc(std::getchar(), stdin) != EOF;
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
  for (const std::string& result : invocation.texts("--result")) {
    const std::size_t colon = result.find(':');
    const auto size = parse_whole(result.substr(0, colon));
    const auto sum =
        colon == std::string::npos ? std::nullopt : parse_number(result.substr(colon + 1));
    if (!size || !sum || *size < 1 || *size > largest_stage) {
      throw InputError(fmt::format(
          "--result is {}, but must be SIZE:SUM, such as 38:2, with a size from 1 to {}",
          quote(result), largest_stage));
    }
    results.push_back({static_cast<Count>(*size), *sum});
  }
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
                         : next_step(plan, stage_results(invocation),
                                     options.last_stage.value_or(LastStage::finished), front_end);
  history.warnings.insert(history.warnings.end(), warnings.begin(), warnings.end());

  if (const auto page = invocation.output("--html")) page->write(to_html(plan, history));
  invocation.out() << (invocation.json() ? to_json(plan, history)
                                         : to_text(plan, history, output_style(), front_end));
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
      .run = run_next};
}

}  // namespace multistage::app
