#include <algorithm>
#include <cmath>

#include <multistage/model/increment.hpp>
#include <multistage/model/lattice.hpp>
#include <multistage/model/quadrature.hpp>
#include <multistage/model/walk.hpp>

namespace multistage {

Walk::Walk(const Problem& problem) : problem_(problem), statistic_(problem) {
  if (const auto& line = statistic_.on_sum()) {
    has_atoms_ = problem.model->support(problem.hypotheses.front().parameters).discrete;
    if (has_atoms_) comb_ = Comb{std::abs(line->slope), line->drift};
  } else {
    const Increment increment = analyse_increment(problem, 1, 0);
    has_atoms_ = increment.kind != Increment::Kind::strongly_nonlattice;
    if (increment.lattice) comb_ = Comb{increment.lattice->span, increment.lattice->offset};
  }
  if (comb_) comb_->parts = common_grid(lattice_through(comb_->drift, comb_->step)).value_or(0);
}

Moments Walk::moments(const Parameters& truth) const {
  const auto step = [&](std::span<const double> values, std::span<double> out) {
    statistic_.increments(values, out);
  };
  return moments_of(discretise(*problem_.model, truth, step));
}

double Walk::negligible(double precision) const {
  return std::max(precision * std::exp(-evidence_needed(problem_)), 1e-295);
}

}  // namespace multistage
