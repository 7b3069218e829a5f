#include "fuzz/targets.hpp"

#include <cmath>
#include <numeric>
#include <set>

#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>
#include <multistage/policy/constant_stages.hpp>
#include <multistage/workflow/detail/plan/format.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/run/run_test.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>
#include <multistage/workflow/detail/study/read_study.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

#include "support/models.hpp"
#include "support/workbook.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

constexpr auto file_name = "fuzzed";

void expect(bool holds, const std::string& promise) {
  if (!holds) throw std::logic_error("broken: " + promise);
}

template <class Read>
bool accepts(Read read) {
  try {
    read();
    return true;
  } catch (const InputError& error) {
    const std::string message = error.what();
    expect(message.starts_with(file_name), "a refusal names the file; this is " + message);
    return false;
  }
}

std::string decoded(std::string_view bytes) {
  std::string text;
  TextReader(Source(bytes, file_name)).read_rest(text, max_study_bytes, "a test");
  return text;
}

void check_answer(const Plan& plan, const History& history) {
  const double total = std::accumulate(history.posterior.begin(), history.posterior.end(), 0.0);
  expect(std::abs(total - 1) < 1e-9, "the posterior sums to 1");
  expect(history.action.size >= 0 && history.action.size <= largest_stage, "a stage has a size");
  expect(history.action.decision < plan.problem.hypotheses.size(), "a decision is a hypothesis");
  expect(Json::accept(json_text(history_json(plan, history))), "the answer is JSON");
  expect(history_text(plan, history, {}).find('\x1b') == std::string::npos, "text stays text");
}

/// With the checksum put right, a change reaches the checks behind it.
std::string resealed(const std::string& text) {
  const auto is_shallow = [](std::size_t depth, Json::parse_event_t, Json&) {
    return depth < max_nesting;
  };
  Json json = Json::parse(text, is_shallow, false);
  if (!json.contains("problem") || !json.contains("policy")) return text;
  json["checksum"] = plan_checksum(json);
  return json.dump();
}

/// A few stages under the last hypothesis, of the planned size where that is small.
void carry_out(const Plan& plan) {
  const PossibleData possible(plan.problem);
  RandomStream random(1, 0);
  // Inference can take a thousand times as long as the rest, so only some inputs get it.
  const DataOptions options{.inference = plan.checksum.ends_with("0") && plan.checksum[0] < '4'};
  RunningTest test(plan, options);
  for (int stage = 0; stage < 6; ++stage) {
    std::vector<double> values(60);
    plan.problem.model->sample(plan.problem.hypotheses.back().parameters, random, values);
    for (const double value : values) {
      if (!std::isfinite(possible.log_likelihood(value)) || std::abs(value) > 1e100) return;
      if (!test.stage_is_full()) test.add({.sum = value, .value = value});
    }
    test.end_stage();
  }
  check_answer(plan, test.finish(LastStage::finished));
}

Plan in_threes(const char* model, const Parameters& first, const Parameters& second) {
  Plan plan{.problem = {.model = family(model),
                        .hypotheses = {{"a", first, 0.5, 1e4}, {"b", second, 0.5, 1e4}},
                        .costs = {1, 1}},
            .errors = {0.01, 0.01}};
  plan.policy = std::make_shared<ConstantStages>(3, StoppingRule::from_costs(plan.problem));
  return plan;
}

}  // namespace

bool try_study(std::string_view bytes) {
  return accepts([&] {
    const Study study = parse_study(decoded(bytes), file_name, registry());
    expect(!study.cases.empty() && study.cases.size() <= max_cases, "cases are within limits");
    for (const Case& setting : study.cases) {
      std::set<std::string> labels;
      for (const PolicyEntry& entry : setting.policies) labels.insert(entry.label);
      expect(!labels.empty() && labels.size() == setting.policies.size(), "labels are distinct");
    }
  });
}

bool try_plan(std::string_view bytes) {
  return accepts([&] {
    const std::string text = decoded(bytes);
    const auto read = [](const std::string& plan) { return parse_plan(plan, file_name, family); };
    accepts([&] { read(text); });
    carry_out(read(resealed(text)));
  });
}

bool try_data(std::string_view bytes) {
  static const std::vector<Plan> plans{in_threes("bernoulli", {0.4}, {0.6}),
                                       in_threes("poisson", {2}, {3}),
                                       in_threes("normal", {74, 1}, {75, 1}),
                                       in_threes("normal", {0, 1}, {1, 2}),
                                       in_threes("categorical", {0.2, 0.3, 0.5}, {0.4, 0.4, 0.2}),
                                       in_threes("exponential", {1}, {2})};
  static const std::vector<DataOptions> options{{},
                                                {.value = "2", .stage = "1"},
                                                {.size = "n", .sum = "x", .decimal_mark = ','},
                                                {.value = "x", .stage = "none", .as_one = "fail"},
                                                {.value = "1,2", .missing = "NA,,999", .header = 0},
                                                {.size = "n", .mean = "x", .cumulative = true},
                                                {.sum = "x", .failures = "n", .where = {"1!=2"}},
                                                {.counts = "1,2", .skip = "3", .comments = false},
                                                {.value = "2", .event = "1", .keep = "2"}};
  bool accepted = false;
  for (std::size_t i = 0; i < 2 * plans.size(); ++i) {
    // Each plan meets every option as the file's length changes.
    const Plan& plan = plans[i / 2];
    const DataOptions& given = options[i % 2 == 0 ? 0 : (i + bytes.size()) % options.size()];
    accepted |= accepts([&] {
      DataReader data(Source(bytes, file_name), given, plan.problem);
      const History history = run_test(plan, data, given);
      check_answer(plan, history);
      double read = 0;
      DataReader again(Source(bytes, file_name), given, plan.problem);
      for (Datum datum; again.next(datum);) read += datum.size;
      // Exposures are not whole, so their sum depends on its order.
      expect(std::abs(history.observations + history.unused_observations - read) <= 1e-12 * read,
             "no row is lost");
    });
  }
  return accepted;
}

bool try_workbook(std::string_view bytes) {
  const auto is_read = [](const std::string& workbook) {
    return accepts([&] {
      TableReader table(Source(workbook, file_name), {.value = "1", .header = 0});
      for (DataRow row; table.next(row);) expect(row.line <= 1 << 20, "rows are those of a sheet");
    });
  };
  if (bytes.starts_with("PK")) return is_read(std::string(bytes));
  ZippedFiles files = workbook_of({{"Data", "value\n1\n"}});
  for (auto file = files.rbegin(); file != files.rend() && !bytes.empty(); ++file) {
    const std::size_t end = std::min(bytes.find('\n'), bytes.size());
    if (end > 0) file->second = bytes.substr(0, end);
    bytes.remove_prefix(std::min(end + 1, bytes.size()));
  }
  return is_read(zipped(files));
}

}  // namespace multistage::testing
