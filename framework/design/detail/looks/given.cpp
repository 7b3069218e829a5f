#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/verification.hpp>
#include <multistage/design/detail/two_sided.hpp>
#include <multistage/design/fixed_looks.hpp>
#include <multistage/model/sides.hpp>

namespace multistage {
namespace {

/// Turns the user's stages into looks.
class GivenPlan {
 public:
  GivenPlan(const Walk& walk, const GivenOptions& options) : walk_(walk), options_(options) {}

  /// Throws InputError, naming the stage, unless they are a test.
  Looks looks() const {
    Looks looks;
    Count total = 0;
    for (const GivenOptions::Stage& stage : options_.stages) {
      const std::size_t index = looks.timing.size();
      const auto refuse = [&](const std::string& fault) {
        throw InputError(fmt::format("stage {} {}", index + 1, fault),
                         fmt::format("stages[{}]", index));
      };
      if (stage.size < 1 || stage.size > largest_stage - total)
        refuse(
            fmt::format("has the size {}, but each must be 1 or more, and all together at most {}",
                        stage.size, largest_stage));
      total += stage.size;
      const bool is_last = index + 1 == options_.stages.size();
      if (is_last && !(stage.lower && stage.upper))
        refuse("is the last, so it must decide; give it both 'lower' and 'upper'");
      const double lower = stage.lower.value_or(-infinity);
      const double upper = stage.upper.value_or(infinity);
      const auto [below, above] = edges(lower, upper, total);
      if (!(below <= above))
        refuse(
            fmt::format("has 'lower' {} and 'upper' {}, which overlap, since it stops at most at "
                        "the one and at least at the other; put 'upper' above 'lower'",
                        lower, upper));
      const bool is_two_sided = walk_.problem().hypotheses.size() == 3;
      if (is_last && below < above && !is_two_sided)
        refuse(
            fmt::format("is the last, but leaves a gap between 'lower' {} and 'upper' {} with no "
                        "decision; close it, or add a stage",
                        lower, upper));
      if (!is_last && below == above)
        refuse(
            fmt::format("always stops, with 'lower' {} and 'upper' {}, so stage {} is never "
                        "reached; part them, or remove the later stages",
                        lower, upper, index + 2));
      looks.timing.push_back(total);
      looks.bounds.push_back(is_two_sided ? LookBounds{below, below, is_last ? above : below, above}
                                          : LookBounds{.null_to = below, .high = above});
    }
    return looks;
  }

 private:
  double position(double value, Count observations) const {
    const Statistic& statistic = walk_.statistic();
    const Statistic::Line& second = statistic.coefficients()[1];
    if (options_.scale == GivenOptions::Scale::log_ratio)
      return (value - second.drift * observations) / second.slope;
    if (options_.scale == GivenOptions::Scale::z) {
      const Moments null = walk_.moments(walk_.problem().hypotheses[0].parameters);
      return null.mean * observations +
             std::copysign(std::sqrt(null.variance * observations), second.slope) * value;
    }
    const double sum = options_.scale == GivenOptions::Scale::mean ? value * observations : value;
    return statistic.on_sum()->slope * sum + statistic.on_sum()->drift * observations;
  }

  /// The positions below which, and from which, the stage stops.
  Interval edges(double lower, double upper, Count observations) const {
    Interval at{position(lower, observations), position(upper, observations)};
    const bool falls = position(infinity, observations) < 0;
    if (falls) std::swap(at.from, at.to);
    if (!walk_.lattice()) {
      // A bound is reached by a value that is just on it. If both are, it counts as the upper.
      if (lower == upper)
        return {at.to + (falls ? tie_tolerance : -tie_tolerance),
                at.to + (falls ? tie_tolerance : -tie_tolerance)};
      return lower < upper ? Interval{at.from + tie_tolerance,
                                      std::max(at.from + tie_tolerance, at.to - tie_tolerance)}
                           : Interval{1, 0};
    }
    const Axis axis = Axis::lattice_of(walk_);
    const auto between_cells = [&](double edge, int side) {
      constexpr double on_cell = 1e-6;
      if (std::isinf(edge)) return edge;
      return axis.step * side *
                 (std::floor(side * axis.place(edge, observations) + on_cell) + 0.5) +
             axis.drift * observations;
    };
    at = {between_cells(at.from, 1), between_cells(at.to, -1)};
    // On another scale than the sum, one critical value is natural even if a count can fall on it.
    if (lower == upper && options_.scale != GivenOptions::Scale::sum)
      at.from = at.to = falls ? at.from : at.to;
    return at;
  }

  const Walk& walk_;
  const GivenOptions& options_;
};

}  // namespace

std::optional<std::string> objection_to(const GivenOptions& options, const Problem& problem) {
  if (options.stages.empty() || options.stages.size() > max_given_stages)
    throw InputError(fmt::format("stages has {} entries, but must have 1 to {}",
                                 options.stages.size(), max_given_stages),
                     "stages");
  if (problem.goal != Goal::decide || problem.hypotheses.size() != 2)
    return "a plan with a lower and an upper bound decides between two hypotheses; list two, and "
           "put other distributions under 'evaluate_at'";
  const Walk walk(both_sides(problem));
  if (!walk.statistic().on_sum() &&
      (options.scale == GivenOptions::Scale::sum || options.scale == GivenOptions::Scale::mean)) {
    return fmt::format(
        "for these {} hypotheses the sum does not tell all that the data say; give bounds on the "
        "log-likelihood ratio, with 'scale: log_ratio'",
        problem.model->name());
  }
  GivenPlan(walk, options).looks();
  return std::nullopt;
}

Design design_given(const Problem& problem, const GivenOptions& options,
                    const Questions& questions) {
  validate(problem);
  if (const auto why_not = objection_to(options, problem)) throw InputError(*why_not);
  Design design = design_on_both_sides(problem, [&](const Problem& posed) {
    CandidateEvaluator evaluator(posed);
    Candidate test =
        assess_looks(evaluator, GivenPlan(*evaluator.walk(), options).looks(), questions);
    return Design{posed, std::move(test.policy), std::move(test.performance)};
  });
  const auto has_fraction = [](const GivenOptions::Stage& stage) {
    return std::fmod(stage.lower.value_or(0), 1) != 0 || std::fmod(stage.upper.value_or(0), 1) != 0;
  };
  std::vector<std::string>& warnings = design.performance.warnings;
  if (options.scale == GivenOptions::Scale::sum &&
      problem.model->support(problem.hypotheses[0].parameters).discrete &&
      std::ranges::any_of(options.stages, has_fraction))
    warnings.emplace_back(
        "its bounds are on a count, but are not whole; for proportions give 'scale: mean'");
  if (design.performance.hypotheses[0].error.value + design.performance.hypotheses[1].error.value >=
      1 - 1e-6)
    warnings.emplace_back(
        "it tells the hypotheses apart no better than a coin does; check its bounds and their "
        "scale");
  for (std::size_t i = 0; problem.has_error_targets() && i < 2; ++i) {
    const Hypothesis& hypothesis = problem.hypotheses[i];
    const Estimate& error = design.performance.hypotheses[i].error;
    if (error.value - error.error <= *hypothesis.error_target) continue;
    warnings.push_back(fmt::format("its error under '{}' is {:.3g}, which is above the target, {}",
                                   hypothesis.name, error.value, *hypothesis.error_target));
  }
  return design;
}

}  // namespace multistage
