#include <cmath>

#include <fmt/format.h>

#include <multistage/reduction/detail/effect_inference.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

std::string describe_guess(const ScoreModel& model, const Parameters& truth) {
  const std::size_t index = model.arms().nuisance.unknown.value_or(truth.size() - 1);
  return model.schema()[index].name + " " + plain(truth[index], 4);
}

}  // namespace

std::string describe_arms(const Problem& problem) {
  const ScoreModel* model = score_model(problem);
  if (model == nullptr) return "";
  const Arms& arms = model->arms();
  return (arms.has_control() ? ", two arms" : "") +
         (arms.nuisance.unknown ? ", " + model->schema()[*arms.nuisance.unknown].name + " unknown"
                                : "");
}

std::string describe_score(const Problem& problem) {
  const ScoreModel& model = *score_model(problem);
  if (model.arms().is_time_to_event())
    return "the score: the log-rank z times the square root of the number of events";
  return fmt::format(
      "the score: the sum, over the stages, of the z of each one's own {} times the square root of "
      "its size",
      model.test().name());
}

std::string describe_reduction(const Problem& problem) {
  const ScoreModel* model = score_model(problem);
  if (model == nullptr) return "";
  const Arms& arms = model->arms();
  const std::string allocation =
      fmt::format("{} treated for each control", plain(arms.nuisance.allocation, 4));
  if (arms.is_time_to_event()) {
    return fmt::format(
        "An observation is an event in either arm, with {}. The error rates of the log-rank test "
        "are "
        "asymptotic; simulation checks them. They hold if the numbers of events depend on the "
        "log-rank z alone, and on "
        "nothing "
        "else that is known of subjects who are still at risk.",
        allocation);
  }
  std::string text = fmt::format("Each stage has its own {}, and their z values are combined.",
                                 model->test().name());
  if (!arms.has_control()) return text;
  return fmt::format("Sizes count both arms, with {}. Under {} the {} in {} is {}. {}", allocation,
                     problem.hypotheses[0].name, effect_name(arms),
                     model->schema()[arms.compared].name, plain(arms.null_effect()), text);
}

std::string describe_size(const Problem& problem, Count size) {
  const ScoreModel* model = score_model(problem);
  if (model != nullptr && model->arms().is_time_to_event()) return counted(size, "event");
  if (model == nullptr || !model->arms().has_control()) return counted(size, "observation");
  return fmt::format("{} ({} treated and {})", counted(size, "observation"),
                     plain(model->arms().treated_in(size), 15),
                     counted(model->arms().controls_in(size), "control"));
}

std::string describe_worst_error(const Result& result, bool with_guesses) {
  const Design& design = result.design;
  const ScoreModel* model = score_model(design.problem);
  if (model == nullptr) return "";
  // In full, `describe_reduction` says this.
  if (model->arms().is_time_to_event())
    return with_guesses ? describe_reduction(design.problem) : "";
  const WorstError& worst = *design.worst_error;
  const std::string control = model->schema().back().name;
  std::string text;
  if (worst.range) {
    text = fmt::format(
        "Over {} from {} to {}, the type I error of {} is at most {}, at {}; that is {}.", control,
        plain(worst.range->from, 3), plain(worst.range->to, 3), result.entry.label,
        plain(worst.error.value + worst.error.error, 4), plain(worst.at.back(), 3),
        worst.method == Method::exact ? "exact" : "a numerical bound");
  } else {
    text = fmt::format(
        "The type I error of {} is exactly the same whatever the true {}.", result.entry.label,
        model->arms().nuisance.unknown ? model->schema()[*model->arms().nuisance.unknown].name
                                       : control);
  }
  if (!with_guesses || design.other_guesses.empty()) return text;
  std::vector<std::string> powers;
  for (const auto* under : {&design.other_guesses.front(), &design.other_guesses.back()})
    powers.push_back(fmt::format("{} at {}", rounded(under->accept[1], 2),
                                 describe_guess(*model, under->parameters)));
  return fmt::format("{} For the same effect, its power is {}.", text, listed(powers));
}

Table guesses_table(const CaseResults& results) {
  Table table{.label_columns = 2};
  for (const Result& result : results.results) {
    for (const OperatingCharacteristics& under : result.design.other_guesses) {
      table.start_row();
      table.set("", "policy", result.entry.label);
      table.set("", "if the guess is wrong",
                describe_guess(*score_model(result.design.problem), under.parameters));
      table.set("for the same effect", "power", rounded(under.accept[1], 3));
      table.set("for the same effect", "EN", rounded(under.observations, 5));
    }
  }
  return table;
}

double effect_at_z(const Problem& problem, double z, Count observations) {
  const ScoreModel& model = *score_model(problem);
  const ParameterScale scale = model.arms().effect_scale();
  return scale.value_at(scale.place_of(model.arms().null_effect()) +
                        model.effect_per_drift() * z / std::sqrt(observations));
}

Json worst_error_json(const Design& design) {
  const WorstError& worst = *design.worst_error;
  const ScoreModel& model = *score_model(design.problem);
  const Arms& arms = model.arms();
  Json json;
  json["value"] = worst.error.value;
  json["at"] =
      parameters_json(arms.family->schema(),
                      arms.has_control() ? arms.arm_at(worst.at, worst.at.back()) : worst.at);
  json["error_bound"] = worst.error.error;
  json["method"] = arms.is_time_to_event()                         ? "asymptotic"
                   : worst.method == Method::exact || !worst.range ? "exact"
                                                                   : "bounded";
  json["range"] = worst.range ? Json::array({worst.range->from, worst.range->to}) : Json();
  return json;
}

}  // namespace multistage::workflow
