#pragma once

#include <multistage/design/detail/solver.hpp>

// Where the errors jump, the search for error targets can miss a test that it finds within tighter
// limits. These are the limits worth trying; each function gives none where it would not help.

namespace multistage {

/// The share of the cost within which a test is taken to have reached its bound: a fifth of the
/// 0.1% by which a looser limit may cost more.
inline constexpr double usual_closeness = 2e-4;

/// Whether single outcomes matter: the count of a whole test spreads over few values.
bool has_small_counts(const CandidateEvaluator& evaluator);

/// Fewer stages, for a short test of small counts.
std::vector<Limits> fewer_stages(const CandidateEvaluator& evaluator, const Limits& limits);

/// Slightly lower limits on the total, for small counts. Where that limit binds, the errors jump
/// with the last stage's critical value, and a lower limit can bring one that suits the targets.
std::vector<Limits> lower_totals(const CandidateEvaluator& evaluator, const Limits& limits);

/// Rounder stage sizes, if atoms leave the figures of the test `found` in doubt. Fewer totals are
/// then reached, so the errors are known more closely, and less of each target is kept back.
std::optional<Limits> rounder_stages(const CandidateEvaluator& evaluator, const Limits& limits,
                                     const Performance& found);

/// First stages a little smaller than `found`. The best one can lie between the rows of a backward
/// induction, or beside one that was searched for it.
std::vector<Limits> nearby_first_stages(const CandidateEvaluator& evaluator, const Limits& limits,
                                        Count found);

}  // namespace multistage
