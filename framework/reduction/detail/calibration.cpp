#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/policy/detail/ignoring_futility.hpp>
#include <multistage/reduction/detail/calibration.hpp>

namespace multistage {
namespace {

using Normality = StageTest::Normality;
using ZPair = std::array<double, 2>;  ///< Of the type I and the type II error.

// In multiplications: for a second or two, and for a design of two stages on the normal scale.
constexpr double max_search_work = 1.5e10;
constexpr double work_per_design = 3e8;

double z_of(double error) {
  return asymptotic::upper_normal_quantile(std::clamp(error, 1e-300, 1 - 1e-9));
}

/// The second hypothesis's truth, had the planning guess been wrong either way.
std::vector<Parameters> other_guesses(const ScoreModel& model) {
  const Arms& arms = model.arms();
  std::vector<Parameters> truths;
  for (const double factor : {0.5, 0.8, 1.25, 2.0}) {
    Parameters truth = arms.alternative;
    if (arms.nuisance.unknown) {
      truth[*arms.nuisance.unknown] *= factor == 2 ? 1.5 : factor == 0.5 ? 1 / 1.5 : factor;
      truths.push_back(truth);
    } else if (arms.has_control() && (arms.scale().is_bounded() || arms.effect == Effect::ratio)) {
      // Near an upper end it is the distance from that which is guessed.
      const auto [lower, upper] = arms.scale();
      const double end = upper - truth.back() < truth.back() - lower ? upper
                         : std::isfinite(lower)                      ? lower
                                                                     : 0;
      const double control = end + factor * (truth.back() - end);
      if (arms.controls_for(arms.effect_of(truth)).contains(control))
        truths.push_back(arms.with_control(truth, control));
    }
  }
  std::ranges::sort(truths);
  return truths;
}

class RealCalibration {
 public:
  RealCalibration(const Problem& problem, NormalDesigner designer,
                  const CalibrationOptions& options)
      : problem_(problem),
        designer_(std::move(designer)),
        options_(options),
        model_(*score_model(problem)),
        evaluator_(both_sides(problem)),
        search_(evaluator_) {}

  Design run(const Questions& questions) {
    Design design = designer_(problem_, std::nullopt);
    if (!has_normal_z(model_)) {
      if (problem_.has_error_targets()) design = meet_targets(std::move(design));
      // These are of the normal scale.
      design.lower_bound = design.proven_lower_bound = std::nullopt;
      design.lower_bound_proven = true;
      design.implied_penalties.clear();
      design.performance.warnings.clear();
    }
    return completed(std::move(design), questions);
  }

  /// Adds what the normal scale does not tell.
  Design completed(Design design, Questions questions) {
    const std::size_t asked = questions.evaluate_at.size();
    for (Parameters& truth : other_guesses(model_))
      questions.evaluate_at.push_back(std::move(truth));
    Performance real = assess_reduced(design.problem, *design.policy, questions);
    design.other_guesses.assign(real.evaluated_at.begin() + asked, real.evaluated_at.end());
    real.evaluated_at.resize(asked);
    real.warnings = std::move(design.performance.warnings);
    const Estimate own = design.performance.hypotheses[0].error;
    const Estimate normal = design.error_ignoring_futility.value_or(own);
    design.performance = std::move(real);
    if (normality() != Normality::nearly) {
      // Under the null the real law is the normal one, by which the test was held to its target.
      design.performance.hypotheses[0].error = own;
      design.worst_error = {normal, model_.arms().null, design.performance.method};
      return design;
    }
    design.normal_level = normal.value;
    const IgnoringFutility ignoring(evaluator_.problem(), *design.policy);
    if (!design.worst_error) design.worst_error = search_.over_all_values(tested(design, ignoring));
    if (!options_.binding)
      design.error_ignoring_futility =
          evaluator_.rejection(ignoring, model_.arms().null, true).first;
    return design;
  }

 private:
  /// A design, and how far its real errors are inside their targets.
  struct Trial {
    Design design;
    ZPair normal{};  ///< Its errors on the normal scale.
    ZPair room{};
    double cost = 0;
    bool is_exact = false;

