// The `study` and `simulate` commands, which differ only in where their figures come from.

#include <limits>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "compare/run_study.hpp"
#include "html/pages.hpp"
#include "report/comparison.hpp"
#include "report/csv.hpp"
#include "report/json.hpp"
#include "report/results_text.hpp"
#include "study/read_study.hpp"

namespace multistage::app {
namespace {

int run_and_report(Invocation& invocation, RunOptions options) {
  const Study study = read_study(*invocation.text("FILE"), invocation.registry());
  for (const std::string& note : study.notes) Invocation::warn(note);
  const bool details = study.cases.size() == 1 || invocation.has("--details");
  options.distributions = details || invocation.json() || invocation.has("--csv");
  const std::vector<CaseResults> cases = run_study(study, options);
  for (const CaseResults& results : cases) {
    for (const std::string& warning : warnings_of(results)) Invocation::warn(warning);
  }

  if (invocation.json()) {
    invocation.out() << json_text(results_json(study, cases));
  } else {
    invocation.out() << results_text(cases, details, Terminal::standard_output());
  }
  invocation.out().flush();
  if (const auto file = invocation.output("--csv")) file->write(results_csv(cases));
  if (const auto file = invocation.output("--html")) file->write(study_page(study, cases));
  return 0;
}

int run_simulation(Invocation& invocation) {
  return run_and_report(
      invocation,
      {.simulate = true,
       .replications = invocation.whole("--replications", 2, most_replications),
       .seed = invocation.whole("--seed", 0, std::numeric_limits<std::uint64_t>::max())});
}

std::vector<Option> with_shared_options(std::vector<Option> own) {
  std::vector<Option> options{{.name = "FILE",
                               .kind = Option::Kind::input_file,
                               .help = "The study; - for standard input",
                               .required = true},
                              {.name = "--details",
                               .kind = Option::Kind::flag,
                               .help = "Show the figures under each hypothesis, even in a sweep"},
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
          .run = [](Invocation& invocation) { return run_and_report(invocation, {}); }};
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
