#include <multistage/core/error.hpp>
#include <multistage/design/design.hpp>
#include <multistage/design/fixed.hpp>
#include <multistage/design/optimal.hpp>
#include <multistage/design/ruled.hpp>

namespace multistage {

Design design(const Problem& problem, const PolicyOptions& options, const Questions& questions) {
  Problem posed = problem;
  if (const auto* optimal = std::get_if<OptimalOptions>(&options)) {
    optimal->limits.validate();
    if (!optimal->minimize_at.empty()) posed.minimize_at = optimal->minimize_at;
  }
  validate(posed);
  if (const auto why_not = objection(posed, options)) throw InputError(*why_not);
  Judge judge(posed);
  return std::visit(
      [&]<class Options>(const Options& chosen) -> Design {
        if constexpr (std::is_same_v<Options, OptimalOptions>) {
          return design_optimal(judge, chosen, questions);
        } else {
          Candidate result = judge(design_policy(judge, chosen), Effort::full, questions);
          return {posed, std::move(result.policy), std::move(result.performance)};
        }
      },
      options);
}

}  // namespace multistage