    bool meets_targets() const { return room[0] >= 0 && room[1] >= 0; }
  };

  Normality normality() const { return model_.test().normality(); }
  double target(std::size_t i) const { return *problem_.hypotheses[i].error_target; }
  const TestPolicy& tested(const Design& design, const TestPolicy& ignoring) const {
    return options_.binding ? *design.policy : ignoring;
  }

  Trial try_design(Design design) {
    const auto worse_side = [](const Performance& performance, double bounds) {
      double error = 0;
      for (const auto* under :
           {&performance.hypotheses[1], performance.mirrored ? &*performance.mirrored : nullptr})
        if (under != nullptr)
          error = std::max(error, under->error.value + bounds * under->error.error);
      return error;
    };
    Trial trial{.normal = {z_of(design.error_ignoring_futility
                                    .value_or(design.performance.hypotheses[0].error)
                                    .value),
                           z_of(worse_side(design.performance, 0))}};
    Questions paid;
    const auto points = sampling_weights(design.problem);
    for (const auto& point : points) paid.evaluate_at.push_back(point.parameters);
    Performance real = evaluator_(*design.policy, paid);
    if (problem_.sides == 2) real = merge_sides(std::move(real));
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto& under = real.evaluated_at[i];
      trial.cost +=
          points[i].weight * problem_.costs.of(under.observations.value, under.stages.value);
    }
    trial.room[1] = z_of(worse_side(real, 1)) - z_of(target(1));

    if (normality() == Normality::nearly) {
      const IgnoringFutility ignoring(evaluator_.problem(), *design.policy);
      if (trials_ == 0) design.worst_error = search_.over_all_values(tested(design, ignoring));
      trial.room[0] = null_room(trials_ == 0 ? design.worst_error->error
                                             : search_.at_known_peaks(tested(design, ignoring)));
    }
    ++trials_;
    trial.is_exact = real.method == Method::exact;
    trial.design = std::move(design);
    if (trial.meets_targets()) candidates_.emplace(trial.cost, trial);
    return trial;
  }

  double null_room(const Estimate& error) const {
    return z_of(error.value + error.error) - z_of(target(0));
  }
  bool has_work_left() const {
    return evaluator_.work() + work_per_design * options_.effort * trials_ < max_search_work;
  }

  /// Whether a candidate that meets its target at the known peaks does so everywhere.
  bool verify(Trial& trial) {
    if (normality() != Normality::nearly || trial.design.worst_error) return true;
    const IgnoringFutility ignoring(evaluator_.problem(), *trial.design.policy);
    const TestPolicy& policy = tested(trial.design, ignoring);
    trial.room[0] = null_room(search_.at_known_peaks(policy));
    if (trial.room[0] < 0) return false;
    trial.design.worst_error = search_.over_all_values(policy);
    trial.room[0] = null_room(trial.design.worst_error->error);
    return trial.room[0] >= 0;
  }

  /// The next design after this trial, aimed so far inside the targets.
  Trial try_after(const Trial& last, const ZPair& margins, std::optional<Count> first_stage) {
    constexpr int max_tries = 3;
    for (int tries = 1;; ++tries) {
      Problem asked = problem_;
      for (const int i : {0, 1}) {
        if (i == 0 && normality() != Normality::nearly) continue;
        // A design that is far off says little about the next.
        const double change = std::clamp(margins[i] - last.room[i], -0.5, 0.5) / (tries * tries);
        asked.hypotheses[i].error_target =
            std::min(asymptotic::normal_cdf(-last.normal[i] - change), std::max(0.49, target(i)));
      }
      try {
        Design design = designer_(asked, first_stage);
        for (const int i : {0, 1}) design.problem.hypotheses[i].error_target = target(i);
        return try_design(std::move(design));
      } catch (const InputError&) {
        if (tries == max_tries) throw;  // Else the limits may allow a shorter step.
      }
    }
  }

