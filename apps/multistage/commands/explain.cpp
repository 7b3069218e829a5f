#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>

#include "cli/command.hpp"
#include "compare/naming.hpp"
#include "explain/explanation_json.hpp"
#include "explain/words.hpp"
#include "io/number.hpp"
#include "io/text.hpp"
#include "report/wording.hpp"
#include "study/read_study.hpp"

namespace multistage::app {
namespace {

Wishes wishes_of(const Invocation& invocation) {
  Wishes wishes;
  if (const auto given = invocation.text("--error")) {
    wishes.error = parse_number(*given);
    if (!wishes.error || !(*wishes.error >= 1e-300 && *wishes.error < 1)) {
      throw InputError(fmt::format(
          "--error is {}, but must be a chance from 1e-300 to below 1, such as 0.01 or 5%",
          quote(*given)));
    }
  }
  wishes.observations = invocation.whole("--observations", 1, most_expected_observations);
  wishes.stages = invocation.whole("--stages", 1, asymptotic::most_planned_stages - 1);
  if (wishes.error && wishes.observations) {
    throw InputError("--error and --observations each fix the stage cost; give only one of them");
  }
  return wishes;
}

std::string explanation_text(const Case& setting, const Explanation& explanation,
                             const std::optional<Advice>& advice) {
  const Terminal terminal = Terminal::standard_output();
  const Problem& problem = setting.problem;
  std::string text = heading_text(describe_problem(problem), terminal);
  if (!setting.swept.empty()) text += heading_text(describe_case(setting.swept), terminal);
  text += paragraph_text(describe_costs(problem), terminal);
  text += '\n' + table_text(pair_table(problem, explanation), terminal);
  for (const auto& paragraphs :
       {lattice_paragraphs(problem, explanation), theory_paragraphs(problem, explanation)}) {
    for (const std::string& paragraph : paragraphs)
      text += '\n' + paragraph_text(paragraph, terminal);
  }
  if (advice) {
    text += '\n' + paragraph_text(advice_paragraph(*advice), terminal);
    text += '\n' + table_text(advice_table(*advice), terminal);
  }
  return text;
}

int run(Invocation& invocation) {
  const Wishes wishes = wishes_of(invocation);
  const Study study = read_study(*invocation.text("FILE"), invocation.registry());
  Json json;
  std::vector<std::string> texts;
  for (const Case& setting : study.cases) {
    const Explanation explanation = explain(setting.problem);
    const auto advice =
        wishes.any() ? std::optional(advise(setting.problem, wishes)) : std::nullopt;
    if (invocation.json()) {
      json["cases"].push_back(explanation_json(setting, explanation, advice));
    } else {
      texts.push_back(explanation_text(setting, explanation, advice));
    }
  }
  invocation.out() << (invocation.json() ? json_text(json)
                                         : fmt::to_string(fmt::join(texts, "\n")));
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
          .run = run};
}

}  // namespace multistage::app
