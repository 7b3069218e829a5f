#include <cmath>
#include <fstream>

#include "groups.hpp"
#include "studies.hpp"
#include "support/workbook.hpp"

namespace multistage::bench {
namespace {

std::string make_plan(const Stopwatch& stopwatch, const std::string& text) {
  std::ofstream(stopwatch.file("study.yaml")) << text;
  stopwatch.run({"design", stopwatch.file("study.yaml"), "-o", stopwatch.file("plan.json")});
  return stopwatch.file("plan.json");
}

/// Runs a plan on data that never favour either side, so that every row is used.
Run read_rows(const Stopwatch& stopwatch, const std::string& plan, long rows) {
  std::ofstream data(stopwatch.file("data.csv"));
  data << "item,value\n";
  for (long row = 0; row < rows; ++row)
    data << 10'000'000 + row << (row % 2 == 0 ? ",-0.875\n" : ",1.375\n");
  data.close();
  Run run = stopwatch.run({"next", plan, stopwatch.file("data.csv")});
  if (run.figures.at("observations") != rows) throw std::runtime_error("some rows were not used");
  return run;
}

/// Tests of five stages, on data half way between the hypotheses, which take them all.
void inference_rows(const Stopwatch& stopwatch, const Table& table) {
  const auto time = [&](const char* name, const std::string& text, double mean, int extra) {
    std::vector<std::string> command{"next", make_plan(stopwatch, text), "--per-stage"};
    double taken = 0;
    Run run = stopwatch.run(command);
    while (run.figures.contains("next_stage")) {
      const double size = run.figures.at("next_stage") + extra;
      const double sum = std::round(mean * (taken + size)) - std::round(mean * taken);
      command.insert(command.end(), {"--result", fmt::format("{}:{}", size, sum)});
      taken += size;
      run = stopwatch.run(command);
    }
    table.time(fmt::format("`next` with inference: {}, {} stages and {} observations", name,
                           run.figures.at("stages"), taken),
               run.seconds, 0.1);
  };
  const std::string optimal = "name: optimal, max_stages: 5, max_total: 1000";
  const std::string normal =
      study("normal, sd: 1", {"mean: 0, error: 0.025", "mean: 0.13, error: 0.1"}, "", optimal);
  const std::string bernoulli =
      study("bernoulli", {"p: 0.3, error: 0.025", "p: 0.36, error: 0.1"}, "", optimal);
  time("normal", normal, 0.078, 0);
  time("normal, all off plan", normal, 0.078, 3);
  time("Bernoulli", bernoulli, 0.336, 0);
  time("Bernoulli, all off plan", bernoulli, 0.336, 3);
}

Run read_workbook(const Stopwatch& stopwatch, const std::string& plan) {
  constexpr long rows = 100'000;
  std::string text = "part,operator,diameter,value\n";
  for (long row = 0; row < rows; ++row)
    text +=
        fmt::format("P{},Ann,{},{}\n", row, 74 + row % 97 / 1000.0, row % 2 == 0 ? -0.875 : 1.375);
  std::ofstream(stopwatch.file("data.xlsx"))
      << testing::zipped(testing::workbook_of({{"Data", text}}));
  Run run = stopwatch.run({"next", plan, stopwatch.file("data.xlsx")});
  if (run.figures.at("observations") != rows) throw std::runtime_error("some rows were not used");
  return run;
}

}  // namespace

void next_rows(const Stopwatch& stopwatch, const Table& table) {
  const std::string table_1 = make_plan(stopwatch, table_1_study());
  table.time("`next` from a plan, without inference",
             stopwatch.run({"next", table_1, "--result", "71:40", "--no-inference"}).seconds, 0.01);
  table.time("The same with the conditional error and power",
             stopwatch.run({"next", table_1, "--result", "71:40"}).seconds, 0.1);
  inference_rows(stopwatch, table);
  const std::string plan =
      make_plan(stopwatch, study("normal, sd: 100", {"mean: 0", "mean: 0.5"}, paper_costs(1e5),
                                 "name: constant, size: 100000"));
  const Run million = read_rows(stopwatch, plan, 1'000'000);
  const Run ten_million = read_rows(stopwatch, plan, 10'000'000);
  Table::at_most("Ten million rows of data: memory", ten_million.megabytes, 50, "MB");
  Table::at_most(fmt::format("The same: time ({:.2f} s), against one million", ten_million.seconds),
                 ten_million.seconds / million.seconds, 11, "×");
  Table::at_most("A workbook of 100,000 rows and 4 columns", read_workbook(stopwatch, plan).seconds,
                 1, "s");
}

}  // namespace multistage::bench