  /// Steps until a test meets the targets closely. Returns the last.
  Trial converge(Trial trial, std::optional<Count> first_stage, int max_steps) {
    // A z this much too high costs a fiftieth of a per cent; or a fifth, where designs are slow.
    // On a grid, the errors of counts are no smoother than that.
    const bool is_rough = options_.effort > 10 || (evaluator_.has_counts() && !trial.is_exact);
    const double close = is_rough ? 3e-3 : 3e-4;
    ZPair margins{close / (is_rough ? 2 : 6), close / 6};
    constexpr int max_steps_unmet = 16;
    for (int step = 0;
         candidates_.empty() ? step < max_steps_unmet : step < max_steps && has_work_left();
         ++step) {
      const double cost_before = trial.cost;
      trial = try_after(trial, margins, first_stage);
      const bool is_stuck = trial.cost == cost_before;
      if (trial.meets_targets() && (std::ranges::max(trial.room) < close || is_stuck)) break;
      for (const int i : {0, 1})
        margins[i] = trial.room[i] < 0 ? std::min(2 * margins[i] - trial.room[i] / 4 * step, 0.1)
                                       : margins[i] / 2;
    }
    return trial;
  }

  Design meet_targets(Design first) {
    Trial last = try_design(std::move(first));
    constexpr int max_rounds = 12;
    for (int round = 0; round < max_rounds; ++round) {
      try {
        last = converge(last, std::nullopt, round == 0 ? 5 : 2);
      } catch (const InputError&) {
        // The limits allow no stricter test.
      }
      if (candidates_.empty()) break;
      if (round == 0) search_nearby(last);
      last = std::move(candidates_.extract(candidates_.begin()).mapped());
      if (verify(last)) return std::move(last.design);
    }
    throw InputError(
        "no test within the limits was found whose real errors meet the targets, though by the "
        "normal approximation one would; raise the limits a little, or loosen the targets");
  }

  void search_nearby(const Trial& last) {
    const Trial& best = candidates_.begin()->second;
    const Count centre = best.design.performance.first_stage;
    const Count unit = options_.first_stage_step;
    const bool jumps = best.is_exact;
    // A short t test loses so much to its estimates of the variance that its best first stage is
    // longer.
    constexpr Count short_stage = 60;
    if (!jumps &&
        !(model_.arms().nuisance.unknown && centre < short_stage && !options_.is_single_stage))
      return;
    if (unit == 0) return try_first_stage(last, std::nullopt);
    // A single stage's power is saw-toothed in its size, and is worth a search only below it.
    const std::vector<int> offsets = options_.is_single_stage
                                         ? std::vector{-1, -2, -3, -4, -5, -6, -7, -8, -9, -10}
                                     : jumps ? std::vector{0, -1, 1, -2, 2, -3, 3}
                                             : std::vector{1, 2};
    const Count step = round_up(centre / (options_.is_single_stage ? 400 : 100) + 1, unit);
    for (const int offset : offsets) {
      if (has_work_left() && centre + offset * step >= model_.least_size())
        try_first_stage(last, centre + offset * step);
    }
  }

  void try_first_stage(const Trial& start, std::optional<Count> size) {
    try {
      converge(start, size, options_.is_single_stage ? 6 : 4);
    } catch (const InputError&) {
      // The limits rule that first stage out.
    }
  }

  const Problem& problem_;
  NormalDesigner designer_;
  CalibrationOptions options_;
  const ScoreModel& model_;
  RealEvaluator evaluator_;
  WorstErrorSearch search_;
  std::multimap<double, Trial> candidates_;  ///< Those that met the targets, by their cost.
  int trials_ = 0;
};

}  // namespace

Design calibrated(const Problem& problem, const NormalDesigner& designer,
                  const CalibrationOptions& options, const Questions& questions) {
  return RealCalibration(problem, designer, options).run(questions);
}

Design described(Design design, const Questions& questions) {
  const Problem problem = design.problem;
  return RealCalibration(problem, {}, {}).completed(std::move(design), questions);
}

}  // namespace multistage
