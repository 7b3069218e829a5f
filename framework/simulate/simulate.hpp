#pragma once

#include <cstdint>
#include <functional>

#include <multistage/evaluate/performance.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

struct SimulationOptions {
  Count replications = 1'000'000;  ///< Runs under each distribution, up to max_replications.
  std::uint64_t seed = 1;
  /// Told, from any thread, of each share of the work as it is done; the shares sum to 1.
  std::function<void(double)> on_progress;
  /// Whether to use importance sampling where the errors need it: the test is then also run under
  /// proposal distributions between the hypotheses.
  bool bridges = true;
};

/// A standard error needs two runs.
inline constexpr Count min_replications = 2;
inline constexpr Count max_replications = 1'000'000'000'000;
inline constexpr Count most_replications = max_replications;  ///< Its name in release 1.0.

/// The operating characteristics of any policy, by running it on random data, in parallel on the
/// caller's TBB arena. The same seed gives the same bits on any number of threads, and memory does
/// not grow with the replications. Error probabilities use the likelihood-ratio identity.
Performance simulate(const Problem& problem, const TestPolicy& policy,
                     const SimulationOptions& options, const Questions& questions = {});

/// Roughly the seconds that one core spends on each of `simulate`'s replications. It comes from
/// counting the work of a few runs, not from a clock, and so is the same on every machine.
double simulation_effort(const Problem& problem, const TestPolicy& policy,
                         const Questions& questions = {});

}  // namespace multistage
