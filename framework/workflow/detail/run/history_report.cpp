#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/model/statistic.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/run/inference_report.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// Never rounded to certainty, which no data give.
std::string chance(double value) {
  return value > 0.9999 ? ">0.9999" : value < 1e-300 ? "<1e-300" : plain(value, 4);
}

/// A rule for one look, as a policy.
class OneRule final : public TestPolicy {
 public:
  explicit OneRule(Schedule rule) : rule_(std::move(rule)) {}
  Action decide(const State& state) const override { return rule_.at(state.position); }
  const Schedule* schedule(Count /*stages*/, Count /*observations*/) const override {
    return &rule_;
  }

 private:
  Schedule rule_;
};

void set_sums(Table& table, const Problem& problem, const Stage& stage, bool on_sum) {
  if (on_sum) table.set("this stage", "sum", plain(stage.sum, 10));
  table.set("so far", "taken", plain(stage.total_observations, 15));
  if (on_sum) table.set("so far", "sum", plain(stage.total_sum, 10));
  if (!on_sum && problem.hypotheses.size() == 2)
    table.set("so far", "log ratio", plain(stage.position));
  for (std::size_t i = 0; has_likelihoods(problem) && i < stage.posterior.size(); ++i)
    table.set("posterior", problem.hypotheses[i].name, chance(stage.posterior[i]));
}

void set_arms(Table& table, const ScoreModel& model, const Stage& stage) {
  for (std::size_t i = 0; i < stage.arms.size(); ++i) {
    const ArmResult& arm = stage.arms[i];
    const std::string group = stage.arms.size() == 1 ? "this stage"
                              : i == 0               ? "treated"
                                                     : "control";
    if (stage.arms.size() > 1) table.set(group, "n", plain(arm.size, 15));
    if (arm.sum && !model.family().is_normal()) {
      table.set(group, "sum", plain(*arm.sum, 10));
    } else {
      table.set(group, model.schema()[model.arms().compared].name, plain(*arm.estimate));
    }
    if (arm.sd) table.set(group, "sd", plain(*arm.sd, 4));
  }
  if (!stage.arms.empty()) table.set("own", "z", plain(stage.sum / std::sqrt(stage.size), 4));
  table.set("so far", "taken", plain(stage.total_observations, 15));
  table.set("so far", "z", plain(stage.total_sum / std::sqrt(stage.total_observations), 4));
}

void put_arms(Json& json, const Stage& stage) {
  const auto figure = [](const std::optional<double>& value) {
    return value ? finite_json(*value) : Json();
  };
  json["sum"] = nullptr;
  for (std::size_t i = 0; i < stage.arms.size(); ++i) {
    const ArmResult& arm = stage.arms[i];
    json[i == 0 ? "treated" : "control"] = {{"size", as_typed(arm.size)},
                                            {"sum", figure(arm.sum)},
                                            {"estimate", figure(arm.estimate)},
                                            {"sd", figure(arm.sd)}};
    if (arm.sum) json["sum"] = *arm.sum + (i > 0 ? *stage.arms[0].sum : 0);
  }
  json["stage_z"] = stage.sum / std::sqrt(stage.size);
  json["combined_z"] = stage.total_sum / std::sqrt(stage.total_observations);
}

void put_action(Json& json, const Problem& problem, const Action& action) {
  json["action"] = action.stops() ? "stop" : "continue";
  json["next_stage"] = action.stops() ? Json() : Json(action.size);
  json["decision"] = action.stops() ? Json(problem.hypotheses[action.decision].name) : Json();
}

}  // namespace

const char* remedy_name(Remedy remedy) {
  constexpr std::array names{"none", "conditional-error", "spending", "likelihood-ratio"};
  return names[static_cast<std::size_t>(remedy)];
}

DecisionTable::Row row_at_look(const Plan& plan, Count stages, double observations,
                               std::uint64_t memory, const std::optional<Schedule>& changed) {
  const Count whole = std::max<Count>(1, std::llround(observations));
  if (!changed) return decision_row(plan.problem, *plan.policy, stages, whole, memory);
  // After an exposure that is not whole, a sum is at another position than after the nearest that
  // is.
  const auto line = Statistic(both_sides(plan.problem)).on_sum();
  const OneRule policy(changed->shifted((whole - observations) * (line ? line->drift : 0)));
  return decision_row(plan.problem, policy, stages, whole, memory);
}

LookSheet look_sheet_at(const Plan& plan, const Stage& stage) {
  return look_sheet(plan.problem, {row_at_look(plan, stage.number, stage.total_observations,
                                               stage.memory, stage.changed_rule)});
}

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
                       describe_size(plan.problem, history.unfinished->planned), action.size);
  }
  return fmt::format("{}: take {} in stage {}.", stage == 1 ? "Begin" : "Continue",
                     describe_size(plan.problem, action.size), stage);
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
    if (is_reduced(problem)) {
      set_arms(table, *score_model(problem), stage);
    } else {
      set_sums(table, problem, stage, on_sum);
    }
    table.set("", "then",
              stage.action.stops() ? "stop" : fmt::format("take {}", stage.action.size));
  }
  return table;
}

std::string history_text(const Plan& plan, const History& history, const TextStyle& style) {
  std::string text = heading_text(describe_problem(plan.problem), style);
  std::string about = fmt::format("Policy {}.", plan.policy_label);
  if (is_reduced(plan.problem)) about += " " + describe_reduction(plan.problem);
  for (const std::string& note : history.notes) about += " " + as_sentence(note);
  text += paragraph_text(about, style) + '\n';
  if (!history.stages.empty()) text += table_text(history_table(plan, history), style) + '\n';
  text += heading_text(describe_next(plan, history), style);
  if (!history.reason.empty()) text += paragraph_text(history.reason, style);
  if (history.unfinished) {
    text += paragraph_text(
        "If it can have no more, give " + spell_option("last_stage", "finished") + ".", style);
  }
  if (history.inference) text += '\n' + table_text(inference_table(*history.inference), style);
  for (const std::string& paragraph : describe_inference(plan, history))
    text += '\n' + paragraph_text(paragraph, style);
  return text;
}

Json history_json(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  Json json;
  put_action(json, problem, history.action);
  if (const ScoreModel* model = score_model(problem)) {
    json["z"] = history.z ? finite_json(*history.z) : Json();
    const bool is_known =
        model->arms().has_control() && !history.action.stops() && !history.unfinished;
    json["next_treated"] =
        is_known ? as_typed(model->arms().treated_in(history.action.size)) : Json();
    json["next_controls"] =
        is_known ? as_typed(model->arms().controls_in(history.action.size)) : Json();
  }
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
    if (is_reduced(problem)) put_arms(entry, stage);
    if (stage.size != stage.planned) {
      entry["remedy"] = remedy_name(stage.remedy);
      entry["error_left"] = stage.error_left ? Json(*stage.error_left) : Json();
    }
    if (stage.changed_rule && problem.hypotheses.size() == 2 && problem.goal == Goal::decide)
      entry["bounds"] = look_json(problem, look_sheet_at(plan, stage));
    json["history"].push_back(std::move(entry));
  }
  json["notes"] = history.notes;
  json["off_plan"] = history.off_plan.empty() ? Json() : Json(history.off_plan);
  json["error_held"] = history.holds_error;
  put_inference(json, history);
  return json;
}

}  // namespace multistage::workflow
