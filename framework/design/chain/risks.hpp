#pragma once

#include <multistage/design/chain/chain.hpp>

namespace multistage {

/// Sets the chain's risks to those of its present choices, starting from the present risks, until
/// each equation holds to the fraction `accuracy` of its stage's cost.
///
/// Gauss-Seidel sweeps against the drift settle a test of few stages at once. Where they are slow
/// the stages are small, so the system is banded, and it is solved by elimination.
/// Returns the work done.
double settle_risks(Chain& chain, SizeCache<ChainKernel>& kernels, double accuracy);

}  // namespace multistage
