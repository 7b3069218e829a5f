#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/simulate/detail/estimates.hpp>

namespace multistage::simulation {
namespace {

/// A weighted mean that rests, in effect, on fewer runs than this has probably missed the runs
/// that matter most, and its sample variance with it.
constexpr double fewest_effective_runs = 20;

/// Adds an independent figure.
void add(Estimate& sum, const Estimate& part) {
  sum = {sum.value + part.value, std::hypot(sum.error, part.error)};
}

class Estimator {
 public:
  Estimator(const Setting& setting, const TrueDistributions& truths, const Tallies& tallies)
      : setting_(setting), truths_(truths), tallies_(tallies), runs_(tallies.replications) {
    for (std::size_t t = 0; t < setting.hypotheses(); ++t) {
      if (!tallies.truths[t].decisions.empty()) weighed_.push_back(&tallies.truths[t]);
    }
    for (const Tally& proposal : tallies.proposals) weighed_.push_back(&proposal);
  }

  Performance performance() const {
    const Problem& problem = setting_.problem;
    Performance result{.method = Method::simulation,
                       .first_stage = setting_.first.size,
                       .replications = static_cast<Count>(runs_)};
    const std::vector<double> losses = error_weights(problem);
    const double loss_unit = *std::max_element(losses.begin(), losses.end());
    std::vector<OperatingCharacteristics> under_each;
    for (std::size_t t = 0; t < truths_.size(); ++t) {
      OperatingCharacteristics& characteristics =
          under_each.emplace_back(OperatingCharacteristics{truths_.parameters[t]});
      if (problem.goal == Goal::cross) {
        characteristics.accept = {{1, 0}};
      } else if (t >= setting_.hypotheses()) {
        characteristics.accept = counted(tallies_.truths[t]);
      } else if (!weigh_errors(t, characteristics)) {
        add(result.risk, {0, losses[t] * heaviest_ / runs_});
        result.warnings.push_back(fmt::format(
            "few runs came near to rejecting '{}' wrongly, so the chance of that is known only "
            "roughly, and its standard error is widened; use more replications",
            problem.hypotheses[t].name));
      }
      if (tallies_.truths[t].decisions.empty()) {
        characteristics.observations = characteristics.stages = {infinity};
        continue;
      }
      const JointSums& sums = tallies_.truths[t].costs;
      const double weight = truths_.sampling_weights[t];
      characteristics.observations = mean_cost(sums, 1, 0);
      characteristics.stages = mean_cost(sums, 0, 1);
      add(result.observations, mean_cost(sums, weight, 0));
      add(result.stages, mean_cost(sums, 0, weight));
      add(result.risk, mean_cost(sums, weight * problem.costs.observation,
                                 weight * problem.costs.stage, loss_unit));
    }
    for (const Tally& proposal : tallies_.proposals) {
      add(result.risk, mean_cost(proposal.costs, 0, 0, loss_unit));
    }
    truths_.report(under_each, setting_.hypotheses(), result);
    return result;
  }

 private:
  /// The mean of per_observation * N + per_stage * M + per_loss * the run's relative loss.
  Estimate mean_cost(const JointSums& sums, double per_observation, double per_stage,
                     double per_loss = 0) const {
    const auto covariance = [&](std::size_t i, std::size_t j) {
      return (sums.products[i][j] - sums.values[i] / runs_ * sums.values[j]) / (runs_ - 1);
    };
    // By way of correlations, since the squares of the costs may be beyond a double's range.
    const std::array prices{per_observation, per_stage, per_loss};
    const std::array scales{1.0, 1.0, weight_scale};
    const double first_stage = per_observation * setting_.first.size + per_stage;
    Estimate mean{first_stage};
    std::array<double, 3> deviations{};
    std::array<double, 3> priced{};
    for (std::size_t i = 0; i < 3; ++i) {
      mean.value += prices[i] * (sums.values[i] / runs_ / scales[i]);
      deviations[i] = std::sqrt(std::max(0.0, covariance(i, i)));
      priced[i] = prices[i] * (deviations[i] / scales[i]);
    }
    const double unit = *std::max_element(priced.begin(), priced.end());
    double variance = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) {
        if (priced[i] == 0 || priced[j] == 0) continue;
        const double correlation = covariance(i, j) / deviations[i] / deviations[j];
        variance += priced[i] / unit * (priced[j] / unit) * correlation;
      }
    }
    mean.error = unit * std::sqrt(std::max(0.0, variance) / runs_);
    // Where all runs were alike, allow for one that would have taken another such stage.
    if (!is_single_stage()) add(mean, {0, first_stage / runs_});
    return mean;
  }

