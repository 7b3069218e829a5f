#include <algorithm>
#include <cmath>

#include <multistage/core/error.hpp>
#include <multistage/simulate/detail/proposals.hpp>
#include <multistage/simulate/detail/worker.hpp>

namespace multistage::simulation {
namespace {

/// If an error is this share of its heavier weights, a million runs find it to 0.6% or better.
constexpr double least_share = 0.03;

constexpr std::size_t probe_runs = 64;
constexpr int max_probes = 10;
/// A run under a proposal may take this many times as long as one under a hypothesis.
constexpr double max_slowdown = 8;

/// Nothing if that is no member of the family, or has another support.
std::optional<Parameters> between(const ObservationModel& model, const Parameters& from,
                                  const Parameters& to, double share) {
  Parameters parameters(from.size());
  std::ranges::transform(from, to, parameters.begin(),
                         [&](double a, double b) { return std::lerp(a, b, share); });
  try {
    check_parameters(model.schema(), parameters, {});
  } catch (const InputError&) {
    return std::nullopt;
  }
  if (model.support(parameters) != model.support(from)) return std::nullopt;
  return parameters;
}

/// Bisects the way from hypothesis `i` to `j`. Gives nothing if a third lies between them.
std::optional<Parameters> find_proposal(const Setting& setting, std::size_t i, std::size_t j,
                                        double max_effort) {
  const Problem& problem = setting.problem;
  Interval shares{0, 1};
  for (int probe = 0; probe < max_probes; ++probe) {
    const double share = (shares.from + shares.to) / 2;
    auto proposal = between(*problem.model, problem.hypotheses[i].parameters,
                            problem.hypotheses[j].parameters, share);
    if (!proposal) break;
    const auto worker = make_worker(setting, *proposal, Accumulator::Kind::counts);
    if (worker->try_out() > max_effort) break;
    const Tally tally = worker->run_pilot(probe_runs);
    const double first = tally.decisions[i].values / weight_scale / probe_runs;
    const double second = tally.decisions[j].values / weight_scale / probe_runs;
    if (first + second < 0.5) break;
    if (std::min(first, second) > 0.25) return proposal;
    (first > second ? shares.from : shares.to) = share;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Parameters> find_proposals(const Setting& setting, Count replications) {
  if (setting.problem.goal != Goal::decide) return {};
  const std::size_t count = setting.hypotheses();
  const auto pilot_runs = std::clamp<std::size_t>(replications / 4, probe_runs, 1024);
  Tally pilot;
  double effort = 0;
  for (const Hypothesis& hypothesis : setting.problem.hypotheses) {
    const auto worker = make_worker(setting, hypothesis.parameters, Accumulator::Kind::weighs);
    effort = std::max(effort, worker->try_out());
    pilot += worker->run_pilot(pilot_runs);
  }
  const auto errors = [&](const Tally& tally, std::size_t i) {
    return total(std::span(tally.decisions).subspan(i * count, count));
  };
  const auto is_needed = [&](const Tally& under_proposal, std::size_t i) {
    const Sums weights = errors(under_proposal, i);
    const double heavy = weights.values > 0 ? weights.squares / weights.values : 0;
    return errors(pilot, i).values / pilot_runs <= least_share * heavy;
  };
  std::vector<Parameters> proposals;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = i + 1; j < count; ++j) {
      const auto proposal = find_proposal(setting, i, j, max_slowdown * effort);
      if (!proposal) continue;
      const Tally under_proposal =
          make_worker(setting, *proposal, Accumulator::Kind::weighs)->run_pilot(pilot_runs);
      if (is_needed(under_proposal, i) || is_needed(under_proposal, j))
        proposals.push_back(*proposal);
    }
  }
  return proposals;
}

}  // namespace multistage::simulation
