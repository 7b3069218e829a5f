#include <cmath>

#include <multistage/design/detail/targets/tighter_limits.hpp>

namespace multistage {

bool has_small_counts(const CandidateEvaluator& evaluator) {
  constexpr double many_values = 40;
  const auto& lattice = evaluator.walk()->lattice();
  return lattice &&
         evaluator.walk()->step_sds().from * std::sqrt(evaluator.typical_observations()) <
             many_values * lattice->step;
}

std::vector<Limits> fewer_stages(const CandidateEvaluator& evaluator, const Limits& limits) {
  constexpr Count few_stages = 6;
  constexpr double few_observations = 400;
  std::vector<Limits> fewer;
  if (evaluator.problem().goal != Goal::decide || !has_small_counts(evaluator) ||
      evaluator.typical_observations() >= few_observations)
    return fewer;
  for (Count stages = 2; stages <= few_stages && stages < limits.max_stages.value_or(largest_stage);
       ++stages)
    fewer.emplace_back(limits).max_stages = stages;
  return fewer;
}

std::vector<Limits> lower_totals(const CandidateEvaluator& evaluator, const Limits& limits) {
  std::vector<Limits> lower;
  if (!has_small_counts(evaluator) || !limits.max_total) return lower;
  for (const Count steps : {1, 2, 4}) {
    const Count total = *limits.max_total - steps * limits.multiple_of;
    if (total >= limits.first_stage.value_or(limits.smallest()))
      lower.emplace_back(limits).max_total = total;
  }
  return lower;
}

std::optional<Limits> rounder_stages(const CandidateEvaluator& evaluator, const Limits& limits,
                                     const Performance& found) {
  if (evaluator.is_smooth() || evaluator.problem().goal != Goal::decide ||
      found.risk.error < 5 * usual_closeness * found.risk.value)
    return std::nullopt;
  // Rounding to a hundredth of the first stage costs about the square of that.
  const Count unit = limits.multiple_of;
  Limits rounder = limits;
  for (rounder.multiple_of = unit * std::max<Count>(2, found.first_stage / 100 / unit);
       rounder.multiple_of > unit; rounder.multiple_of -= unit) {
    if (rounder.smallest() <= rounder.largest() &&
        limits.first_stage.value_or(0) % rounder.multiple_of == 0)
      return rounder;
  }
  return std::nullopt;
}

std::vector<Limits> nearby_first_stages(const CandidateEvaluator& evaluator, const Limits& limits,
                                        Count found) {
  std::vector<Limits> nearby;
  if (!has_small_counts(evaluator) || limits.first_stage) return nearby;
  for (Count steps = found / 100 / limits.multiple_of; steps > 0; steps /= 2) {
    const Count size = found - steps * limits.multiple_of;
    if (size >= limits.smallest()) nearby.emplace_back(limits).first_stage = size;
  }
  return nearby;
}

}  // namespace multistage
