#include "table.hpp"

#include <cstdio>
#include <string>

#include <fmt/format.h>

namespace multistage::bench {
namespace {

/// Tests a second, on the machine for which the times are set.
constexpr double reference_baseline = 3.1e6;

std::string amount(double value, std::string_view unit) {
  const std::string number =
      value < 999.5 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
  return unit.empty() ? number : fmt::format("{} {}", number, unit);
}

void print_row(std::string_view work, const std::string& figure, const std::string& target,
               bool met) {
  fmt::print("| {} | {} | {} | {} |\n", work, figure, target, met ? "yes" : "**no**");
  std::fflush(stdout);
}

}  // namespace

Table::Table(double baseline) : baseline_(baseline) {
  fmt::print("Baseline: {:.2f} million tests a second, so target times are multiplied by {:.2f}.\n",
             baseline / 1e6, reference_baseline / baseline);
  fmt::print("\n| Work | Measured | Target | Met |\n|---|--:|--:|---|\n");
}

void Table::time(std::string_view work, double seconds, double target) const {
  at_most(work, 1000 * seconds, 1000 * target * reference_baseline / baseline_, "ms");
}

void Table::at_least(std::string_view work, double figure, double target, std::string_view unit) {
  print_row(work, amount(figure, unit), "≥ " + amount(target, unit), figure >= target);
}

void Table::note(std::string_view work, double figure, std::string_view unit) {
  fmt::print("| {} | {} | | |\n", work, amount(figure, unit));
}

void Table::at_most(std::string_view work, double figure, double target, std::string_view unit) {
  print_row(work, amount(figure, unit), "≤ " + amount(target, unit), figure <= target);
}

}  // namespace multistage::bench
