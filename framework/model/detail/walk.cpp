#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include <multistage/model/detail/lattice.hpp>
#include <multistage/model/detail/quadrature.hpp>
#include <multistage/model/detail/walk.hpp>
#include <multistage/model/increment.hpp>

namespace multistage {

/// Widely spread counts take long to sum over.
struct Walk::KnownMoments {
  std::mutex mutex;
  std::map<Parameters, Moments> of;
};

Walk::Walk(const Problem& problem)
    : problem_(problem), statistic_(problem), known_(std::make_shared<KnownMoments>()) {
  if (const auto& line = statistic_.on_sum()) {
    atom_mass_ = problem.model->support(problem.hypotheses.front().parameters).discrete ? 1 : 0;
    if (has_atoms()) lattice_ = PositionLattice{std::abs(line->slope), line->drift};
  } else {
    const Increment increment = analyse_increment(problem, 1, 0);
    atom_mass_ = increment.atom_mass;
    if (increment.lattice)
      lattice_ = PositionLattice{increment.lattice->span, increment.lattice->offset};
  }
  if (lattice_)
    lattice_->parts = common_grid(lattice_through(lattice_->drift, lattice_->step)).value_or(0);
}

Moments Walk::moments(const Parameters& truth) const {
  const std::scoped_lock lock(known_->mutex);
  if (const auto known = known_->of.find(truth); known != known_->of.end()) return known->second;
  const auto step = [&](std::span<const double> values, std::span<double> out) {
    statistic_.increments(values, out);
  };
  return known_->of[truth] = moments_of(discretise(*problem_.model, truth, step));
}

double Walk::step_sd(const Parameters& truth) const { return std::sqrt(moments(truth).variance); }

Interval Walk::step_sds() const {
  Interval range{infinity, 0};
  for (const Hypothesis& hypothesis : problem_.hypotheses) {
    const double sd = step_sd(hypothesis.parameters);
    range = {std::min(range.from, sd), std::max(range.to, sd)};
  }
  return range;
}

double Walk::negligible(double precision) const {
  return std::max(precision * std::exp(-evidence_needed(problem_)), 1e-295);
}

}  // namespace multistage
