#pragma once

#include <multistage/design/detail/policy_iteration/decision_process.hpp>

namespace multistage {

/// Sets the process's risks to those of its present choices, starting from the present risks, until
/// each equation holds to the fraction `accuracy` of its stage's cost.
///
/// Gauss-Seidel sweeps against the drift settle a test of few stages at once. Where they are slow
/// the stages are small, so the system is banded, and it is solved by elimination.
/// Returns the work done.
double settle_risks(DecisionProcess& process, SharedSizeCache<TransitionKernel>& kernels,
                    double accuracy);

}  // namespace multistage
