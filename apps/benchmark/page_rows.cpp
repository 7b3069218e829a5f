#include <filesystem>
#include <set>

#include <fmt/format.h>

#include "groups.hpp"

namespace multistage::bench {

void page_rows(const Stopwatch& stopwatch, const Table& /*table*/) {
  namespace fs = std::filesystem;
  Table::at_most("The web page: its size", fs::file_size(WEB_PAGE) / 1e6, 6, "MB");
  const auto time = [&](const fs::path& study, bool is_example) {
    const std::vector<double> seconds = stopwatch.numbers_from(
        fmt::format("{} '{}' '{}'", PAGE_TIMES, WEB_PAGE, study.string()), 4);
    const std::string name = study.stem();
    if (is_example) {
      Table::at_most("From choosing an example to its answer: " + name, 1000 * seconds[1], 1000,
                     "ms");
      Table::note("The same, to its plots and tables", 1000 * seconds[2], "ms");
      Table::note("From opening the page on it to its answer", 1000 * seconds[0], "ms");
    }
    const double program = stopwatch.run({"design", study, "--threads", "1"}, true).seconds;
    Table::at_most(
        fmt::format("Design in the page, over the program's {:.0f} ms: {}", 1000 * program, name),
        seconds[3] / program, 5, "times");
  };
  const fs::path root = SOURCE_FOLDER;
  const fs::directory_iterator examples(root / "apps/web/uses");
  for (const fs::path& study : std::set<fs::path>(begin(examples), end(examples)))
    time(study, true);
  for (const char* name : {"confirmatory-trial", "normal-three-looks", "randomised-phase-two"})
    time(root / "configs" / fmt::format("{}.yaml", name), false);
}

}  // namespace multistage::bench
