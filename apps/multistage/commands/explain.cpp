#include <fmt/format.h>

#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/explain.hpp>

#include "cli/command.hpp"

namespace multistage::app {
namespace {

int run_explain(Invocation& invocation) {
  AdviceRequest request;
  if (const auto given = invocation.text("--error")) {
    request.error = parse_number(*given);
    if (!request.error)
      throw InputError(
          fmt::format("--error is {}, but must be a chance, such as 0.01 or 5%", quote(*given)));
  }
  request.observations = invocation.whole("--observations", 1, max_expected_observations);
  request.stages = invocation.whole("--stages", 1, asymptotic::max_planned_stages - 1);
  const FrontEnd front_end = Invocation::front_end();
  const StudyExplanation explained = explain_study(invocation.study(), request, front_end);
  invocation.out() << (invocation.json() ? to_json(explained)
                                         : to_text(explained, output_style(), front_end));
  return 0;
}

}  // namespace

Command explain_command() {
  return {.name = "explain",
          .summary = "Say where a study stands in the theory of Bartroff (2007)",
          .options = {{.name = "FILE",
                       .kind = Option::Kind::input_file,
                       .help = "The study; - for standard input",
                       .required = true},
                      {.name = "--error",
                       .help = "Suggest costs for about this chance of error",
                       .placeholder = "P"},
                      {.name = "--observations",
                       .help = "Suggest costs for about this many observations",
                       .placeholder = "N"},
                      {.name = "--stages",
                       .help = "Suggest costs for this many planned stages, m*",
                       .placeholder = "M"}},
          .examples = {"multistage explain study.yaml",
                       "multistage explain study.yaml --error 1% --stages 3"},
          .run = run_explain};
}

}  // namespace multistage::app
