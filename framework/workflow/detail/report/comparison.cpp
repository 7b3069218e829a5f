#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>

namespace multistage::workflow {
namespace {

bool is_simulated(const Performance& performance) {
  return performance.method == Method::simulation;
}

/// In the paper's units, where a penalty is about 1, risks are easier to read as multiples of d.
bool shows_risk_per_stage(const Problem& problem) {
  return problem.costs.stage > 0 && problem.costs.stage < 0.01 && !problem.has_error_targets();
}

void set_risk(Table& table, const std::string& heading, const Estimate& risk, int digits,
              const Problem& problem, bool simulated) {
  table.set(risk_heading(problem), heading,
            rounded(in_heading_unit(risk, problem), digits, simulated));
}

bool is_rough(const Distribution& distribution) {
  return distribution.method == Method::simulation || distribution.resolution > 1;
}

bool has_rough_distribution(const OperatingCharacteristics& characteristics) {
  const auto& observations = characteristics.observation_distribution;
  const auto& stages = characteristics.stage_distribution;
  return observations && stages && (is_rough(*observations) || is_rough(*stages));
}

void add_characteristics(Table& table, const Result& result, const std::string& truth,
                         const OperatingCharacteristics& characteristics) {
  const Problem& problem = result.design.problem;
  const bool simulated = is_simulated(result.performance());
  table.start_row();
  table.set("", "policy", result.entry.label);
  table.set("", "truth", truth);
  table.set("", "EN", rounded(characteristics.observations, 5, simulated));
  table.set("", "EM", rounded(characteristics.stages, 4, simulated));
  if (problem.goal == Goal::cross) return;
  for (std::size_t i = 0; i < characteristics.accept.size(); ++i) {
    table.set("chance of accepting", problem.hypotheses[i].name,
              rounded(characteristics.accept[i], 4, simulated));
  }
}

void set_quantiles(Table& table, const std::string& group, const Distribution& distribution) {
  const std::string mark = is_rough(distribution) ? "~" : "";
  table.set(group, "median", mark + std::to_string(distribution.quantile(0.5)));
  table.set(group, "90%", mark + std::to_string(distribution.quantile(0.9)));
  table.set(group, "99%", mark + std::to_string(distribution.quantile(0.99)));
  const std::string seen = distribution.method == Method::simulation ? ">=" : "";
  table.set(group, "max",
            distribution.maximum ? seen + std::to_string(*distribution.maximum) : "none");
}

std::string describe_gap(const Result& result) {
  const Design& design = result.design;
  const Estimate& risk = design.performance.risk;
  std::string text = fmt::format(
      "{} has {} {}, and it is proven that no test{} has less by more than {}.", result.entry.label,
      objective_name(design.problem), rounded(risk, 6, is_simulated(design.performance)),
      design.problem.has_error_targets() ? " that meets its targets and limits"
                                         : " within its limits",
      share_above(risk, design.proven_lower_bound.value_or(0)));
  if (!design.lower_bound_proven) {
    text += fmt::format(" An estimate, which is not a proof, narrows that to {}.",
                        share_above(risk, *design.lower_bound));
  }
  return text;
}

}  // namespace

std::string share_above(const Estimate& risk, double bound) {
  const double gap = std::max(0.0, (risk.value + risk.error - bound) / risk.value);
  const double unit = std::pow(10.0, std::floor(std::log10(std::max(gap, 1e-12))) - 1);
  const double shown = std::max(10.0, std::ceil(gap / unit)) * unit;
  return shown < 1e-4 ? plain(shown, 2) + " of that" : plain(100 * shown, 2) + "%";
}

std::string risk_heading(const Problem& problem) {
  return objective_name(problem) + (shows_risk_per_stage(problem) ? " / d" : "");
}

Estimate in_heading_unit(const Estimate& risk, const Problem& problem) {
  const double unit = shows_risk_per_stage(problem) ? problem.costs.stage : 1;
  return {risk.value / unit, risk.error / unit};
}

void put_summary(Table& table, const Result& result, const Performance& performance) {
  const Problem& problem = result.design.problem;
  const bool simulated = is_simulated(performance);
  table.set("", "policy", result.entry.label);
  table.set("first", "stage", std::to_string(performance.first_stage));
  table.set("", "EN", rounded(performance.observations, 5, simulated));
  table.set("", "EM", rounded(performance.stages, simulated ? 5 : 4, simulated));
  const std::size_t first = first_with_error(problem);
  for (std::size_t i = first; i < problem.hypotheses.size(); ++i) {
    table.set("error under", problem.hypotheses[i].name,
              rounded(performance.hypotheses[i].error, simulated ? 4 : 3, simulated));
  }
  set_risk(table, "total", performance.risk, 6, problem, simulated);
}

Table summary_table(const CaseResults& results, bool details) {
  Table table;
  const Result& best = results.results[results.recommended];
  const std::string saved = "saved";
  for (std::size_t i = 0; i < results.results.size(); ++i) {
    const Result& result = results.results[i];
    table.start_row();
    put_summary(table, result, result.performance());
    if (details && result.second_order_risk) {
      set_risk(table, "2nd order", *result.second_order_risk, 4, result.design.problem,
               is_simulated(result.performance()));
    }
    const Saving* saving = best.saving_over(i);
    if (saving == nullptr) continue;
    table.set(saved, details ? "total" : "over it", percentage(saving->risk, saving->simulated));
    if (details && saving->second_order_risk) {
      table.set(saved, "2nd order", percentage(*saving->second_order_risk, saving->simulated));
    }
  }
  return table;
}

Table simulation_table(const CaseResults& results) {
  Table table;
  for (const Result& result : results.results) {
    if (!result.simulation) continue;
    table.start_row();
    put_summary(table, result, result.simulation->performance);
  }
  if (!table.rows.empty()) table.columns.front().heading = "simulated";
  return table;
}

Table characteristics_table(const CaseResults& results, TrueRows rows) {
  Table table{.label_columns = 2};
  const Problem& problem = results.setting->problem;
  for (const Result& result : results.results) {
    for (std::size_t i = 0; rows.hypotheses && i < problem.hypotheses.size(); ++i) {
      add_characteristics(table, result, problem.hypotheses[i].name,
                          result.performance().hypotheses[i]);
    }
    if (const auto& image = result.performance().mirrored; image && rows.hypotheses)
      add_characteristics(table, result, "its mirror image", *image);
    const auto add_all = [&](const std::vector<OperatingCharacteristics>& under_each) {
      for (const OperatingCharacteristics& characteristics : under_each) {
        add_characteristics(table, result,
                            describe(problem.model->schema(), characteristics.parameters),
                            characteristics);
      }
    };
    add_all(result.performance().evaluated_at);
    if (rows.curve) add_all(result.figures.curve);
  }
  return table;
}

Table distribution_table(const CaseResults& results) {
  Table table{.label_columns = 2};
  const auto& hypotheses = results.setting->problem.hypotheses;
  for (const Result& result : results.results) {
    for (std::size_t i = 0; i < hypotheses.size(); ++i) {
      const OperatingCharacteristics& characteristics = result.performance().hypotheses[i];
      if (!characteristics.observation_distribution || !characteristics.stage_distribution)
        continue;
      table.start_row();
      table.set("", "policy", result.entry.label);
      table.set("", "truth", hypotheses[i].name);
      set_quantiles(table, "observations", *characteristics.observation_distribution);
      set_quantiles(table, "stages", *characteristics.stage_distribution);
    }
  }
  return table;
}

std::vector<std::string> optimality_remarks(const CaseResults& results) {
  std::vector<std::string> remarks;
  if (is_reduced(results.setting->problem))
    remarks.push_back(describe_reduction(results.setting->problem));
  for (const Result& result : results.results) {
    if (std::string worst = describe_worst_error(result, false); !worst.empty())
      remarks.push_back(std::move(worst));
    if (const auto& source = result.entry.specification.errors_of)
      remarks.push_back(
          fmt::format("{} has the error rates of {} as its targets{}.", result.entry.label, *source,
                      result.design.normal_level ? "; for the null, the greatest" : ""));
    if (const auto& error = result.design.error_ignoring_futility) {
      remarks.push_back(
          fmt::format("The futility of {} is not binding: if every stop for {} is ignored, its "
                      "type I error is {}.",
                      result.entry.label, result.design.problem.hypotheses[0].name,
                      rounded(*error, 3, is_simulated(result.design.performance))));
    }
    if (!result.design.lower_bound && !result.design.problem.minimize_at.empty()) {
      remarks.push_back(fmt::format("The EN, EM and {} of {} are those at its minimize_at.",
                                    objective_name(result.design.problem), result.entry.label));
    }
    if (!result.design.lower_bound) continue;
    const Problem& problem = result.design.problem;
    std::string remark = describe_gap(result);
    std::vector<std::string> items;
    for (const auto& point : problem.minimize_at) {
      items.push_back(describe(problem.model->schema(), point.parameters));
    }
    if (!items.empty()) {
      remark +=
          fmt::format(" Its EN, EM, {} and savings are those at {}{}.", objective_name(problem),
                      listed(items), result.minimizes_worst() ? ", where it costs most" : "");
    }
    items.clear();
    for (std::size_t i = first_with_error(problem); i < result.design.implied_penalties.size();
         ++i) {
      items.push_back(fmt::format("{} for {}", plain(result.design.implied_penalties[i], 4),
                                  problem.hypotheses[i].name));
    }
    if (!items.empty())
      remark += fmt::format(" It implies {} of {}.", items.size() > 1 ? "penalties" : "a penalty",
                            listed(items));
    remarks.push_back(remark);
  }
  return remarks;
}

std::vector<std::string> table_legend(std::span<const CaseResults> cases, bool details) {
  std::set<Method> methods;
  std::set<std::string> runs;
  std::set<std::string> recommended;
  bool second_order = false;
  bool scaled = false;
  bool rough = false;
  bool beaten = false;
  bool elsewhere = false;
  const auto note = [&](const Figures& figures) {
    methods.insert(figures.performance.method);
    if (!is_simulated(figures.performance)) return;
    runs.insert(fmt::format("{} runs{}", figures.performance.replications,
                            figures.seed ? fmt::format(" (seed {})", *figures.seed) : ""));
  };
  for (const CaseResults& results : cases) {
    if (results.results.size() > 1) {
      recommended.insert(results.results[results.recommended].entry.label);
    }
    const Result& best = results.results[results.recommended];
    const auto is_loss = [](const Saving& saving) {
      return saving.risk.value < -saving.risk.error;
    };
    beaten = beaten || (best.has_limits() && std::ranges::any_of(best.savings, is_loss));
    elsewhere = elsewhere || (!best.design.problem.minimize_at.empty() && !best.savings.empty());
    scaled = scaled || shows_risk_per_stage(results.setting->problem);
    for (const Result& result : results.results) {
      note(result.figures);
      if (details && result.simulation) note(*result.simulation);
      rough = rough || std::ranges::any_of(result.performance().hypotheses, has_rough_distribution);
      second_order = second_order || result.second_order_risk;
    }
  }

  rough = rough && details;
  second_order = second_order && details;

  const std::string objective = objective_name(cases.front().setting->problem);
  std::string columns = "EN, EM: expected observations and stages.";
  if (scaled) columns += " d: the cost of a stage.";
  if (second_order) {
    columns +=
        fmt::format(" 2nd order: the {} beyond one stage and the SPRT's observations.", objective);
  }
  if (!recommended.empty()) {
    columns +=
        fmt::format(" Saved: by {}, as a share of the other policy's {}.",
                    recommended.size() == 1 ? *recommended.begin() : "the best policy", objective);
  }
  if (elsewhere) {
    columns += fmt::format(
        " Both are then measured at that policy's minimize_at, so the other's {} may differ from "
        "the "
        "one shown.",
        objective);
  }
  if (beaten) columns += " It is negative where the other does better by ignoring the limits.";
  std::vector<std::string> legend{columns};
  if (methods.contains(Method::grid)) {
    legend.emplace_back(
        "Figures from a numerical grid show only the digits that their error bounds support.");
  } else if (methods.contains(Method::exact)) {
    legend.push_back(fmt::format("{} exact to the digits shown.", runs.empty() && !rough
                                                                      ? "All figures are"
                                                                      : "Unmarked figures are"));
  }
  if (rough) {
    legend.emplace_back("~ marks a simulated or coarse quantile, and >= the largest value seen.");
  }
  if (!runs.empty()) {
    legend.push_back(
        fmt::format("Simulated figures are from {} under each distribution, with the standard "
                    "error of their last digits in brackets.",
                    runs.size() > 3 ? "runs" : listed({runs.begin(), runs.end()})));
  }
  return legend;
}

std::vector<std::string> warnings_of(const CaseResults& results) {
  std::vector<std::string> warnings;
  for (const Result& result : results.results) {
    std::set<std::string> own;
    own.insert(result.design.performance.warnings.begin(),
               result.design.performance.warnings.end());
    own.insert(result.performance().warnings.begin(), result.performance().warnings.end());
    if (result.simulation) {
      const auto& simulated = result.simulation->performance.warnings;
      own.insert(simulated.begin(), simulated.end());
    }
    for (const std::string& warning : own) {
      warnings.push_back(name_in_study(*results.setting, result.entry) + ": " + warning);
    }
  }
  return warnings;
}

}  // namespace multistage::workflow
