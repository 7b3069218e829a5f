#include <cmath>
#include <cstdlib>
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
      const std::string out = stopwatch.file("seconds");
      const std::string command =
          fmt::format("{} '{}' {} {} >'{}'", loop, plan, size, std::round(mean * size), out);
      double seconds = 0;
      if (std::system(command.c_str()) != 0 || !(std::ifstream(out) >> seconds))
        throw std::runtime_error("'" + command + "' failed; ./dev bench builds the packages");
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
