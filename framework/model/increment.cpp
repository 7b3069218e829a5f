#include <algorithm>
#include <cmath>

#include <multistage/model/detail/goal.hpp>
#include <multistage/model/detail/lattice.hpp>
#include <multistage/model/detail/quadrature.hpp>
#include <multistage/model/increment.hpp>

namespace multistage {
namespace {

std::vector<Atom> tabulate(const Problem& problem, std::size_t truth, std::size_t rival,
                           double cutoff) {
  const Parameters& under = problem.hypotheses[truth].parameters;
  const auto step = [&](std::span<const double> values, std::span<double> out) {
    if (problem.goal == Goal::cross) {
      std::copy(values.begin(), values.end(), out.begin());
    } else {
      problem.model->log_ratio(under, problem.hypotheses[rival].parameters, values, out);
    }
  };
  return discretise(*problem.model, under, step, {.cutoff = cutoff});
}

/// The atoms that remain when a mass of `tail` is cut from each end.
std::span<const Atom> without_tails(std::span<const Atom> atoms, double tail) {
  for (double cut = atoms.front().mass; cut < tail; cut += atoms.front().mass) {
    atoms = atoms.subspan(1);
  }
  for (double cut = atoms.back().mass; cut < tail; cut += atoms.back().mass) {
    atoms = atoms.first(atoms.size() - 1);
  }
  return atoms;
}

/// Whether E |Y|^power is finite, by how much of it comes from tails lighter than `tail`.
Finding has_moment(std::span<const Atom> atoms, int power, double tail) {
  const auto moment = [power](std::span<const Atom> part) {
    double total = 0;
    for (const Atom& atom : part) total += atom.mass * std::pow(std::abs(atom.value), power);
    return total;
  };
  const double share = 1 - moment(without_tails(atoms, tail)) / moment(atoms);
  if (share < 1e-4) return Finding::yes;
  return share < 0.2 ? Finding::undecided : Finding::no;
}

/// An exponential tail reaches four times as far at probability 1e-240 as at 1e-60; a lighter one
/// less, and one with no generating function more.
Finding has_generating_function(std::span<const Atom> atoms, double centre) {
  const auto extent = [&](double tail) {
    double furthest = 0;
    for (const Atom& atom : without_tails(atoms, tail)) {
      furthest = std::max(furthest, std::abs(atom.value - centre));
    }
    return furthest;
  };
  const double growth = extent(1e-240) / extent(1e-60);
  if (growth < 4.4) return Finding::yes;
  return growth < 5.5 ? Finding::undecided : Finding::no;
}

/// The values on which a function of continuous data is constant, and their total mass.
std::pair<std::vector<double>, double> plateaus(std::span<const Atom> atoms, double sd) {
  std::vector<double> values;
  double total = 0;
  for (std::size_t start = 0, end = 0; start < atoms.size(); start = end) {
    double mass = 0;
    const double level = atoms[start].value;
    do {
      mass += atoms[end++].mass;
    } while (end < atoms.size() && std::abs(atoms[end].value - level) <= 1e-11 * sd + 1e-13);
    // Neighbouring rules share a node, so it takes a run of more than two to make a plateau.
    if (mass > 1e-5 && end - start > 4) {
      values.push_back(level);
      total += mass;
    }
  }
  return {values, total};
}

void classify_values(const std::vector<double>& values, Increment& result) {
  result.lattice = fit_lattice(values, 1e-12);
  result.kind = result.lattice ? Increment::Kind::lattice : Increment::Kind::discrete_nonlattice;
  if (!result.lattice && fit_lattice(values, 1e-9)) {
    result.doubts.emplace_back(
        "the values lie on a lattice to 9 digits but not to 12, which rounding could explain; "
        "they are treated as nonlattice");
  }
}

void classify(std::span<const Atom> atoms, bool discrete, Increment& result) {
  if (discrete) {
    std::vector<double> values;
    for (const Atom& atom : atoms) {
      if (atom.mass > 1e-30) values.push_back(atom.value);
    }
    if (values.size() < 2) values = {atoms.front().value, atoms.back().value};
    classify_values(values, result);
    return;
  }
  const auto [values, mass] = plateaus(atoms, std::sqrt(result.moments.variance));
  if (mass > 1 - 1e-7 && values.size() > 1) {
    classify_values(values, result);
  } else {
    result.kind = values.empty() ? Increment::Kind::strongly_nonlattice : Increment::Kind::mixed;
    result.atom_mass = mass;
  }
}

}  // namespace

Moments increment_moments(const Problem& problem, std::size_t truth, std::size_t rival) {
  if (has_likelihoods(problem)) {
    const auto& hypotheses = problem.hypotheses;
    const auto known = problem.model->log_ratio_moments(hypotheses[truth].parameters,
                                                        hypotheses[rival].parameters);
    if (known) return *known;
  }
  const std::vector<Atom> atoms = tabulate(problem, truth, rival, 1e-24);
  const bool bounded =
      problem.model->support(problem.hypotheses[truth].parameters).discrete && atoms.size() < 4096;
  Moments moments = moments_of(atoms);
  if (!bounded && has_moment(atoms, 2, 1e-16) == Finding::no) moments.variance = infinity;
  return moments;
}

Increment analyse_increment(const Problem& problem, std::size_t truth, std::size_t rival) {
  const ObservationModel& model = *problem.model;
  const Parameters& under = problem.hypotheses[truth].parameters;
  const Parameters& against = problem.hypotheses[rival].parameters;
  const bool is_ratio = has_likelihoods(problem);
  const Support support = model.support(under);
  // Every moment of an exponential family's statistic is finite, as on a finite support.
  const bool light = (is_ratio && model.share_exponential_form(under, against)) ||
                     (support.discrete && std::isfinite(support.upper - support.lower));

  Increment result{.moments = increment_moments(problem, truth, rival)};
  const std::vector<Atom> atoms = tabulate(problem, truth, rival, light ? 1e-40 : 1e-260);
  if (is_ratio) result.lattice = model.log_ratio_lattice(under, against);
  if (result.lattice) {
    result.kind = Increment::Kind::lattice;
  } else {
    classify(support.discrete ? atoms : without_tails(atoms, 1e-12), support.discrete, result);
  }
  result.arithmetic = result.lattice && common_grid(*result.lattice);

  result.fourth_moment = light ? Finding::yes : has_moment(atoms, 4, 1e-120);
  result.generating_function =
      light ? Finding::yes : has_generating_function(atoms, result.moments.mean);
  if (result.fourth_moment == Finding::undecided) {
    result.doubts.emplace_back("the fourth moment converges too slowly to tell if it is finite");
  }
  if (result.generating_function == Finding::undecided) {
    result.doubts.emplace_back(
        "the tail is too near to exponential to tell if a generating function exists");
  }
  return result;
}

}  // namespace multistage
