#include <algorithm>
#include <atomic>

#include <fmt/format.h>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/parallel.hpp>
#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/compare/policy_jobs.hpp>

namespace multistage::workflow {

void for_each_policy(std::vector<CaseResults>& cases, std::string_view activity,
                     const std::function<void(const CaseResults&, Result&, const Advance&)>& job) {
  std::vector<std::pair<const CaseResults*, Result*>> jobs;
  for (CaseResults& results : cases) {
    for (Result& result : results.results) jobs.emplace_back(&results, &result);
  }
  const auto& on_progress = current_context().on_progress;
  std::atomic<double> done = 0;
  const Advance advance = [&](double share) {
    const double part = share / jobs.size();
    double before = done;
    while (!done.compare_exchange_weak(before, before + part)) continue;
    if (on_progress) on_progress(activity, std::min(1.0, before + part));
  };
  advance(0);
  parallel_jobs(jobs.size(), [&](std::size_t index) {
    const auto [results, result] = jobs[index];
    try {
      job(*results, *result, advance);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}: {}", result->entry.place,
                                   name_in_study(*results->setting, result->entry), error.what()),
                       error.key());
    }
  });
}

}  // namespace multistage::workflow
