// Measures the built program against its targets. docs/performance.md has the method.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "groups.hpp"
#include "plain_loops.hpp"

namespace multistage::bench {
namespace {

struct Group {
  std::string_view name;
  void (*rows)(const Stopwatch&, const Table&);
};

constexpr std::array<Group, 11> groups{{{"simulation", simulation_rows},
                                        {"plugins", plugin_rows},
                                        {"threads", thread_rows},
                                        {"designs", design_rows},
                                        {"looks", looks_rows},
                                        {"arms", two_arm_rows},
                                        {"large", large_rows},
                                        {"next", next_rows},
                                        {"packages", package_rows},
                                        {"page", page_rows},
                                        {"interrupts", interrupt_rows}}};

double measure_baseline(const Stopwatch& stopwatch) {
  constexpr long tests = 1'000'000;
  constexpr double exact_length = 118.5125;
  double length = 0;
  const double seconds = stopwatch.seconds_of([&] { length = plain_table_1(tests); });
  if (std::abs(length / exact_length - 1) > 0.01) {
    throw std::runtime_error("the baseline does not run the optimal Table 1 test");
  }
  return tests / seconds;
}

/// Takes `name` and the whole number after it out of `words`, if they are there.
template <class Number>
void take_number(std::vector<std::string_view>& words, std::string_view name, Number& number) {
  const auto found = std::ranges::find(words, name);
  if (words.end() - found < 2) return;
  const char* const end = found[1].data() + found[1].size();
  if (std::from_chars(found[1].data(), end, number).ptr == end) words.erase(found, found + 2);
}

int run(std::vector<std::string_view> words) {
  const bool processor_time = std::erase(words, "--cpu") > 0;
  Survey survey;
  take_number(words, "--seed", survey.seed);
  take_number(words, "--count", survey.count);
  for (const std::string_view word : words) {
    if (word == "survey" || std::ranges::count(groups, word, &Group::name) > 0) continue;
    std::array<std::string_view, groups.size()> names;
    std::ranges::transform(groups, names.begin(), &Group::name);
    fmt::print(stderr,
               "usage: multistage-bench [--cpu] [GROUP...] [survey [--seed N] [--count N]]\n"
               "  GROUP   {}; by default all\n"
               "  survey  design 300 seeded random studies, which takes a few minutes\n"
               "  --cpu   time one thread's work by processor time, for a busy machine\n",
               fmt::join(names, ", "));
    return word == "--help" ? 0 : 2;
  }
  const Stopwatch stopwatch(processor_time);
  const Table table(measure_baseline(stopwatch));
  for (const Group& group : groups) {
    if (words.empty() || std::ranges::count(words, group.name) > 0) group.rows(stopwatch, table);
  }
  if (std::ranges::count(words, "survey") > 0) survey_rows(stopwatch, table, survey);
  return 0;
}

}  // namespace
}  // namespace multistage::bench

int main(int count, char** words) try {
  return multistage::bench::run({words + 1, words + count});
} catch (const std::exception& error) {
  std::fprintf(stderr, "multistage-bench: %s\n", error.what());
  return 1;
}
