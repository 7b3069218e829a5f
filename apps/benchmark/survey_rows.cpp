#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "groups.hpp"
#include "random_studies.hpp"

namespace multistage::bench {
namespace {

/// Gaps count where the single stage has at least this many observations.
constexpr long least_single_stage = 30;

/// The least value that `share` of them do not exceed.
double quantile(std::vector<double> values, double share) {
  if (values.empty()) return NAN;
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(std::ceil(share * values.size())) - 1];
}

struct Findings {
  std::vector<double> seconds;
  std::vector<double> gaps;         ///< In per cent.
  std::vector<double> proven_gaps;  ///< The same, to the bound that is proven.
  double megabytes = 0;
  std::size_t estimates = 0;
  std::size_t unmeetable = 0;
  std::vector<std::string> failures;
  std::pair<double, std::string> slowest;
  std::pair<double, std::string> widest;

  void add(const Run& run, const std::string& study, bool gap_counts) {
    seconds.push_back(run.seconds);
    slowest = std::max(slowest, {run.seconds, study});
    megabytes = std::max(megabytes, run.megabytes);
    if (run.status == 2 &&
        run.message.find("the nearest errors that can be had") != std::string::npos) {
      ++unmeetable;
      return;
    }
    if (run.status != 0) return failures.push_back(fmt::format("{}\n  {}", study, run.message));
    const auto error = run.figures.find("error_bound");
    const double most =
        run.figures.at("risk") +
        (error != run.figures.end() ? error->second : 3 * run.figures.at("risk_se"));
    const double gap = 100 * (1 - run.figures.at("lower_bound") / most);
    if (gap < 0) failures.push_back(fmt::format("{}\n  its lower bound is above its risk", study));
    if (!gap_counts) return;
    gaps.push_back(gap);
    proven_gaps.push_back(100 * (1 - run.figures.at("proven_lower_bound") / most));
    estimates += gap < proven_gaps.back() ? 1 : 0;
    widest = std::max(widest, {gap, study});
  }
};

}  // namespace

void survey_rows(const Stopwatch& stopwatch, const Table& table, const Survey& survey) {
  RandomStudies studies(survey.seed);
  Findings found;
  for (std::size_t i = 0; i < survey.count; ++i) {
    const RandomStudy plain = studies.hypotheses();
    const Run single = stopwatch.try_study(plain.text("fixed"));
    if (single.status != 0) {
      found.failures.push_back(fmt::format("{}\n  {}", plain.text("fixed"), single.message));
      continue;
    }
    const long size = std::lround(single.figures.at("first_stage"));
    const std::string study = studies.complete(plain, size).text();
    found.add(stopwatch.try_study(study), study, size >= least_single_stage);
  }
  Table::note(fmt::format("{} random studies (seed {}): median time", survey.count, survey.seed),
              1000 * quantile(found.seconds, 0.5), "ms");
  table.time("The same: 95%", quantile(found.seconds, 0.95), 1);
  table.time("The same: worst", quantile(found.seconds, 1), 5);
  Table::at_most("The same: most memory", found.megabytes, 500, "MB");
  Table::at_most("The same: failures", found.failures.size(), 0, "");
  Table::note("The same: refused, with the nearest errors that can be had", found.unmeetable, "");
  Table::note(fmt::format("The {} whose single stage has {} or more: median gap", found.gaps.size(),
                          least_single_stage),
              quantile(found.gaps, 0.5), "%");
  Table::at_most("The same: 95%", quantile(found.gaps, 0.95), 1, "%");
  Table::at_most("The same: worst", quantile(found.gaps, 1), 5, "%");
  Table::note("The same: bounds that are estimates", found.estimates, "");
  for (const auto& [name, share] : {std::pair("median", 0.5), {"95%", 0.95}, {"worst", 1.0}})
    Table::note(fmt::format("The same, to proven bounds alone: {}", name),
                quantile(found.proven_gaps, share), "%");
  fmt::print("\nSlowest: {}\nWidest gap: {}\n", found.slowest.second, found.widest.second);
  for (const std::string& failure : found.failures) fmt::print("Failed: {}\n", failure);
}

}  // namespace multistage::bench
