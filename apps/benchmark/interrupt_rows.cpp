#include <algorithm>

#include "groups.hpp"
#include "studies.hpp"

namespace multistage::bench {

void interrupt_rows(const Stopwatch& stopwatch, const Table& /*table*/) {
  // Each spends its time in another engine.
  const std::vector<std::string> slow_studies{
      table_1_study() + "simulation: {replications: 1e11}\n",
      study("cauchy, scale: 1", {"location: 0, penalty: 1e6", "location: 0.05, penalty: 1e6"},
            "observation: 1, stage: 50", "name: fixed") +
          "simulation: true\n",
      study("normal, sd: 1", {"mean: 0, penalty: 1e6", "mean: 0.1, penalty: 1e6"},
            "observation: 1, stage: 1", "name: optimal, tolerance: 1e-8"),
      study("normal, sd: 1",
            {"mean: 0, error: 0.05", "mean: 0.2, error: 0.05", "mean: 0.4, error: 0.05"},
            "ratio: 5", "name: optimal, tolerance: 1e-6"),
      study("bernoulli", {"p: 0.502", "p: 0.5, penalty: 1e90"}, "observation: 1, stage: 1000") +
          "goal: power-one\n",
      study("laplace, scale: 1", {"location: 0, error: 0.01", "location: 0.1, error: 0.05"},
            "ratio: 20", "name: constant")};
  double longest = 0;
  int interrupts = 0;
  for (const std::string& text : slow_studies) {
    for (const double delay : {0.05, 0.15, 0.3, 0.6, 1.0}) {
      const auto seconds = stopwatch.seconds_to_stop(text, delay);
      longest = std::max(longest, seconds.value_or(0));
      interrupts += seconds ? 1 : 0;
    }
  }
  if (interrupts == 0) throw std::runtime_error("every study ended before it was interrupted");
  // From 400 ms the program would be ended by its timer, and not by cancelling.
  Table::at_most(fmt::format("From Ctrl-C to the program's end: the longest of {}", interrupts),
                 1000 * longest, 390, "ms");
}

}  // namespace multistage::bench
