#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

// What reports say of two arms, an unknown standard deviation, and times to events.

/// "two arms" or "sd unknown", with a comma before; empty unless the problem is reduced.
std::string describe_arms(const Problem& problem);
/// What the score is, after "look up".
std::string describe_score(const Problem& problem);
/// How the data are analysed, and what the figures rest on; empty unless the problem is reduced.
std::string describe_reduction(const Problem& problem);
/// "60 observations (30 treated and 30 controls)", "100 events".
std::string describe_size(const Problem& problem, Count size);

/// Sentences on a design's worst error and, if asked, on its power under wrong guesses.
std::string describe_worst_error(const Result& result, bool with_guesses);
/// A row for each policy and wrong guess.
Table guesses_table(const CaseResults& results);

/// The effect that gives this z after so many observations, at the planning values.
double effect_at_z(const Problem& problem, double z, Count observations);

Json worst_error_json(const Design& design);

}  // namespace multistage::workflow
