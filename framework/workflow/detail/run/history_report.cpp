#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/model/detail/goal.hpp>
#include <multistage/model/statistic.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// Never rounded to certainty, which no data give.
std::string chance(double value) {
  return value > 0.9999 ? ">0.9999" : value < 1e-300 ? "<1e-300" : plain(value, 4);
}

void put_action(Json& json, const Problem& problem, const Action& action) {
  json["action"] = action.stops() ? "stop" : "continue";
  json["next_stage"] = action.stops() ? Json() : Json(action.size);
  json["decision"] = action.stops() ? Json(problem.hypotheses[action.decision].name) : Json();
}

}  // namespace

std::string describe_next(const Plan& plan, const History& history) {
  const Action& action = history.action;
  if (action.stops()) {
    if (plan.problem.goal == Goal::cross) return "Stop.";
    return fmt::format("Stop, and {}{}.", describe_action(plan.problem, action),
                       history.is_mirrored ? ", on the other side" : "");
  }
  const Count stage = history.stages_used + 1;
  if (history.unfinished) {
    return fmt::format("Stage {} is unfinished, with {} of its {}: take {} more.", stage,
                       plain(history.unfinished->taken, 15),
                       counted(history.unfinished->planned, "observation"), action.size);
  }
  return fmt::format("{}: take {} in stage {}.", stage == 1 ? "Begin" : "Continue",
                     counted(action.size, "observation"), stage);
}

Table history_table(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  const bool on_sum = Statistic(problem).on_sum().has_value();
  Table table;
  Count expected = 1;
  for (const Stage& stage : history.stages) {
    if (stage.number != expected) {
      table.start_row();
      table.set("", "stage", "...");
    }
    expected = stage.number + 1;
    table.start_row();
    table.set("", "stage", std::to_string(stage.number));
    table.set("this stage", "planned", std::to_string(stage.planned));
    table.set("this stage", "taken", plain(stage.size, 15));
    if (on_sum) table.set("this stage", "sum", plain(stage.sum, 10));
    table.set("so far", "taken", plain(stage.total_observations, 15));
    if (on_sum) table.set("so far", "sum", plain(stage.total_sum, 10));
    if (!on_sum && problem.hypotheses.size() == 2)
      table.set("so far", "log ratio", plain(stage.position));
    for (std::size_t i = 0; has_likelihoods(problem) && i < stage.posterior.size(); ++i) {
      table.set("posterior", problem.hypotheses[i].name, chance(stage.posterior[i]));
    }
    table.set("", "then",
              stage.action.stops() ? "stop" : fmt::format("take {}", stage.action.size));
  }
  return table;
}

std::string history_text(const Plan& plan, const History& history, const TextStyle& style) {
  std::string text = heading_text(describe_problem(plan.problem), style);
  std::string about = fmt::format("Policy {}.", plan.policy_label);
  for (std::string note : history.notes) {
    if (note.front() >= 'a' && note.front() <= 'z') note.front() += 'A' - 'a';
    about += " " + note + ".";
  }
  text += paragraph_text(about, style) + '\n';
  if (!history.stages.empty()) text += table_text(history_table(plan, history), style) + '\n';
  text += heading_text(describe_next(plan, history), style);
  if (!history.reason.empty()) text += paragraph_text(history.reason, style);
  if (history.unfinished) {
    text += paragraph_text(
        "If it can have no more, give " + spell_option("last_stage", "finished") + ".", style);
  }
  return text;
}

Json history_json(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  Json json;
  put_action(json, problem, history.action);
  if (problem.sides == 2) json["mirrored"] = history.is_mirrored;
  json["observations"] = as_typed(history.observations);
  json["stages"] = history.stages_used;
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    json["hypotheses"].push_back(
        {{"name", problem.hypotheses[i].name}, {"posterior", history.posterior[i]}});
  }
  json["warnings"] = history.misfits;
  for (const std::string& warning : history.warnings) json["warnings"].push_back(warning);
  json["reason"] = history.reason.empty() ? Json() : Json(history.reason);
  json["unfinished"] = nullptr;
  if (history.unfinished) {
    json["unfinished"] = {{"planned", history.unfinished->planned},
                          {"taken", as_typed(history.unfinished->taken)}};
  }
  json["unused_observations"] = as_typed(history.unused_observations);
  json["policy"] = plan.policy_label;
  json["history"] = Json::array();
  for (const Stage& stage : history.stages) {
    Json entry{{"stage", stage.number},
               {"planned", stage.planned},
               {"size", as_typed(stage.size)},
               {"sum", stage.sum},
               {"posterior", stage.posterior}};
    put_action(entry, problem, stage.action);
    json["history"].push_back(std::move(entry));
  }
  json["notes"] = history.notes;
  return json;
}

}  // namespace multistage::workflow
