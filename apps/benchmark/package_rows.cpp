#include <cmath>
#include <fstream>

#include "groups.hpp"
#include "studies.hpp"

namespace multistage::bench {

void package_rows(const Stopwatch& stopwatch, const Table& table) {
  const std::string plan = stopwatch.file("plan.json");
  const auto time = [&](const char* name, const std::string& text, double mean) {
    std::ofstream(stopwatch.file("study.yaml")) << text;
    stopwatch.run({"design", stopwatch.file("study.yaml"), "-o", plan});
    const double size = stopwatch.run({"next", plan}).figures.at("next_stage");
    for (const auto& [language, loop] : {std::pair("Python", PYTHON_LOOP), {"R", R_LOOP}}) {
      const double seconds = stopwatch.numbers_from(
          fmt::format("{} '{}' {} {}", loop, plan, size, std::round(mean * size)), 1)[0];
      table.time(fmt::format("`next` from {}, without inference: {}", language, name), seconds,
                 2e-4);
    }
  };
  time("Table 1", table_1_study(), 0.55);
  time("normal",
       study("normal, sd: 1", {"mean: 0, error: 0.025", "mean: 0.3, error: 0.1"}, "",
             "name: optimal, max_stages: 5"),
       0.15);
}

}  // namespace multistage::bench
