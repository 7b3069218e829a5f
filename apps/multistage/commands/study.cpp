// The `study` and `simulate` commands, which differ only in where their figures come from.

#include <limits>

#include <multistage/workflow/results.hpp>

#include "cli/command.hpp"

namespace multistage::app {
namespace {

template <class Run>
int run_and_report(Invocation& invocation, const Run& run) {
  Study study = invocation.study();
  Invocation::warn(study.notes);
  const StudyResults results = Invocation::with_progress(
      [&](const FrontEnd& front_end) { return run(std::move(study), front_end); });
  Invocation::warn(results.warnings);

  invocation.out() << (invocation.json() ? to_json(results)
                       : invocation.has("--details")
                           ? to_text(results, output_style())
                           : summary_text(results, output_style(), Invocation::front_end()))
                   << std::flush;
  if (const auto file = invocation.output("--csv")) file->write(to_csv(results));
  if (const auto file = invocation.output("--html")) {
    file->write(Invocation::with_progress(
        [&](const FrontEnd& front_end) { return to_html(results, front_end); }));
  }
  return 0;
}

int run_evaluation(Invocation& invocation) {
  const bool shows_all =
      invocation.has("--details") || invocation.json() || invocation.has("--csv");
  const bool has_page = invocation.has("--html");
  return run_and_report(invocation, [&](Study study, const FrontEnd& front_end) {
    // The page of a sweep finds the distributions itself, for the few cases that it shows in full.
    const StudyOptions options{.distributions = shows_all || (has_page && study.cases.size() == 1),
                               .simulation_check = shows_all || has_page};
    return run_study(std::move(study), options, front_end);
  });
}

int run_simulation(Invocation& invocation) {
  const SimulationSettings settings{
      .replications = invocation.whole("--replications", min_replications, max_replications),
      .seed = invocation.whole("--seed", 0, std::numeric_limits<std::uint64_t>::max())};
  return run_and_report(invocation, [&](Study study, const FrontEnd& front_end) {
    return simulate_study(std::move(study), settings, front_end);
  });
}

std::vector<Option> with_shared_options(std::vector<Option> own) {
  std::vector<Option> options{{.name = "FILE",
                               .kind = Option::Kind::input_file,
                               .help = "The study; - for standard input",
                               .required = true},
                              {.name = "--details",
                               .kind = Option::Kind::flag,
                               .help = "Show every table, in place of the summary"},
                              {.name = "--csv",
                               .kind = Option::Kind::output_file,
                               .help = "Write a row for each case, policy and true distribution",
                               .placeholder = "F"}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

}  // namespace

Command study_command() {
  return {.name = "study",
          .summary = "Design and evaluate every policy of a study, and compare them",
          .options = with_shared_options({{.name = "--html",
                                           .kind = Option::Kind::output_file,
                                           .help = "Write a report with plots, as one web page",
                                           .placeholder = "F"}}),
          .examples = {"multistage study study.yaml",
                       "multistage study study.yaml --html report.html --csv results.csv"},
          .computes = true,
          .run = run_evaluation};
}

Command simulate_command() {
  return {.name = "simulate",
          .summary = "Find the same figures as 'study' by simulation alone",
          .options = with_shared_options(
              {{.name = "--replications",
                .help = "Runs under each distribution (default: the study's, or 1e6)",
                .placeholder = "N"},
               {.name = "--seed",
                .help = "Any 64-bit whole number (default: the study's, or 1)",
                .placeholder = "S"}}),
          .examples = {"multistage simulate study.yaml --replications 1e7 --seed 42"},
          .computes = true,
          .run = run_simulation};
}

}  // namespace multistage::app
