#include <algorithm>
#include <cmath>

#include <boost/random/chi_squared_distribution.hpp>
#include <fmt/format.h>

#include <multistage/core/detail/parallel.hpp>
#include <multistage/core/error.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/reduction/detail/log_rank.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/sdk/plugin.h>
#include <multistage/simulate/detail/histogram.hpp>

namespace multistage {
namespace {

constexpr Count runs_in_block = 512;
/// An arm with more observations than this in a stage is drawn as its sum and its sum of squares.
constexpr double most_drawn_singly = 32;
/// Of time-to-event data: the subjects who join for each event that a stage waits for.
constexpr double subjects_per_event = 3;

/// A RandomStream as a generator for Boost.Random.
struct Words {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() { return random.next(); }

  RandomStream& random;
};

/// What the runs under one truth add up to.
struct RunSums {
  std::array<double, 3> decisions{};
  /// Of the observations, the stages, and the run's part in the risk: sums, and sums of squares.
  std::array<double, 3> values{};
  std::array<double, 3> squares{};

  RunSums& operator+=(const RunSums& other) {
    for (const int i : {0, 1, 2}) {
      decisions[i] += other.decisions[i];
      values[i] += other.values[i];
      squares[i] += other.squares[i];
    }
    return *this;
  }

  Estimate mean(int i, double runs) const {
    const double value = values[i] / runs;
    return {value, std::sqrt(std::max(0.0, squares[i] / runs - value * value) / (runs - 1))};
  }
};

/// Carries out tests on random data, one at a time.
class RealRuns {
 public:
  RealRuns(const Problem& problem, const Statistic& statistic, const TestPolicy& policy,
           const Parameters& truth, RandomStream random)
      : model_(*score_model(problem)),
        arms_(model_.arms()),
        statistic_(statistic),
        policy_(policy),
        treated_(arms_.arm_at(truth, truth[arms_.compared])),
        control_(arms_.arm_at(truth, truth.back())),
        random_(random),
        likelihoods_(problem.hypotheses.size()) {}

  /// The state in which the test stops, and its decision.
  std::pair<State, std::size_t> run() {
    State state{.log_likelihoods = likelihoods_};
    Action action = first_action(policy_, likelihoods_.size());
    double score = 0;
    at_risk_ = {};
    log_rank_ = {};
    while (!action.stops()) {
      state.observations += action.size;
      ++state.stages;
      state.memory = action.memory;
      score = arms_.is_time_to_event()
                  ? wait_for_events(action.size) * std::sqrt(state.observations)
                  : score + stage_z(action.size) * std::sqrt(action.size);
      state.position =
          statistic_.on_sum()->slope * score + statistic_.on_sum()->drift * state.observations;
      statistic_.log_likelihoods(state.position, state.observations, likelihoods_);
      action = policy_.decide(state);
    }
    return {state, action.decision};
  }

 private:
  ArmData draw(const Parameters& arm, double size) {
    const ObservationModel& family = *arms_.family;
    const auto unknown = arms_.nuisance.unknown;
    if (size == 0) return {};
    if (!model_.family().is_sum() || !family.has_sum_law() ||
        (unknown && size <= most_drawn_singly)) {
      observations_.resize(static_cast<std::size_t>(size));
      family.sample(arm, random_, observations_);
      return model_.family().summarise(observations_);
    }
    ArmData data{size};
    family.sample_sums(arm, {&size, 1}, random_, {&data.mean, 1});
    data.mean /= size;
    Words words{random_};
    if (unknown)
      data.squares =
          arm[*unknown] * arm[*unknown] * boost::random::chi_squared_distribution(size - 1)(words);
    return data;
  }

  double stage_z(Count size) {
    const ArmData treated = draw(treated_, arms_.treated_in(size));
    return model_.z({treated, draw(control_, arms_.controls_in(size))});
  }

  /// Gives the log-rank z of all the events so far. Under proportional hazards only the order of
  /// the events matters, and each falls on a subject at risk in proportion to the hazard.
  double wait_for_events(Count events) {
    const double allocation = arms_.nuisance.allocation;
    const double joining = subjects_per_event * events / (1 + allocation);
    at_risk_[0] += std::ceil(joining * allocation);
    at_risk_[1] += std::ceil(joining);
    for (Count event = 0; event < events; ++event) {
      const double hazard = treated_[0] * at_risk_[0];
      const bool is_treated = multistage_uniform(random_.next()) * (hazard + at_risk_[1]) < hazard;
      log_rank_.add(is_treated ? 1 : 0, 1, at_risk_[0], at_risk_[1], arms_.null_effect());
      at_risk_[is_treated ? 0 : 1] -= 1;
    }
    return arms_.sign() * log_rank_.z();
  }

