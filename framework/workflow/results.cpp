#include <algorithm>

#include <multistage/workflow/detail/compare/run_cases.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

StudyResults results_of(Study study, const RunOptions& options) {
  StudyResults compared{.study = std::move(study)};
  compared.cases = run_cases(compared.study, options);
  for (const CaseResults& results : compared.cases) {
    for (std::string& warning : warnings_of(results))
      compared.warnings.push_back(std::move(warning));
  }
  return compared;
}

}  // namespace

const Saving* Result::saving_over(std::size_t index) const {
  const auto found = std::find_if(savings.begin(), savings.end(),
                                  [&](const Saving& saving) { return saving.over == index; });
  return found == savings.end() ? nullptr : &*found;
}

std::optional<std::size_t> CaseResults::find(PolicySpecification::Role role) const {
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (results[i].entry.specification.role == role) return i;
  }
  return std::nullopt;
}

StudyResults run_study(Study study, const StudyOptions& options, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return results_of(std::move(study), {.wanted = options});
}

StudyResults simulate_study(Study study, const SimulationSettings& settings,
                            const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  if (settings.replications)
    require_within("replications", *settings.replications, min_replications, max_replications);
  return results_of(std::move(study), {.simulation = settings});
}

std::string to_html(const StudyResults& compared, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return study_page(compared.study, compared.cases);
}

}  // namespace multistage::workflow
