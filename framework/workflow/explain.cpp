#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/explain/explanation_json.hpp>
#include <multistage/workflow/detail/explain/words.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

void check_request(const AdviceRequest& request) {
  if (request.error && !(*request.error >= 1e-300 && *request.error < 1)) {
    throw InputError(
        fmt::format("{} is {}, but must be a chance from 1e-300 to below 1, such as 0.01 or 5%",
                    spell_option("error"), *request.error));
  }
  if (request.observations)
    require_within("observations", *request.observations, 1, max_expected_observations);
  if (request.stages)
    require_within("stages", *request.stages, 1, asymptotic::max_planned_stages - 1);
  if (request.error && request.observations) {
    throw InputError(fmt::format("{} and {} each fix the stage cost; give only one of them",
                                 spell_option("error"), spell_option("observations")));
  }
}

std::string explanation_text(const Case& setting, const Explanation& explanation,
                             const std::optional<Advice>& advice, const TextStyle& style) {
  const Problem& problem = setting.problem;
  std::string text = heading_text(describe_problem(problem), style);
  if (!setting.swept.empty()) text += heading_text(describe_case(setting.swept), style);
  text += paragraph_text(describe_costs(problem), style);
  if (is_reduced(problem))
    text += paragraph_text(
        describe_reduction(problem) + " What follows is for the normal approximation to that.",
        style);
  text += '\n' + table_text(pair_table(problem, explanation), style);
  for (const auto& paragraphs :
       {lattice_paragraphs(problem, explanation), theory_paragraphs(problem, explanation)}) {
    for (const std::string& paragraph : paragraphs) text += '\n' + paragraph_text(paragraph, style);
  }
  if (advice) {
    text += '\n' + paragraph_text(advice_paragraph(*advice), style);
    text += '\n' + table_text(advice_table(*advice), style);
  }
  return text;
}

}  // namespace

StudyExplanation explain_study(Study study, const AdviceRequest& request,
                               const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  check_request(request);
  StudyExplanation explained{.study = std::move(study)};
  for (Case& setting : explained.study.cases) {
    throw_if_cancelled();
    setting.problem = both_sides(setting.problem);
    explained.cases.push_back(
        {explain(setting.problem),
         request.any() ? std::optional(advise(setting.problem, request)) : std::nullopt});
  }
  return explained;
}

std::string to_text(const StudyExplanation& explained, const TextStyle& style,
                    const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  std::string text;
  for (std::size_t i = 0; i < explained.cases.size(); ++i) {
    const auto& [explanation, advice] = explained.cases[i];
    text += (i > 0 ? "\n" : "") +
            explanation_text(explained.study.cases[i], explanation, advice, style);
  }
  return text;
}

std::string to_json(const StudyExplanation& explained) {
  Json json;
  for (std::size_t i = 0; i < explained.cases.size(); ++i) {
    const auto& [explanation, advice] = explained.cases[i];
    json["cases"].push_back(explanation_json(explained.study.cases[i], explanation, advice));
  }
  return json_text(json);
}

}  // namespace multistage::workflow
