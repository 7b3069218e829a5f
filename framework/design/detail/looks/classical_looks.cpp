#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/core/detail/vector_math.hpp>
#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/classical_looks.hpp>
#include <multistage/design/detail/looks/root.hpp>
#include <multistage/design/detail/looks/spending.hpp>
#include <multistage/design/detail/looks/timings.hpp>
#include <multistage/design/detail/looks/verification.hpp>
#include <multistage/model/detail/quadrature.hpp>

namespace multistage {
namespace {

/// The design for steps that are standard normal under the null.
class BrownianDesign {
 public:
  BrownianDesign(const GroupSequentialOptions& options, const ErrorPair& targets, int sides)
      : options_(options),
        targets_(targets),
        sides_(sides),
        constant_(asymptotic::upper_normal_quantile(targets[0] / sides)),
        mean_z_(constant_ + asymptotic::upper_normal_quantile(targets[1])) {}

  /// Finds the mean of the last look's z at which the power is that asked for.
  void solve(const Timing& timing) {
    const double wanted = asymptotic::upper_normal_quantile(targets_[1]);
    const auto shortfall = [&](double mean_z) {
      return wanted -
             asymptotic::upper_normal_quantile(std::min(0.999, errors_at(timing, mean_z)[1]));
    };
    mean_z_ = falling_root(shortfall, mean_z_, {0, 100}, -1, 1e-7);
  }

  double mean_z() const { return mean_z_; }
  const Looks& looks() const { return looks_; }
  const Spent& spent() const { return spent_; }

 private:
  LookRecursion recursion(const Timing& timing, double shift) const {
    Count shortest = timing.front();
    for (std::size_t look = 1; look < timing.size(); ++look)
      shortest = std::min(shortest, timing[look] - timing[look - 1]);
    // So many cells in a stage's standard deviation give z to 2e-5; see
    // tests/engines/looks_test.cpp.
    const double cells = std::clamp(45 * std::sqrt(1.0 * shortest / timing.back()), 3.0, 18.0);
    const double spacing = std::sqrt(shortest) / std::max(cells, timing.size() > 5 ? 10.0 : 0);
    const double cutoff = 1e-18 * std::min(targets_[0], targets_[1]);
    const auto truth = [&](double mean) {
      const auto law = [=](Count size) {
        const double centre = mean * size / spacing;
        const double sd = std::sqrt(size) / spacing;
        const double reach = sd * std::sqrt(-2 * std::log(cutoff));
        Weights masses;
        masses.cover(std::llround(centre - reach), std::llround(centre + reach) + 1);
        for (Count cell = masses.first; cell < masses.end(); ++cell)
          masses[cell] = -(cell - centre) * (cell - centre) / (2 * sd * sd);
        exponentiate(masses.values);
        masses.normalise();
        return masses;
      };
      return LookRecursion::Truth{.line = {mean}, .law = law};
    };
    std::vector truths{truth(0), truth(shift)};
    if (sides_ == 2) truths.push_back(truth(-shift));
    return {{Axis::Kind::grid, spacing}, truths, truths.size(), {}, options_.binding, cutoff, 0};
  }

  ErrorPair errors_at(const Timing& timing, double mean_z) {
    const double total = timing.back();
    LookRecursion on = recursion(timing, mean_z / std::sqrt(total));
    const Boundary futility = options_.futility_bounds();
    spent_.clear();
    for (const Count n : timing) {
      spent_.push_back({error_spent(options_.efficacy, targets_[0] / sides_, n / total),
                        error_spent(futility, targets_[1], n / total)});
    }
    if (options_.efficacy.is_spending()) return (looks_ = spend(on, timing, spent_)).errors;
    const bool is_pocock = options_.efficacy.kind == Boundary::Kind::pocock;
    const double wanted = asymptotic::upper_normal_quantile(targets_[0] / sides_);
    const auto shortfall = [&](double constant) {
      looks_ = spend(on, timing, spent_,
                     [&](Count n) { return constant * std::sqrt(is_pocock ? n : total); });
      return wanted - asymptotic::upper_normal_quantile(std::min(0.999, looks_.errors[0] / sides_));
    };
    constant_ = falling_root(shortfall, constant_, {0, 100}, -1, 1e-7);
    return looks_.errors;
  }

