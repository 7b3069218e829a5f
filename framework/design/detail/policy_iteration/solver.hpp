#pragma once

#include <multistage/design/detail/solver.hpp>

// Policy iteration, for a state that is the position alone: two hypotheses under which all sampling
// is paid for, a power-one test or a crossing, with no max_total.
//
// Recursion. Let x be the log-likelihood ratio, L_0 and L_1 the likelihoods, p_j the weight of the
// sampling cost under hypothesis j and l_j the loss for rejecting it. The least risk still to come
// is
//
//   V(x) = min(l_0 L_0, l_1 L_1, min over n of [(c n + d)(p_0 L_0 + p_1 L_1) + E V(x + S_n)]),
//
// where S_n is the move of n observations. A power-one test has no term l_0 L_0. A crossing has
// weight 1, and V = 0 from its boundary on. With no limit on stages this is solved by policy
// iteration (Howard 1960): find the risks of the present choices, then make the best choice at each
// node, until none improves. Under max_stages the right side is applied once for each stage.
//
// Why the bound is a bound. No step can raise V.
//
// 1. Off a lattice, each value of S_n is split between its two neighbouring nodes so as to keep its
//    mass under both hypotheses. The true data can be drawn from the split ones without knowing the
//    hypothesis, so the split ones are at least as informative (Blackwell 1953).
// 2. Iteration ends with risks that no choice improves on if stages cost 1 + slack times as much.
//    They are thus below the optimum at that price, which is at most 1 + slack times the one at the
//    true price. So they are divided by 1 + slack.
// 3. Sizes may be thinned to multiples of g. Any test can round its totals up to those for fewer
//    than g more observations in all, so their cost is taken off.
// 4. Where sampling is free under one hypothesis the window has an end, at which the test is made
//    to stop. A likelihood ratio gains m with chance exp(-m) at most (Ville 1939), and what that
//    could cost is taken off.
//
// Step 1 does not hold for a crossing on a grid. Its proof is Wald's identity, EN >= boundary /
// mean, and its closer bound is an estimate from two grids.

namespace multistage {

std::unique_ptr<Solver> make_policy_iteration(const CandidateEvaluator& evaluator,
                                              const Limits& limits);

}  // namespace multistage
