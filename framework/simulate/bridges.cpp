#include <algorithm>
#include <cmath>

#include <multistage/core/error.hpp>
#include <multistage/simulate/bridges.hpp>
#include <multistage/simulate/worker.hpp>

namespace multistage::simulation {
namespace {

constexpr std::size_t pilot_runs = 1024;
/// With this share of the runs bearing on an error, a million runs find it to 0.6%.
constexpr double least_effective_share = 0.03;

constexpr std::size_t probe_runs = 128;
constexpr int most_probes = 10;
/// A run under a bridge may take this many times as long as one under a hypothesis.
constexpr double most_slowdown = 8;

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
std::optional<Parameters> find_bridge(const Setting& setting, std::size_t i, std::size_t j,
                                      double most_effort) {
  const Problem& problem = setting.problem;
  Interval shares{0, 1};
  for (int probe = 0; probe < most_probes; ++probe) {
    const double share = (shares.from + shares.to) / 2;
    auto bridge = between(*problem.model, problem.hypotheses[i].parameters,
                          problem.hypotheses[j].parameters, share);
    if (!bridge) break;
    const auto worker = make_worker(setting, *bridge, Teller::Kind::counts);
    if (worker->try_out() > most_effort) break;
    const Tally tally = worker->run_pilot(probe_runs);
    const double first = tally.decisions[i].values / weight_scale / probe_runs;
    const double second = tally.decisions[j].values / weight_scale / probe_runs;
    if (first + second < 0.5) break;
    if (std::min(first, second) > 0.25) return bridge;
    (first > second ? shares.from : shares.to) = share;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Parameters> find_bridges(const Setting& setting) {
  if (setting.problem.goal != Goal::decide) return {};
  const std::size_t count = setting.hypotheses();
  Tally pilot;
  double effort = 0;
  for (const Hypothesis& hypothesis : setting.problem.hypotheses) {
    const auto worker = make_worker(setting, hypothesis.parameters, Teller::Kind::weighs);
    effort = std::max(effort, worker->try_out());
    pilot += worker->run_pilot(pilot_runs);
  }
  const auto is_seen = [&](std::size_t i) {
    return total(std::span(pilot.decisions).subspan(i * count, count)).effective_runs() >=
           least_effective_share * pilot_runs;
  };
  std::vector<Parameters> bridges;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = i + 1; j < count; ++j) {
      if (is_seen(i) && is_seen(j)) continue;
      if (auto bridge = find_bridge(setting, i, j, most_slowdown * effort)) {
        bridges.push_back(std::move(*bridge));
      }
    }
  }
  return bridges;
}

}  // namespace multistage::simulation
