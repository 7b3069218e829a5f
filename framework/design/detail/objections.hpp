#pragma once

#include <multistage/design/design.hpp>

namespace multistage {

// Objections that several kinds of policy share.

/// To a policy that is designed, if nothing says what errors are worth.
std::optional<std::string> objection_to_designing(const Problem& problem);
std::optional<std::string> objection_to_non_binding(const Problem& problem);
/// The problem must have a Statistic.
std::optional<std::string> objection_to_minimizing(const Problem& problem,
                                                   const std::vector<WeightedParameters>& at,
                                                   bool at_worst);

}  // namespace multistage
