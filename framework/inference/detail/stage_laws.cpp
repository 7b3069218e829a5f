#include <algorithm>
#include <cmath>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/inference/detail/stage_laws.hpp>

namespace multistage {
namespace {

/// The size of a stage that is typical of this one and the next.
double typical_size_at(Rules& rules, const NextStage& stage) {
  std::vector<Count> sizes;
  for (const Action& action : stage.rule_in(rules).actions()) {
    if (!action.stops()) sizes.push_back(action.size);
  }
  if (sizes.empty()) return stage.size;
  std::ranges::sort(sizes);
  const auto [least, most] = std::minmax<double>({stage.size, 1.0 * sizes[sizes.size() / 2]});
  // A far shorter stage adds little to the spread, and would make the grid too fine.
  constexpr double far_shorter = 25;
  return std::max(least, most / far_shorter);
}

}  // namespace

Resolution resolution_for(Rules& rules, const std::vector<const NextStage*>& stages,
                          double position) {
  const Walk& walk = rules.walk();
  Resolution resolution{.typical_size = infinity};
  double longest = 0;
  double farthest = std::abs(position);
  for (const NextStage* stage : stages) {
    resolution.typical_size = std::min(resolution.typical_size, typical_size_at(rules, *stage));
    longest = std::max(longest, stage->size);
    farthest = std::max(farthest, std::abs(stage->start));
  }
  // Only a law that is convolved needs an end: one observation's can have very long tails.
  const double widest = walk.step_sds().to;
  resolution.reach =
      walk.is_log_ratio() && needs_convolving(walk)
          ? 2 * evidence_needed(walk.problem()) + 60 + 4 * farthest + 2 * longest * widest * widest
          : infinity;

  // Fixed looks have one row of masses at each look, and other tests can have thousands.
  const PolicyTraits& traits = rules.traits();
  const bool has_few_rows =
      (traits.looks > 0 && traits.looks <= 10) ||
      (stages.front()->end.stages == 1 &&
       std::ranges::all_of(stages.front()->rule_in(rules).actions(), &Action::stops));
  const double step_sd = walk.step_sd(walk.problem().hypotheses[rules.null()].parameters);
  resolution.cells = has_few_rows && !needs_convolving(walk) ? 16 : 6;
  if (walk.lattice()) {
    const double points = step_sd * std::sqrt(longest) / walk.lattice()->step;
    resolution.is_exact = points <= (has_few_rows ? 200 : 40);
    resolution.blur = resolution.is_exact ? 0 : walk.lattice()->step;
  } else if (constexpr double slight = 2.5e-4;
             std::pow(walk.atom_mass(), resolution.typical_size) > slight) {
    resolution.cells = 24;
    resolution.blur = step_sd * std::sqrt(resolution.typical_size) / resolution.cells;
  }
  return resolution;
}

CellLaws::CellLaws(const Walk& walk, const Parameters& truth, const Resolution& resolution,
                   int refinement)
    : walk_(walk), step_(walk.moments(truth)), cutoff_(resolution.cutoff) {
  if (resolution.is_exact) {
    axis_ = Axis::lattice_of(walk);
    lattice_law_.emplace(walk, truth, cutoff_);
    return;
  }
  // Far from the hypotheses the steps of a bounded likelihood ratio hardly vary.
  const double sd =
      std::max(std::sqrt(step_.variance), walk.has_atoms() ? walk.step_sds().from / 2 : 0);
  axis_.step = sd * std::sqrt(resolution.typical_size) / resolution.cells / refinement;
  grid_law_ =
      make_grid_law(walk, truth,
                    {axis_.step, cutoff_, std::max<Count>(1, std::llround(resolution.typical_size)),
                     0.0, resolution.reach});
}

const Weights& CellLaws::of(double size) {
  if (const auto known = known_.find(size); known != known_.end()) return known->second;
  throw_if_cancelled();
  const double spread = std::sqrt(step_.variance * size) / axis_.step;
  check_room({}, 0, 16 * spread);
  // Beyond this a double cannot tell neighbouring cells apart well.
  if (!(std::abs(step_.mean - axis_.drift) * size / axis_.step < 1e11)) throw TooMuchWork();
  const auto whole = static_cast<Count>(size);
  Weights law = whole != size  ? of_exposure(size)
                : lattice_law_ ? *lattice_law_->of(whole)
                               : grid_law_->of(whole).dense();
  law.trim(cutoff_);
  return known_[size] = std::move(law);
}

Weights CellLaws::of_exposure(double size) const {
  const Statistic::Line line = *walk_.statistic().on_sum();
  const double mean = std::max(size * (step_.mean - line.drift) / line.slope, 1e-300);
  const double spread = std::sqrt(-2 * std::log(cutoff_) * mean) - std::log(cutoff_);
  Weights events;
  events.cover(static_cast<Count>(std::max(0.0, mean - spread)), static_cast<Count>(mean + spread));
  for (Count count = events.first + 1; count < events.end(); ++count)
    events[count] = events[count - 1] + std::log(mean / count);
  const double top = std::ranges::max(events.values);
  for (double& value : events.values) value -= top;
  exponentiate(events.values);
  events.normalise();
  if (line.slope < 0) {
    std::ranges::reverse(events.values);
    events.first = 1 - events.end();
  }
  if (axis_.is_exact()) return events;
  SparseLaw law;
  const Splitter splitter(axis_.step, 0, infinity);
  for (Count cell = events.first; cell < events.end(); ++cell)
    splitter.add_rising(std::abs(line.slope) * cell + line.drift * size, events[cell], law);
  return law.dense();
}

std::vector<CellLaws> stage_laws(const Walk& walk, const Parameters& truth,
                                 const Resolution& resolution) {
  std::vector<CellLaws> laws;
  laws.reserve(2);
  laws.emplace_back(walk, truth, resolution, 1);
  if (!resolution.is_exact) laws.emplace_back(walk, truth, resolution, 2);
  return laws;
}

Estimate extrapolated(const std::vector<double>& values) {
  const double coarse = values.front();
  const double fine = values.back();
  // Far in a tail it is the logarithm that errs so.
  const double value =
      std::clamp(coarse > 0 && fine > 0 ? fine * std::cbrt(fine / coarse) : fine, 0.0, 1.0);
  return {value, std::abs(value - fine)};
}

}  // namespace multistage
