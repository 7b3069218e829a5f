#pragma once

#include <multistage/design/detail/solver.hpp>

// Backward induction, for a state that is the position and the number of observations: any problem
// with a Statistic and the goal `decide`.
//
// Recursion. A component j is a distribution under which errors or sampling are paid for, with
// likelihood L_j and weight p_j in the sampling cost. After n observations, at the position x, with
// s more stages allowed, the least risk still to come is
//
//   V_s(n, x) = min(stop(n, x), min over m of [(c m + d) sum_j p_j L_j + E V_{s-1}(n + m, x +
//   S_m)])
//
// where stop is the least, over the decisions j, of the sum of loss_ij L_i, and
// V_0 = stop (Arrow, Blackwell and Girshick 1949). A *row* holds V for one n.
//
// Why the bound is a bound. No step can raise V.
//
// 1. Where rows are left out, a row stands for every n since the row before. It is given the data
//    of the greatest of them, and charged for the least.
// 2. On a grid, an outcome between two nodes is split between them so that no component gains mass.
//    V rises with each likelihood, and is concave and homogeneous in them (Blackwell 1953).
// 3. The search over m passes over a size only if it is no better when stages cost 1 + slack times
//    as much, so V is divided by 1 + slack.
// 4. Risks below a negligible level are taken as 0.
// 5. The test must stop in the last row. A test that is cut short after n observations loses at
//    most the sum over pairs of sqrt(loss_i loss_j) rho_ij^n, where rho is the affinity of the two
//    hypotheses (Bhattacharyya 1943), and that is taken off.

namespace multistage {

std::unique_ptr<Solver> make_backward_induction(const CandidateEvaluator& evaluator,
                                                const Limits& limits);

}  // namespace multistage
