#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/chain/chain.hpp>
#include <multistage/design/chain/grid.hpp>
#include <multistage/evaluate/truths.hpp>
#include <multistage/model/increment.hpp>

namespace multistage {
namespace {

constexpr double most_work = 1e11;
constexpr double most_nodes = 2e5;
/// A lattice with no more nodes than this in the window is used as it is.
constexpr double few_nodes = 2048;

}  // namespace

ChainGrids::ChainGrids(const Judge& judge, const Limits& limits)
    : judge_(judge), limits_(limits), stage_(typical_stage(judge, limits)) {
  const Problem& problem = judge.problem();
  if (problem.goal == Goal::cross) {
    step_sd_ = std::sqrt(increment_moments(problem, 0, 0).variance);
    width_ = problem.boundary + depth_of_crossing(judge);
    return;
  }
  // A close pair's variance is twice its information. For a distant one, that is still the scale.
  const double information = std::min(judge.pace(0), judge.pace(1));
  step_sd_ = std::sqrt(2 * information);
  width_ = 2 * evidence_needed(problem) + 4;
  is_lopsided_ = std::ranges::min(Truths(problem, {}).sampling_weights) == 0;
}

ChainGrid ChainGrids::fitted(double spacing) const {
  const Problem& problem = judge_.problem();
  const auto& comb = judge_.walk()->comb();
  if (comb && comb->parts > 0) {
    const double common = comb->step / comb->parts;
    if (common >= spacing / 2 || (width_ / common <= few_nodes && comb->parts <= 4))
      return {common, true};
  }
  if (problem.goal == Goal::cross) {
    // The risk jumps at the boundary, which does least harm half way between two nodes.
    const double boundary = problem.boundary - tie_tolerance;
    const double edge = comb ? std::ceil(boundary) - 0.5 : std::max(boundary, problem.boundary / 2);
    return {edge / (std::ceil(edge / spacing) + 0.5)};
  }
  if (!comb || comb->step < spacing / 1.3) return {spacing};
  // With the drift near a node too, few atoms are split by much.
  const double least = std::ceil(comb->step / spacing);
  const auto misfit = [&](double parts) {
    return std::abs(std::remainder(parts * comb->drift / comb->step, 1.0));
  };
  double best = least;
  for (Count more = 1; more <= least / 2; ++more) {
    if (misfit(least + more) < misfit(best)) best = least + more;
  }
  return {comb->step / best};
}

double ChainGrids::work(const ChainGrid& grid) const {
  const Problem& problem = judge_.problem();
  const auto& comb = judge_.walk()->comb();
  // Far out in a lopsided window, the stages are those that could bring the test all the way back.
  const double stretch = is_lopsided_ ? 1 + grid.remote / width_ : 1;
  const double nodes = stretch * width_ / grid.spacing + block_width;
  if (nodes > most_nodes) return infinity;
  const double band = std::min(nodes, 16 * stretch * stage_sd(grid.sizes) / grid.spacing + 4);
  const double taps = comb ? std::min(band, 2 * band * grid.spacing / comb->step + 4) : band;

  const SizeRange& range = grid.sizes;
  const double observations = judge_.typical_observations();
  const double resolution = grid.slack + range.step / observations;
  // For a crossing, too small a stage loses little more than d, so the search takes short steps.
  const double stride = resolution + problem.costs.stage / problem.costs.observation / observations;
  const double looks =
      problem.goal == Goal::cross ? 20 + 1 / stride : 20 + 3 / std::sqrt(resolution);
  const double sizes = std::min<double>(looks, range.count());
  const double stages = observations / std::max<double>(stage_, range.smallest) + 1;
  const double sweep = nodes * (taps + 10) * sizes;
  // Each size's kernel is made once, and whole, however little of it the window takes in.
  const double whole = 16 * stretch * stage_sd(grid.sizes) / grid.spacing;
  const double atoms = comb ? std::min(whole * grid.spacing / comb->step, 2 * whole) : whole;
  const double kernels =
      std::min<double>(5 * stretch * looks, range.count()) *
      (needs_convolving(*judge_.walk()) ? 10 * whole * (whole + 100) : 500 * atoms);
  if (limits_.max_stages) {
    const double needed =
        problem.costs.stage > 0 ? 15 * stages : 15 * observations / range.smallest;
    return kernels + sweep * std::min<double>(*limits_.max_stages, needed);
  }
  return kernels + 3 * (sweep + nodes * std::min(band * band / 4, 20 * stages * taps));
}

SizeRange ChainGrids::thinned(double share) const {
  const double most = share * judge_.typical_observations();
  Limits thin = limits_;
  for (Count step = 2 * limits_.multiple_of; step - limits_.multiple_of <= most; step *= 2) {
    // Rounded stages must still obey the limits.
    const bool fits = (step >= limits_.smallest() || limits_.smallest() % step == 0) &&
                      (!limits_.max_stage_size || limits_.largest() % step == 0);
    if (fits) thin.multiple_of = step;
  }
  return useful_sizes(thin, judge_.problem().costs);
}

ChainGrid ChainGrids::for_accuracy(const Accuracy& accuracy) const {
  const double tolerance = accuracy.tolerance;
  const bool crossing = judge_.problem().goal == Goal::cross;
  const bool small = judge_.typical_observations() < 1000 && tolerance < coarse_tolerance;
  constexpr double loosest = 0.05;
  for (double share = tolerance;; share *= 1.4) {
    const SizeRange sizes = thinned(std::min(share, loosest));
    // Splitting adds spacing^2 / 6 to a stage's variance, and as large a share to what it tells.
    double spacing = std::sqrt((small ? 6 : 3) * std::min(share, loosest)) * stage_sd(sizes);
    spacing = crossing ? std::max(2 * spacing, width_ / few_nodes)
                       : std::min({spacing, std::sqrt(2.5 * share * width_), 0.25});
    ChainGrid grid = fitted(spacing);
    grid.sizes = sizes;
    grid.held_back = share > tolerance;
    grid.slack = std::min(share, loosest) / (!small                          ? 4
                                             : grid.exact && !grid.held_back ? 1000
                                                                             : 16);
    // What the window's end costs the bound is then a small part of the tolerance.
    const Problem& problem = judge_.problem();
    const double stages = judge_.typical_observations() /
                          (limits_.smallest() + problem.costs.stage / problem.costs.observation);
    grid.remote =
        std::log(100 / std::min(share, loosest)) +
        (problem.goal == Goal::power_one ? 3 : -std::log(std::clamp(stages / 10, 1.0, 100.0)));
    grid.work = work(grid);
    if (grid.work <= (share < 2 * coarse_tolerance ? accuracy.work : most_work)) return grid;
    if (share > loosest) {
      throw InputError(fmt::format(
          "the optimal test would take about {:.2g} stages, too many to plan; raise costs.stage or "
          "max_stage_size, lower max_stages, or move the hypotheses apart",
          judge_.typical_observations() / stage_));
    }
  }
}

}  // namespace multistage