  bool is_single_stage() const {
    const TestPolicy& policy = setting_.policy;
    if (const Schedule* second = policy.schedule(1, setting_.first.size)) {
      return std::ranges::all_of(second->actions(), &Action::stops);
    }
    const PolicyTraits traits = policy.traits();
    return traits.bounded && !traits.uses_stages && !traits.uses_observations;
  }

  /// The standard errors are as if one more run had ended each way, and so are never 0.
  std::vector<Estimate> counted(const Tally& tally) const {
    std::vector<Estimate> chances;
    for (const Sums& sums : tally.decisions) {
      const double count = sums.values / weight_scale;
      const double smoothed = (count + 1) / (runs_ + 2);
      chances.push_back({count / runs_, std::sqrt(smoothed * (1 - smoothed) / runs_)});
    }
    return chances;
  }

  struct Chance {
    Estimate estimate;
    bool is_sound = false;
  };

  /// The chance under hypothesis `i` of accepting one from `first` to `end`, other than itself.
  Chance weighted(std::size_t i, std::size_t first, std::size_t end) const {
    const std::size_t count = setting_.hypotheses();
    Chance chance;
    Sums all;
    for (const Tally* tally : weighed_) {
      const Sums sums = total(std::span(tally->decisions).subspan(i * count + first, end - first));
      const double mean = sums.values / runs_;
      const double variance = std::max(0.0, sums.squares - mean * sums.values) / (runs_ - 1);
      // Where the weights were all alike, allow for one run that would have had none.
      add(chance.estimate, {mean, std::hypot(std::sqrt(variance / runs_), mean / runs_)});
      all = total(std::array{all, sums});
    }
    chance.is_sound = all.effective_runs() >= fewest_effective_runs;
    chance.estimate = {std::min(1.0, chance.estimate.value / weight_scale),
                       chance.estimate.error / weight_scale};
    // Allow for a run as heavy as can be.
    if (!chance.is_sound) add(chance.estimate, {0, heaviest_ / runs_});
    return chance;
  }

  /// Fills in the decisions under a hypothesis, and tells whether enough runs bear on its error.
  bool weigh_errors(std::size_t i, OperatingCharacteristics& characteristics) const {
    const std::size_t count = setting_.hypotheses();
    Chance error = weighted(i, 0, count);
    if (setting_.problem.goal == Goal::power_one && i == 0 && error.estimate.value == 0) {
      error = {.is_sound = true};  // Such a test stops only to accept the first hypothesis.
    }
    characteristics.error = error.estimate;
    for (std::size_t j = 0; j < count; ++j) {
      Estimate chance = weighted(i, j, j + 1).estimate;
      chance.error = std::min(chance.error, error.estimate.value + error.estimate.error);
      characteristics.accept.push_back(
          j == i ? Estimate{1 - error.estimate.value, error.estimate.error} : chance);
    }
    return error.is_sound;
  }

  const Setting& setting_;
  const TrueDistributions& truths_;
  const Tallies& tallies_;
  std::vector<const Tally*> weighed_;
  double runs_;
  /// No weight exceeds this.
  double heaviest_ = std::exp(-std::max(0.0, setting_.policy.traits().least_lead));
};

}  // namespace

Performance estimate(const Setting& setting, const TrueDistributions& truths,
                     const Tallies& tallies) {
  return Estimator(setting, truths, tallies).performance();
}

}  // namespace multistage::simulation
