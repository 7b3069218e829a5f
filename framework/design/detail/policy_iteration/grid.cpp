#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/policy_iteration/decision_process.hpp>
#include <multistage/design/detail/policy_iteration/grid.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>

namespace multistage {
namespace {

/// A problem is refused if its coarsest grid needs more than about ten seconds, or more nodes.
constexpr double max_work = 1e11;
constexpr double max_nodes = 2e5;
/// The tolerance of the coarsest grid that is still of use.
constexpr double loosest_tolerance = 0.05;
/// A grid that needs too much work is tried again with its tolerance raised by this factor.
constexpr double tolerance_growth = 1.4;
/// In log-likelihood. Beyond this spacing the error no longer falls as its square.
constexpr double widest_spacing = 0.25;
/// A test of fewer observations has few sizes to search, and can afford a smaller slack.
constexpr double short_test = 1000;

// The slack comes off the bound in full, and is the tolerance over one of these. A long test needs
// the most that it can have to search quickly; on an exact grid it is the only loss, so it is made
// small enough not to matter.
constexpr double slack_divisor_if_long = 4;
constexpr double slack_divisor_if_short = 16;
constexpr double slack_divisor_if_exact = 1000;

// For foreseeing the work, which decides the grid but enters no bound.
constexpr double sds_of_a_law = 16;    ///< The width of a stage's law, in standard deviations.
constexpr double work_per_atom = 500;  ///< Of finding a law from the family's density of the sum.
constexpr double least_searched_sizes = 20;
constexpr double layers_per_typical_stage = 15;  ///< Until one more stage gains nothing.

/// A lattice with no more nodes than this in the window is used as it is.
constexpr double few_nodes = 2048;

}  // namespace

PositionGrids::PositionGrids(const CandidateEvaluator& evaluator, const Limits& limits)
    : evaluator_(evaluator), limits_(limits), stage_(typical_stage(evaluator, limits)) {
  const Problem& problem = evaluator.problem();
  if (problem.goal == Goal::cross) {
    step_scale_ = evaluator.walk()->step_sds().from;
    width_ = problem.boundary + depth_of_crossing(evaluator);
    return;
  }
  // A close pair's variance is twice its information. For a distant one, that is still the scale.
  const double information = std::min(evaluator.information(0), evaluator.information(1));
  step_scale_ = std::sqrt(2 * information);
  width_ = 2 * evidence_needed(problem) + 4;
  is_lopsided_ = std::ranges::min(TrueDistributions(problem, {}).sampling_weights) == 0;
}

PositionGrid PositionGrids::fitted(double spacing) const {
  const Problem& problem = evaluator_.problem();
  const auto& lattice = evaluator_.walk()->lattice();
  if (lattice && lattice->parts > 0) {
    const double common = lattice->step / lattice->parts;
    if (common >= spacing / 2 || (width_ / common <= few_nodes && lattice->parts <= 4))
      return {common, true};
  }
  if (problem.goal == Goal::cross) {
    // The risk jumps at the boundary, which does least harm half way between two nodes.
    const double boundary = problem.boundary - tie_tolerance;
    const double edge =
        lattice ? std::ceil(boundary) - 0.5 : std::max(boundary, problem.boundary / 2);
    return {edge / (std::ceil(edge / spacing) + 0.5)};
  }
  if (!lattice || lattice->step < spacing / 1.3) return {spacing};
  // With the drift near a node too, few atoms are split by much.
  const double least = std::ceil(lattice->step / spacing);
  const auto misfit = [&](double parts) {
    return std::abs(std::remainder(parts * lattice->drift / lattice->step, 1.0));
  };
  double best = least;
  for (Count more = 1; more <= least / 2; ++more) {
    if (misfit(least + more) < misfit(best)) best = least + more;
  }
  return {lattice->step / best};
}

double PositionGrids::work(const PositionGrid& grid) const {
  const Problem& problem = evaluator_.problem();
  const auto& lattice = evaluator_.walk()->lattice();
  // Far out in a lopsided window, the stages are those that could bring the test all the way back.
  const double stretch = is_lopsided_ ? 1 + grid.tail_margin / width_ : 1;
  const double nodes = stretch * width_ / grid.spacing + block_width;
  if (nodes > max_nodes) return infinity;
  const double band =
      std::min(nodes, sds_of_a_law * stretch * stage_sd(grid.sizes) / grid.spacing + 4);
  const double terms = lattice ? std::min(band, 2 * band * grid.spacing / lattice->step + 4) : band;

  const SizeRange& range = grid.sizes;
  const double observations = evaluator_.typical_observations();
  const double resolution = grid.slack + range.step / observations;
  // For a crossing, too small a stage loses little more than d, so the search takes short steps.
  const double stride = resolution + problem.costs.stage / problem.costs.observation / observations;
  const double looks = problem.goal == Goal::cross
                           ? least_searched_sizes + 1 / stride
                           : least_searched_sizes + 3 / std::sqrt(resolution);
  const double sizes = std::min<double>(looks, range.count());
  const double stages = observations / std::max<double>(stage_, range.smallest) + 1;
  const double sweep = nodes * (terms + 10) * sizes;
  // Each size's kernel is made once, and whole, however little of it the window takes in.
  const double whole = sds_of_a_law * stretch * stage_sd(grid.sizes) / grid.spacing;
  const double atoms = lattice ? std::min(whole * grid.spacing / lattice->step, 2 * whole) : whole;
  const double kernels =
      std::min<double>(5 * stretch * looks, range.count()) *
      (needs_convolving(*evaluator_.walk()) ? 10 * whole * (whole + 100) : work_per_atom * atoms);
  if (limits_.max_stages) {
    const double needed = problem.costs.stage > 0
                              ? layers_per_typical_stage * stages
                              : layers_per_typical_stage * observations / range.smallest;
    return kernels + sweep * std::min<double>(*limits_.max_stages, needed);
  }
  return kernels + 3 * (sweep + nodes * std::min(band * band / 4, 20 * stages * terms));
}

SizeRange PositionGrids::thinned(double share) const {
  const double most = share * evaluator_.typical_observations();
  Limits thin = limits_;
  for (Count step = 2 * limits_.multiple_of; step - limits_.multiple_of <= most; step *= 2) {
    // Rounded stages must still obey the limits.
    const bool fits = (step >= limits_.smallest() || limits_.smallest() % step == 0) &&
                      (!limits_.max_stage_size || limits_.largest() % step == 0);
    if (fits) thin.multiple_of = step;
  }
  return useful_sizes(thin, evaluator_.problem().costs);
}

double PositionGrids::tail_margin_for(double tolerance) const {
  // The window's end takes the cheapest stage times exp(-margin) off the bound. That is to be a
  // hundredth of the tolerance; a test that costs many such stages can give up more of one, and a
  // power-one test, which pays for the whole way back, needs a further factor of exp(3).
  const Problem& problem = evaluator_.problem();
  const double stages = evaluator_.typical_observations() /
                        (limits_.smallest() + problem.costs.stage / problem.costs.observation);
  return std::log(100 / tolerance) +
         (problem.goal == Goal::power_one ? 3 : -std::log(std::clamp(stages / 10, 1.0, 100.0)));
}

PositionGrid PositionGrids::for_accuracy(const Accuracy& accuracy) const {
  const double tolerance = accuracy.tolerance;
  const bool crossing = evaluator_.problem().goal == Goal::cross;
  const bool is_short =
      evaluator_.typical_observations() < short_test && tolerance < coarse_tolerance;
  for (double share = tolerance;; share *= tolerance_growth) {
    const double allowed = std::min(share, loosest_tolerance);
    const SizeRange sizes = thinned(allowed);
    // Splitting adds spacing^2 / 6 to a stage's variance, and as large a share to what it tells. A
    // long test leaves half of the tolerance to thinning and slack.
    double spacing = std::sqrt((is_short ? 6 : 3) * allowed) * stage_sd(sizes);
    // An edge of stopping that is half a cell out loses of the order of spacing^2 / width.
    spacing = crossing ? std::max(2 * spacing, width_ / few_nodes)
                       : std::min({spacing, std::sqrt(2.5 * share * width_), widest_spacing});
    PositionGrid grid = fitted(spacing);
    grid.sizes = sizes;
    grid.is_work_limited = share > tolerance;
    const bool loses_nothing_else = grid.exact && !grid.is_work_limited;
    grid.slack = allowed / (!is_short            ? slack_divisor_if_long
                            : loses_nothing_else ? slack_divisor_if_exact
                                                 : slack_divisor_if_short);
    grid.tail_margin = tail_margin_for(allowed);
    grid.work = work(grid);
    if (grid.work <= (share < 2 * coarse_tolerance ? accuracy.work : max_work)) return grid;
    if (share > loosest_tolerance) {
      throw InputError(fmt::format(
          "the optimal test would take about {:.2g} stages, too many to plan; raise costs.stage or "
          "max_stage_size, lower max_stages, or move the hypotheses apart",
          evaluator_.typical_observations() / stage_));
    }
  }
}

}  // namespace multistage
