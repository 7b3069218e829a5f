#include "groups.hpp"
#include "studies.hpp"

namespace multistage::bench {
namespace {

/// Hypotheses on one parameter, with one penalty, and observations that cost 1.
std::string even_study(std::string_view model, std::string_view parameter,
                       const std::vector<double>& values, double penalty, double stage_cost,
                       std::string_view options = {}) {
  std::vector<std::string> hypotheses(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    hypotheses[i] = fmt::format("{}: {}, penalty: {}", parameter, values[i], penalty);
  }
  return study(model, hypotheses, fmt::format("observation: 1, stage: {}", stage_cost),
               fmt::format("name: optimal, {}", options));
}

struct Job {
  const char* work;
  double seconds;
  std::string text;
};

std::vector<Job> jobs() {
  return {
      {"Novikov's example", 0.034,
       study("bernoulli", {"p: 0.52, penalty: 88", "p: 0.48, penalty: 88"},
             "observation: 0.01, stage: 1",
             "name: optimal, max_stages: 15, multiple_of: 10, max_stage_size: 600")},
      {"Table 1, d/c = 5", 0.1, table_1_study(5)},
      {"Table 1, d/c = 10", 0.1, table_1_study(10)},
      {"Table 1, d/c = 25", 0.1, table_1_study(25)},
      {"Bernoulli 0.05 against 0.2", 0.1,
       study("bernoulli", {"p: 0.05, penalty: 2000", "p: 0.2, penalty: 1000"},
             "observation: 1, stage: 10")},
      {"Normal mean 0 against 0.5", 0.1, normal_study()},
      {"Exponential rate 1 against 1.5", 0.1, even_study("exponential", "rate", {1, 1.5}, 1e5, 10)},
      {"Poisson rate 2 against 3", 0.1, even_study("poisson", "rate", {2, 3}, 5000, 5)},
      {"Bernoulli 0.3 against 0.5, three stages in tens", 0.1,
       even_study("bernoulli", "p", {0.3, 0.5}, 3000, 5, "max_stages: 3, multiple_of: 10")},
      {"Bernoulli 0.3 against 0.5, three stages of at most 40", 0.1,
       even_study("bernoulli", "p", {0.3, 0.5}, 1000, 5, "max_stages: 3, max_stage_size: 40")},
      {"Power-one test, Bernoulli 0.6 against 0.4", 0.1,
       study("bernoulli", {"p: 0.6", "p: 0.4"}, paper_costs(10)) + "goal: power-one\n"},
      {"Error targets, normal mean 0 against 0.25, five stages", 1,
       study("normal, sd: 1", {"mean: 0, error: 0.025", "mean: 0.25, error: 0.1"},
             "observation: 1, stage: 0", "name: optimal, max_stages: 5")},
      {"Three Bernoulli hypotheses", 1, even_study("bernoulli", "p", {0.3, 0.5, 0.7}, 2000, 10)},
      {"Least cost at the midpoint", 1,
       even_study("bernoulli", "p", {0.3, 0.5}, 1500, 10, "minimize_at: [{p: 0.4}]")}};
}

}  // namespace

void design_rows(const Stopwatch& stopwatch, const Table& table) {
  for (const Job& job : jobs()) {
    table.time(job.work, stopwatch.run_study("study", job.text).seconds, job.seconds);
  }
}

void looks_rows(const Stopwatch& stopwatch, const Table& table) {
  const auto trial = [](const char* options) {
    return study("normal, sd: 1", {"mean: 0, error: 0.025", "mean: 0.2, error: 0.1"},
                 "observation: 1, stage: 0",
                 std::string("name: group-sequential, looks: 5, ") + options);
  };
  const auto phase_two = [](const char* policy) {
    return study("bernoulli", {"p: 0.4, error: 0.05", "p: 0.515, error: 0.1"},
                 "observation: 1, stage: 0", policy);
  };
  for (const Job& job :
       std::vector<Job>{{"Five looks: the best timing and bounds", 1, trial("")},
                        {"The same, for Bernoulli 0.4 against 0.515", 1,
                         phase_two("name: group-sequential, looks: 5")},
                        {"Five looks: Pocock's bounds", 0.02, trial("efficacy: pocock")},
                        {"Five looks: spending both errors", 0.02,
                         trial("efficacy: obrien-fleming-spending, futility: pocock-spending")},
                        {"Simon's design for 0.4 against 0.515", 0.2, phase_two("name: simon")}}) {
    table.time(job.work, stopwatch.run_study("study", job.text).seconds, job.seconds);
  }
}

void two_arm_rows(const Stopwatch& stopwatch, const Table& table) {
  const auto rates = [](const char* control, const char* treated, const char* policy) {
    return study("bernoulli",
                 {fmt::format("p: {}, error: 0.025", control),
                  fmt::format("p: {}, error: 0.1", treated)},
                 "", policy) +
           fmt::format("control: {{p: {}}}\n", control);
  };
  const char* const two = "name: optimal, max_stages: 2";
  for (const Job& job : std::vector<Job>{
           {"Two stages of t tests, effect 0.4 sd", 1,
            study("normal, sd: 1", {"mean: 0, error: 0.025", "mean: 0.4, error: 0.2"}, "", two) +
                "control: {mean: 0}\nunknown: [sd]\n"},
           {"Two stages of two arms, rates 0.3 and 0.5", 3, rates("0.3", "0.5", two)},
           {"The same for 0.3 and 0.43, about 300 an arm", 3, rates("0.3", "0.43", two)},
           {"Five stages for 5% and 5.3%, about 115,000 an arm", 2,
            rates("0.05", "0.053", "name: optimal, max_stages: 5")},
           {"The same with five fixed looks", 2,
            rates("0.05", "0.053", "name: group-sequential, looks: 5")}}) {
    table.time(job.work, stopwatch.run_study("study", job.text).seconds, job.seconds);
  }
}

void large_rows(const Stopwatch& stopwatch, const Table& table) {
  const auto solve = [&](double rival, double scale) {
    return stopwatch.run_study(
        "study", even_study("bernoulli", "p", {0.031, rival}, 4e7 * scale, 3000 * scale), 2);
  };
  const auto report_gap = [](const char* work, const Run& run) {
    const double most = run.figures.at("risk") + run.figures.at("error_bound");
    Table::at_most(work, 100 * (1 - run.figures.at("lower_bound") / most), 0.1, "%");
  };
  const Run large = solve(0.0335, 1);
  table.time(fmt::format("Bernoulli 0.031 against 0.0335 (EN {:.0f}), two threads",
                         large.figures.at("expected_observations")),
             large.seconds, 1);
  Table::at_most("The same: memory", large.megabytes, 200, "MB");
  report_gap("The same: risk above its lower bound", large);
  // A tenth of the information in an observation, and a tenth of its cost beside the others.
  const Run larger = solve(0.03178, 10);
  Table::at_most(
      fmt::format("Ten times the EN ({:.0f}): time", larger.figures.at("expected_observations")),
      larger.seconds / large.seconds, 4, "×");
  report_gap("The same: risk above its lower bound", larger);
  const Run audit = stopwatch.run_study(
      "study",
      study("bernoulli", {"p: 0.502", "p: 0.5, penalty: 1e9"}, "observation: 1, stage: 1000") +
          "goal: power-one\n");
  table.time(fmt::format("Power-one test, Bernoulli 0.502 against 0.5 (EN {:.0f})",
                         audit.figures.at("expected_observations")),
             audit.seconds, 2);
}

}  // namespace multistage::bench