  const ScoreModel& model_;
  const Arms& arms_;
  const Statistic& statistic_;
  const TestPolicy& policy_;
  Parameters treated_;
  Parameters control_;
  RandomStream random_;
  std::vector<double> likelihoods_;
  std::vector<double> observations_;
  std::array<double, 2> at_risk_{};
  LogRank log_rank_;
};

struct RunLengths {
  simulation::Histogram observations;
  simulation::Histogram stages{1};
};

/// The figures under one of the truths, and its part in the risk.
std::pair<OperatingCharacteristics, Estimate> simulate_truth(
    const Problem& problem, const TestPolicy& policy, const TrueDistributions& truths,
    std::size_t index, const SimulationOptions& options, bool distributions) {
  const std::size_t count = problem.hypotheses.size();
  const Statistic statistic(problem);
  const double weight = index < count ? error_weights(problem)[index] : 0;
  const Count first = first_stage(policy, count);
  PerThread<RunLengths> lengths([&] { return RunLengths{simulation::Histogram(first)}; });
  const auto run_blocks = [&](Count from, Count to) {
    RunSums sums;
    RunLengths& own = lengths.local();
    for (Count block = from; block < to; ++block) {
      RealRuns runs(problem, statistic, policy, truths.parameters[index],
                    {options.seed, std::uint64_t{index} << 40 | block});
      const Count size = std::min(runs_in_block, options.replications - block * runs_in_block);
      for (Count run = 0; run < size; ++run) {
        throw_if_cancelled();
        const auto [end, decision] = runs.run();
        const std::array<double, 3> values{
            1.0 * end.observations, 1.0 * end.stages,
            truths.sampling_weights[index] * problem.costs.of(end.observations, end.stages) +
                (weight > 0 ? weight * loss_share(problem, index, decision) : 0)};
        RunSums one{
            .values = values,
            .squares = {values[0] * values[0], values[1] * values[1], values[2] * values[2]}};
        one.decisions[decision] = 1;
        sums += one;
        own.observations.add(end.observations, 1);
        own.stages.add(end.stages, 1);
      }
      if (options.on_progress)
        options.on_progress(1.0 * size / options.replications / truths.size());
    }
    return sums;
  };
  // The grain fixes the order of additions, so it must not depend on the number of threads.
  const auto sums = parallel_sum<RunSums>(
      0, (options.replications + runs_in_block - 1) / runs_in_block, 4, run_blocks);

  const double runs = options.replications;
  const auto share = [&](double events) {
    // With no event, or nothing else, the error is still about that of one.
    const double variance = std::max(events * (runs - events) / runs, 1.0);
    return Estimate{events / runs, std::sqrt(variance / runs / (runs - 1))};
  };
  OperatingCharacteristics under{truths.parameters[index], sums.mean(0, runs), sums.mean(1, runs)};
  for (std::size_t decision = 0; decision < count; ++decision)
    under.accept.push_back(share(sums.decisions[decision]));
  if (index < count) under.error = share(runs - sums.decisions[index]);
  if (distributions && index < count) {
    RunLengths all{simulation::Histogram(first)};
    for (const auto& [thread, own] : lengths.all()) {
      all.observations.merge(own.observations);
      all.stages.merge(own.stages);
    }
    under.observation_distribution = all.observations.distribution();
    under.stage_distribution = all.stages.distribution();
  }
  return {under, sums.mean(2, runs)};
}

}  // namespace

Performance simulate_reduced(const Problem& problem, const TestPolicy& policy,
                             const SimulationOptions& options, const Questions& questions) {
  if (!is_reduced(problem)) return simulate(problem, policy, options, questions);
  if (options.replications < min_replications || options.replications > max_replications) {
    throw InputError(fmt::format("simulation.replications is {}, but must be from {} to {}",
                                 options.replications, min_replications, max_replications),
                     "simulation.replications");
  }
  if (problem.sides == 2)
    return merge_sides(simulate_reduced(both_sides(problem), policy, options, questions));
  const TrueDistributions truths(problem, questions);
  Performance performance{.method = Method::simulation,
                          .first_stage = first_stage(policy, problem.hypotheses.size()),
                          .replications = options.replications};
  const auto add = [](Estimate& total, double weight, const Estimate& part) {
    total = {total.value + weight * part.value, std::hypot(total.error, weight * part.error)};
  };
  std::vector<OperatingCharacteristics> under_each;
  for (std::size_t index = 0; index < truths.size(); ++index) {
    auto [under, risk] =
        simulate_truth(problem, policy, truths, index, options, questions.distributions);
    add(performance.risk, 1, risk);
    add(performance.observations, truths.sampling_weights[index], under.observations);
    add(performance.stages, truths.sampling_weights[index], under.stages);
    under_each.push_back(std::move(under));
  }
  truths.report(under_each, problem.hypotheses.size(), performance);
  return performance;
}

}  // namespace multistage