  const GroupSequentialOptions& options_;
  ErrorPair targets_;
  int sides_;
  double constant_;  ///< The last z, if the efficacy bounds have a classical shape.
  double mean_z_;
  Looks looks_;
  Spent spent_;
};

/// Whether a step is normal under the null, and so under the other hypotheses.
bool has_normal_steps(const Walk& walk) {
  if (walk.has_atoms()) return false;
  const Problem& problem = walk.problem();
  const auto step = [&](auto values, auto out) { walk.statistic().increments(values, out); };
  const std::vector<Atom> atoms =
      discretise(*problem.model, problem.hypotheses[0].parameters, step);
  const auto [mean, variance] = moments_of(atoms);
  double skewness = 0;
  double kurtosis = 0;
  for (const auto& [value, mass] : atoms) {
    const double z = (value - mean) / std::sqrt(variance);
    skewness += mass * z * z * z;
    kurtosis += mass * z * z * z * z;
  }
  return std::abs(skewness) < 1e-6 && std::abs(kurtosis - 3) < 1e-6;
}

class ClassicalDesign {
 public:
  ClassicalDesign(CandidateEvaluator& evaluator, const GroupSequentialOptions& options)
      : evaluator_(evaluator),
        walk_(*evaluator.walk()),
        options_(options),
        timings_(without_limit(options)),
        unit_(options.shares.empty() ? timings_.least_total() : timings_.unit()),
        null_(walk_.moments(walk_.problem().hypotheses[0].parameters)),

        targets_{error_targets(walk_.problem())[0] * under_target,
                 error_targets(walk_.problem())[1] * under_target},
        brownian_(options, targets_, walk_.problem().hypotheses.size() - 1) {
    for (std::size_t i = 1; i < walk_.problem().hypotheses.size(); ++i) {
      const Moments step = walk_.moments(walk_.problem().hypotheses[i].parameters);
      shift_ = std::min(shift_, std::abs(step.mean - null_.mean) /
                                    std::sqrt((step.variance + null_.variance) / 2));
    }
  }

  std::optional<Candidate> run() {
    constexpr double many = 5e8;
    GroupSequentialOptions finest = without_limit(options_);
    finest.multiple_of = 1;
    brownian_.solve(Timings(finest).with_total(options_.shares.empty() ? options_.looks : many));
    total_ = needed_total();
    if (has_normal_steps(walk_)) return assess_looks(evaluator_, for_normal_steps());
    const Timing timing = timings_.with_total(total_);
    const double stage = 1.0 * timing.back() / timing.size();
    const double sd = resolved_step_sd(walk_) * std::sqrt(stage);
    // Cells in a stage's standard deviation, up to which a lattice is followed exactly; and of a
    // grid.
    const double exact_cells = 300 / std::sqrt(timing.size());
    const double grid_cells = timing.size() > 10 ? 12 : 24;
    const bool is_exact = walk_.lattice() && sd < exact_cells * walk_.lattice()->step;
    LookRecursion recursion = LookRecursion::of(walk_, is_exact ? 0 : sd / grid_cells,
                                                std::llround(stage), options_.binding);
    return held_to_targets(evaluator_, options_.binding, !walk_.has_atoms(),
                           [&](const ErrorPair& asked) { return for_any_steps(recursion, asked); });
  }

 private:
  static GroupSequentialOptions without_limit(GroupSequentialOptions options) {
    options.max_total.reset();
    return options;
  }

  Count needed_total() const {
    const double size = std::min<double>(std::pow(brownian_.mean_z() / shift_, 2), largest_stage);
    return std::max(timings_.least_total(), round_up(static_cast<Count>(std::ceil(size)), unit_));
  }

