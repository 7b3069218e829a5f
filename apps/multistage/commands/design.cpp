#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <multistage/workflow/detail/text/printable.hpp>

#include "commands/choose.hpp"

namespace multistage::app {
namespace {

int write_table(Invocation& invocation, const Plan& plan) {
  const auto table = invocation.output("--csv");
  const bool asks_more =
      std::ranges::any_of(std::array{"--output", "--html", "--policy", "--case", "--rows"},
                          [&](const char* name) { return invocation.has(name); });
  if (!table || asks_more || invocation.json()) {
    throw InputError(
        fmt::format("{}: this is a plan, not a study; 'multistage next' runs it, --csv alone "
                    "writes out its table, and its \"study\" has the study's text",
                    printable(*invocation.text("FILE"))));
  }
  table->write(to_csv(plan, Invocation::front_end()));
  return 0;
}

int run_design(Invocation& invocation) {
  const auto rows = invocation.whole("--rows", 1, max_table_rows);
  PlanOrStudy given = read_plan_or_study(
      open_input(*invocation.text("FILE")),
      [&](std::string_view wanted) { return invocation.families(wanted); },
      Invocation::front_end());
  if (const Plan* stored = std::get_if<Plan>(&given)) return write_table(invocation, *stored);
  Study study = std::get<Study>(std::move(given));
  const DesignOptions options{plan_choice(invocation, study.cases.size()), rows};
  Invocation::warn(study.notes);
  const DesignedPlan designed = Invocation::with_progress(
      [&](const FrontEnd& front_end) { return design_plan(std::move(study), options, front_end); });

  const std::string plan = to_json(designed, Invocation::front_end());
  const auto table = invocation.output("--csv");
  if (table) table->write(to_csv(designed.plan, Invocation::front_end()));
  const auto file = invocation.output("--output");
  if (file) file->write(plan);
  if (const auto page = invocation.output("--html")) {
    page->write(Invocation::with_progress(
        [&](const FrontEnd& front_end) { return to_html(designed, front_end); }));
  }
  Invocation::warn(designed.results.warnings);
  if (invocation.json()) {
    invocation.out() << plan;
  } else {
    invocation.out() << to_text(designed, output_style(), Invocation::front_end()) << '\n'
                     << (file ? "The plan is in " + printable(file->name()) + ".\n"
                              : "No plan was saved: give -o PLAN.json for that.\n");
  }
  return 0;
}

}  // namespace

Command design_command() {
  return {.name = "design",
          .summary = "Freeze one policy as a plan, and print its decision table",
          .options =
              {
                  {.name = "FILE",
                   .kind = Option::Kind::input_file,
                   .help = "The study",
                   .required = true},
                  {.name = "--output",
                   .kind = Option::Kind::output_file,
                   .help = "Write the plan here",
                   .placeholder = "PLAN",
                   .short_name = "-o"},
                  {.name = "--html",
                   .kind = Option::Kind::output_file,
                   .help = "Write a report with plots and the table, as one web page",
                   .placeholder = "F"},
                  {.name = "--csv",
                   .kind = Option::Kind::output_file,
                   .help = "Write the whole decision table; FILE may then be a plan",
                   .placeholder = "F"},
                  policy_option(),
                  case_option(),
                  {.name = "--rows",
                   .help = "List at most N points of the test in the decision table",
                   .placeholder = "N"},
              },
          .examples = {"multistage design trial.yaml -o plan.json",
                       "multistage design trial.yaml --policy fixed -o plan.json"},
          .computes = true,
          .run = run_design};
}

}  // namespace multistage::app
