#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/chain.hpp>
#include <multistage/design/chain_grid.hpp>
#include <multistage/model/increment.hpp>

namespace multistage {
namespace {

constexpr double usual_work = 2e10;
constexpr double most_work = 4e11;
constexpr double most_nodes = 2e5;
/// A lattice with no more nodes than this in the window is used as it is.
constexpr double few_nodes = 2048;

}  // namespace

ChainGrids::ChainGrids(const Judge& judge, const Limits& limits)
    : judge_(judge), limits_(limits), stage_(typical_stage(judge, limits)) {
  const Problem& problem = judge.problem();
  if (problem.goal == Goal::cross) {
    stage_sd_ = std::sqrt(increment_moments(problem, 0, 0).variance * stage_);
    width_ = problem.boundary + depth_of_crossing(judge);
    return;
  }
  // A close pair's variance is twice its information. For a distant one, that is still the scale.
  const double information = std::min(judge.pace(0), judge.pace(1));
  stage_sd_ = std::sqrt(2 * information * stage_);
  width_ = 2 * evidence_needed(problem) + 4;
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
  const double nodes = width_ / grid.spacing + block_width;
  if (nodes > most_nodes) return infinity;
  const double band = std::min(nodes, 16 * stage_sd_ / grid.spacing + 4);
  const double taps = comb ? std::min(band, 2 * band * grid.spacing / comb->step + 4) : band;

  const SizeRange range = useful_sizes(limits_, problem.costs);
  const double observations = judge_.typical_observations();
  const double resolution = grid.slack + range.step / observations;
  // For a crossing, too small a stage loses little more than d, so the search takes short steps.
  const double stride = resolution + problem.costs.stage / problem.costs.observation / observations;
  const double looks =
      problem.goal == Goal::cross ? 20 + 1 / stride : 20 + 3 / std::sqrt(resolution);
  const double sizes = std::min(looks, (range.largest - range.smallest) / range.step + 1.0);
  const double stages = observations / stage_ + 1;
  const double sweep = nodes * (taps + 10) * sizes;
  if (limits_.max_stages) {
    const double needed =
        problem.costs.stage > 0 ? 15 * stages : 15 * observations / range.smallest;
    return sweep * std::min<double>(*limits_.max_stages, needed);
  }
  return 3 * (sweep + nodes * std::min(band * band / 4, 20 * stages * taps));
}

ChainGrid ChainGrids::for_tolerance(double tolerance) const {
  // Splitting adds spacing^2 / 6 to the variance of each stage, and as large a share to what it
  // tells.
  double spacing = std::sqrt(6 * tolerance) * stage_sd_;
  const bool crossing = judge_.problem().goal == Goal::cross;
  if (crossing) {
    spacing = std::max(2 * spacing, width_ / few_nodes);
  } else {
    spacing = std::min(spacing, std::sqrt(50 * tolerance * width_ / 20));
    spacing = std::min(spacing, 0.25);
  }
  const bool small = judge_.typical_observations() < 1000 && tolerance < coarse_tolerance;
  const double coarsest = crossing ? width_ / 64 : std::min(0.5, stage_sd_ / 2);
  // Large problems spend most on the laws of the many sizes that a small slack would visit.
  double slack = small ? tolerance / 16 : tolerance;
  if (!small && !crossing) spacing /= 1.3;
  for (bool held_back = false;;
       held_back = true, spacing *= 1.2, slack = std::min(1.44 * slack, std::max(slack, 1e-3))) {
    ChainGrid grid = fitted(spacing);
    grid.slack = grid.exact && small && !held_back ? slack / 64 : slack;
    grid.held_back = held_back;
    grid.work = work(grid);
    if (grid.work <= usual_work || (spacing >= coarsest && grid.work <= most_work)) return grid;
    if (spacing >= coarsest) {
      throw InputError(fmt::format(
          "the optimal test would take about {:.2g} stages, too many to plan; raise costs.stage or "
          "min_stage_size, lower max_stages, or move the hypotheses apart",
          judge_.typical_observations() / stage_));
    }
  }
}

}  // namespace multistage