  Looks for_normal_steps() {
    Timing timing = timings_.with_total(total_);
    // Rounding moves the shares, and the bounds are those of the looks as they are.
    for (; !options_.shares.empty(); timing = timings_.with_total(total_ += unit_)) {
      brownian_.solve(timing);
      if (needed_total() <= total_) break;
    }
    Looks looks = brownian_.looks();
    for (std::size_t look = 0; look < looks.bounds.size(); ++look) {
      const double scale = std::sqrt(null_.variance * timing[look] / looks.timing[look]);
      auto& [low, null_from, null_to, high] = looks.bounds[look];
      for (double* edge : {&low, &null_from, &null_to, &high})
        *edge = null_.mean * timing[look] + scale * *edge;
    }
    looks.timing = timing;
    return looks;
  }

  /// At the least size that has the power.
  std::optional<Looks> for_any_steps(LookRecursion& recursion, const ErrorPair& asked) {
    std::optional<Looks> best;
    const auto suffices = [&](Count total) {
      const Timing timing = timings_.with_total(total);
      const int sides = recursion.is_two_sided() ? 2 : 1;
      Spent spent;
      for (std::size_t look = 0; look < timing.size(); ++look) {
        const double share = 1.0 * timing[look] / total;
        const double of_shape =
            brownian_.spent()[look][0] / brownian_.spent().back()[0] * asked[0] / sides;
        spent.push_back({options_.efficacy.is_spending()
                             ? error_spent(options_.efficacy, asked[0] / sides, share)
                             : of_shape,
                         error_spent(options_.futility_bounds(), asked[1], share)});
      }
      Looks looks = spend(recursion, timing, spent);
      if (looks.errors[1] > asked[1]) return false;
      best = std::move(looks);
      return true;
    };
    Count enough = total_;
    Count too_few = 0;
    const Count first_stride = round_up(total_ / 50 + 1, unit_);
    for (Count stride = first_stride; !suffices(enough); stride *= 2) {
      too_few = std::exchange(enough, enough + stride);
      if (enough > largest_stage) return std::nullopt;
    }
    for (Count stride = first_stride; too_few == 0; stride *= 2) {
      const Count fewer = enough - stride;
      if (fewer < timings_.least_total()) break;
      (suffices(fewer) ? enough : too_few) = fewer;
    }
    too_few = std::max(too_few, timings_.least_total() - unit_);
    while (enough - too_few >= 2 * unit_) {
      const Count middle = too_few + (enough - too_few) / unit_ / 2 * unit_;
      (suffices(middle) ? enough : too_few) = middle;
    }
    // On a lattice the power is saw-toothed in the size, so a smaller one may yet do.
    const double max_work = recursion.work() + 3e7;
    const Count least = std::max(timings_.least_total(), static_cast<Count>(0.7 * enough));
    for (Count total = too_few - unit_;
         recursion.axis().is_exact() && total >= least && recursion.work() < max_work;
         total -= unit_) {
      if (suffices(total)) enough = total;
    }
    total_ = enough;
    return best;
  }

  CandidateEvaluator& evaluator_;
  const Walk& walk_;
  const GroupSequentialOptions& options_;
  Timings timings_;
  Count unit_;  ///< Of the greatest size.
  Moments null_;
  ErrorPair targets_;
  BrownianDesign brownian_;
  double shift_ = infinity;  ///< Of a step's mean, in standard deviations.
  Count total_ = 0;
};

}  // namespace

Candidate classical_looks(CandidateEvaluator& evaluator, const GroupSequentialOptions& options) {
  std::optional<Candidate> test = ClassicalDesign(evaluator, options).run();
  if (!test)
    throw InputError(
        "no size was found at which these bounds meet the error targets; loosen the targets");
  const Count total = dynamic_cast<const FixedLooks&>(*test->policy).totals().back();
  if (total > options.max_total.value_or(total)) {
    throw InputError(
        fmt::format("these bounds need {} observations to meet the error targets, but max_total is "
                    "{}; raise it, take fewer looks, or use optimal bounds",
                    total, *options.max_total));
  }
  return std::move(*test);
}

}  // namespace multistage
