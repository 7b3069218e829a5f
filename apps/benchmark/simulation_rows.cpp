#include "groups.hpp"
#include "plain_loops.hpp"
#include "studies.hpp"

namespace multistage::bench {
namespace {

/// `tests` in all, under two hypotheses.
std::string with_tests(const std::string& text, double tests) {
  return fmt::format("{}simulation: {{replications: {:.0f}}}\n", text, tests / 2);
}

void compare_with_loop(const Stopwatch& stopwatch, const std::string& family,
                       const std::vector<std::string>& hypotheses, double (*loop)(long)) {
  constexpr long tests = 100'000;
  constexpr double program_tests = 4e6;
  double length = 0;
  const double plain = stopwatch.seconds_of([&] { length = loop(tests); }) / tests;
  const std::string text =
      study(family, hypotheses, fmt::format("stage: {}, ratio: 10", std::exp(-plain_lead)),
            fmt::format("name: constant, size: {}", plain_stage));
  const Run run = stopwatch.run_study("simulate", with_tests(text, program_tests));
  if (std::abs(run.figures.at("expected_observations") / length - 1) > 0.01) {
    throw std::runtime_error("the plain loop runs another test than the program, for " + family);
  }
  Table::at_least(fmt::format("Simulating `{}`, against its plain loop", family),
                  plain / (run.seconds / program_tests), 2, "×");
}

}  // namespace

void simulation_rows(const Stopwatch& stopwatch, const Table& table) {
  constexpr double tests = 1e8;
  const Run counts = stopwatch.run_study("simulate", with_tests(table_1_study(), tests));
  const double speed = tests / counts.seconds / table.baseline();
  Table::at_least("Simulating the optimal Table 1 test, against the baseline", speed, 25, "×");
  const Run normal = stopwatch.run_study("simulate", with_tests(normal_study(), tests));
  Table::at_least("Simulating normal data, against the baseline",
                  tests / normal.seconds / table.baseline(), 15, "×");
  const Run fewer = stopwatch.run_study("simulate", with_tests(table_1_study(), tests / 10));
  Table::at_most("Ten times the replications: memory", counts.megabytes / fewer.megabytes, 1.05,
                 "×");
}

void plugin_rows(const Stopwatch& stopwatch, const Table& /*table*/) {
  const auto located = [](double at) { return fmt::format("location: {}, scale: 1", at); };
  const auto listed = [](std::size_t i) {
    return fmt::format("probabilities: [{}]", fmt::join(plain_chances[i], ", "));
  };
  compare_with_loop(stopwatch, "cauchy", {located(0), located(plain_shift)}, plain_cauchy);
  compare_with_loop(stopwatch, "laplace", {located(0), located(plain_shift)}, plain_laplace);
  compare_with_loop(stopwatch, "categorical", {listed(0), listed(1)}, plain_categorical);
}

void thread_rows(const Stopwatch& stopwatch, const Table& /*table*/) {
  const auto compare = [&](const char* work, const char* command, const std::string& text) {
    const double alone = stopwatch.run_study(command, text, 1, true).seconds;
    Table::at_least(work, alone / stopwatch.run_study(command, text, 2).seconds, 1.8, "×");
  };
  compare("Two threads against one: simulation", "simulate", with_tests(table_1_study(), 2e8));
  compare("Two threads against one: a sweep of 100 cases", "study",
          study("bernoulli", {"p: 0.05, penalty: 2000", "p: 0.2, penalty: 1000"},
                "observation: 1, stage: 10") +
              "sweep:\n"
              "  costs.stage: [1, 2, 3, 5, 7, 10, 15, 20, 30, 50]\n"
              "  hypotheses.1.p: [0.11, 0.12, 0.13, 0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.2]\n");
}

}  // namespace multistage::bench
