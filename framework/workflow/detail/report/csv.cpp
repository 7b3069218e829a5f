#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/workflow/detail/report/csv_fields.hpp>
#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/results.hpp>

namespace multistage::workflow {
namespace {

/// Fills the last row of a table, in a group of columns whose names begin with `prefix`.
struct CsvFields {
  Table& table;
  std::string group;
  std::string prefix;
  bool simulated = false;

  void text(const std::string& name, const std::string& value) const {
    table.set(group, prefix + name, csv_text(value));
  }
  void number(const std::string& name, double value) const {
    table.set(group, prefix + name, csv_number(value));
  }
  void figure(const std::string& name, const Estimate& estimate) const {
    number(name, estimate.value);
    number(name + (simulated ? "_se" : "_error_bound"), estimate.error);
  }
};

void put_distribution(const CsvFields& fields, const std::string& name,
                      const std::optional<Distribution>& distribution) {
  if (!distribution) return;
  fields.number(name + "_median", distribution->quantile(0.5));
  fields.number(name + "_p90", distribution->quantile(0.9));
  fields.number(name + "_p99", distribution->quantile(0.99));
  fields.number(name + "_maximum", distribution->maximum ? *distribution->maximum : infinity);
}

void put_characteristics(const CsvFields& fields, const Problem& problem,
                         const OperatingCharacteristics& characteristics, bool is_hypothesis) {
  fields.figure("expected_observations", characteristics.observations);
  fields.figure("expected_stages", characteristics.stages);
  if (is_hypothesis) fields.figure("error", characteristics.error);
  // By number, not name: a name could make two headings alike.
  for (std::size_t i = 0; has_likelihoods(problem) && i < characteristics.accept.size(); ++i) {
    fields.figure(fmt::format("accept_{}", i), characteristics.accept[i]);
  }
  put_distribution(fields, "observations", characteristics.observation_distribution);
  put_distribution(fields, "stages", characteristics.stage_distribution);
}

void put_parameters(const CsvFields& fields, const Schema& schema, const Parameters& parameters) {
  for (std::size_t i = 0; i < schema.size(); ++i) {
    const auto values = values_of(schema, parameters, i);
    const bool list = schema[i].kind == ParameterSpec::Kind::probabilities;
    for (std::size_t k = 0; k < values.size(); ++k) {
      fields.number(list ? fmt::format("{}_{}", schema[i].name, k) : schema[i].name, values[k]);
    }
  }
}

void put_policy(const CsvFields& fields, const Result& result) {
  fields.text("method", name_of(result.performance().method));
  fields.number("first_stage", result.performance().first_stage);
  fields.figure("risk", result.performance().risk);
  if (result.design.lower_bound) fields.number("lower_bound", *result.design.lower_bound);
  if (result.second_order_risk) fields.figure("second_order_risk", *result.second_order_risk);
}

/// A row for each behaviour in the list that `pick` takes from a policy's figures.
template <class Pick>
void add_rows(Table& table, const Case& setting, const Result& result, const std::string& kind,
              Pick pick) {
  const Problem& problem = setting.problem;
  const bool simulated = result.performance().method == Method::simulation;
  const bool is_hypothesis = kind == "hypothesis";
  const std::vector<OperatingCharacteristics>& under_each = pick(result.figures);
  for (std::size_t i = 0; i < under_each.size(); ++i) {
    table.start_row();
    const CsvFields keys{table, "keys", ""};
    for (const auto& [path, value] : setting.swept) keys.number(path, value);
    keys.text("policy", result.entry.label);
    keys.text("truth", kind);
    if (is_hypothesis) keys.text("hypothesis", problem.hypotheses[i].name);
    put_parameters({table, "keys", "true_"}, problem.model->schema(), under_each[i].parameters);
    put_policy({table, "policy", "", simulated}, result);
    const CsvFields own{table, "behaviour", "", simulated};
    put_characteristics(own, problem, under_each[i], is_hypothesis);
    if (is_hypothesis && i < result.design.implied_penalties.size()) {
      own.number("implied_penalty", result.design.implied_penalties[i]);
    }
    if (result.design.lower_bound) {
      // Last, so that no earlier column moves.
      const CsvFields certificate{table, "certificate", ""};
      certificate.number("proven_lower_bound", result.design.proven_lower_bound.value_or(0));
      table.set(certificate.group, "lower_bound_proven",
                result.design.lower_bound_proven ? "true" : "false");
    }
    if (const auto& worst = result.design.worst_error)
      CsvFields{table, "nuisance", ""}.figure("worst_error", worst->error);
    if (!result.simulation) continue;
    const CsvFields check{table, "simulation", "simulated_", true};
    check.figure("risk", result.simulation->performance.risk);
    put_characteristics(check, problem, pick(*result.simulation)[i], is_hypothesis);
  }
}

}  // namespace

std::string to_csv(const StudyResults& compared) {
  const std::vector<CaseResults>& cases = compared.cases;
  Table table;
  for (const CaseResults& results : cases) {
    const Case& setting = *results.setting;
    for (const Result& result : results.results) {
      add_rows(
          table, setting, result, "hypothesis",
          [](const Figures& figures) -> auto& { return figures.performance.hypotheses; });
      add_rows(
          table, setting, result, "evaluate_at",
          [](const Figures& figures) -> auto& { return figures.performance.evaluated_at; });
      if (!setting.curve) continue;
      add_rows(
          table, setting, result, "curve",
          [](const Figures& figures) -> auto& { return figures.curve; });
    }
  }

  std::vector<std::string> headings;
  for (const Table::Column& column : table.columns) {
    const bool simple = column.heading.find_first_not_of(
                            "abcdefghijklmnopqrstuvwxyz0123456789_.") == std::string::npos;
    headings.push_back(simple ? column.heading : csv_text(column.heading));
  }
  std::string text = fmt::format("{}\n", fmt::join(headings, ","));
  for (const auto& row : table.rows) text += fmt::format("{}\n", fmt::join(row, ","));
  return text;
}

}  // namespace multistage::workflow
