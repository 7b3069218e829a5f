#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/design.hpp>
#include <multistage/design/detail/fixed.hpp>
#include <multistage/design/detail/non_binding.hpp>
#include <multistage/design/detail/optimal.hpp>
#include <multistage/design/detail/threshold_policies.hpp>
#include <multistage/design/detail/two_sided.hpp>

namespace multistage {

void validate(const PolicyOptions& options, const Problem& problem) {
  const auto* optimal = std::get_if<OptimalOptions>(&options);
  if (optimal == nullptr) return;
  optimal->limits.validate();
  if (const auto tolerance = optimal->tolerance;
      tolerance && !(*tolerance >= min_tolerance && *tolerance <= max_tolerance)) {
    throw InputError(fmt::format("tolerance is {}, but must be in [1e-9, 0.1]", *tolerance),
                     "tolerance");
  }
  if (optimal->minimize_at.empty()) return;
  Problem posed = problem;
  posed.minimize_at = optimal->minimize_at;
  validate(posed);
}

Design design(const Problem& problem, const PolicyOptions& options, const Questions& questions) {
  validate(options, problem);
  Problem posed = problem;
  const auto* optimal = std::get_if<OptimalOptions>(&options);
  if (optimal != nullptr && !optimal->minimize_at.empty()) posed.minimize_at = optimal->minimize_at;
  validate(posed);
  if (const auto why_not = objection(posed, options)) throw InputError(*why_not);
  return design_on_both_sides(posed, [&](const Problem& sides) {
    CandidateEvaluator evaluator(sides);
    return std::visit(
        [&]<class Options>(const Options& chosen) -> Design {
          if constexpr (std::is_same_v<Options, OptimalOptions>) {
            return chosen.binding ? design_optimal(evaluator, chosen, questions)
                                  : design_non_binding(evaluator, chosen, questions);
          } else {
            Candidate result = evaluator(design_policy(evaluator, chosen), Effort::full, questions);
            return {sides, std::move(result.policy), std::move(result.performance)};
          }
        },
        options);
  });
}

}  // namespace multistage
