#include <algorithm>
#include <array>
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

/// Of the policies that `RandomStudy::fixed_looks` gives, in its order.
struct LookFindings {
  std::array<std::vector<double>, 3> seconds;
  std::vector<double>
      excesses;  ///< Of the best fixed looks over the optimum with as many stages, in per cent.
  std::vector<std::string> failures;

  void add(const Stopwatch& stopwatch, const RandomStudy& study, long single_stage) {
    const std::vector<std::string> policies = study.fixed_looks();
    constexpr long greatest_for_simon = 200;
    for (std::size_t i = 0; i < policies.size() && (i < 2 || single_stage <= greatest_for_simon);
         ++i) {
      const Run run = stopwatch.try_study(study.text(policies[i]));
      seconds[i].push_back(run.seconds);
      if (run.status != 0)
        failures.push_back(fmt::format("{}\n  {}", study.text(policies[i]), run.message));
      if (run.status != 0 || i > 0 || single_stage < least_single_stage) continue;
      RandomStudy free = study;
      std::erase_if(free.limits, [](const auto& limit) { return limit.first != "max_stages"; });
      free.limits.try_emplace("max_stages", 3);
      const Run optimum = stopwatch.try_study(free.text());
      if (optimum.status == 0)
        excesses.push_back(100 * (run.figures.at("risk") / optimum.figures.at("risk") - 1));
    }
  }

  void print() const {
    const std::array names{"The best fixed looks", "Classical bounds",
                           "Simon's design, up to a single stage of 200"};
    for (std::size_t i = 0; i < names.size(); ++i) {
      Table::note(fmt::format("{} ({} studies): median time", names[i], seconds[i].size()),
                  1000 * quantile(seconds[i], 0.5), "ms");
      Table::note("The same: worst", 1000 * quantile(seconds[i], 1), "ms");
    }
    for (const auto& [name, share] :
         {std::pair("least", 1e-9), {"median", 0.5}, {"95%", 0.95}, {"most", 1.0}})
      Table::note(fmt::format("The best fixed looks, above the optimum: {}", name),
                  quantile(excesses, share), "%");
    Table::at_most("Fixed looks: failures", failures.size(), 0, "");
  }
};

void survey_nuisance(const Stopwatch& stopwatch, const Survey& survey,
                     std::vector<std::string>& failures) {
  RandomStudies studies(survey.seed);
  std::vector<double> seconds;
  const std::size_t failures_before = failures.size();
  while (seconds.size() < (survey.count + 2) / 3) {
    const std::string study = studies.with_nuisance();
    const Run run = stopwatch.try_study(study);
    seconds.push_back(run.seconds);
    if (run.status != 0) failures.push_back(fmt::format("{}\n  {}", study, run.message));
  }
  Table::note(fmt::format("Two arms ({} studies): median time", seconds.size()),
              1000 * quantile(seconds, 0.5), "ms");
  Table::note("The same: 95%", 1000 * quantile(seconds, 0.95), "ms");
  Table::note("The same: worst", 1000 * quantile(seconds, 1), "ms");
  Table::at_most("Two arms: failures", failures.size() - failures_before, 0, "");
}

}  // namespace

void survey_rows(const Stopwatch& stopwatch, const Table& table, const Survey& survey) {
  RandomStudies studies(survey.seed);
  Findings found;
  LookFindings looks;
  for (std::size_t i = 0; i < survey.count; ++i) {
    const RandomStudy plain = studies.hypotheses();
    const Run single = stopwatch.try_study(plain.text("fixed"));
    if (single.status != 0) {
      found.failures.push_back(fmt::format("{}\n  {}", plain.text("fixed"), single.message));
      continue;
    }
    const long size = std::lround(single.figures.at("first_stage"));
    const RandomStudy whole = studies.complete(plain, size);
    const std::string study = whole.text();
    looks.add(stopwatch, whole, size);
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
  looks.print();
  survey_nuisance(stopwatch, survey, found.failures);
  found.failures.insert(found.failures.end(), looks.failures.begin(), looks.failures.end());
  fmt::print("\nSlowest: {}\nWidest gap: {}\n", found.slowest.second, found.widest.second);
  for (const std::string& failure : found.failures) fmt::print("Failed: {}\n", failure);
}

}  // namespace multistage::bench
