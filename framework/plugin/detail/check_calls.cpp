// That a plugin keeps no state.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <future>
#include <latch>

#include <multistage/core/error.hpp>
#include <multistage/plugin/detail/checks.hpp>

namespace multistage::checks {
namespace {

/// The results of one call of every function, in arrays that held `filler` before.
std::vector<double> transcript(const PluginModel& model, const Parameters& truth,
                               const Parameters& rival, double filler = 0) {
  constexpr std::size_t count = 256;
  std::vector<double> all(5 * count, filler);
  const auto part = [&](std::size_t index) { return std::span(all).subspan(index * count, count); };
  RandomStream random(3, 0);
  model.sample(truth, random, part(0));
  model.log_density(truth, part(0), part(1));
  model.log_ratio(truth, rival, part(0), part(2));
  if (model.has_sum_law()) {
    model.sample_sums(truth, std::vector<double>(count, 40), random, part(3));
    model.sum_log_density(truth, 40, part(3), part(4));
  } else {
    all.resize(3 * count);
  }
  if (const auto known = model.log_ratio_moments(truth, rival)) {
    all.insert(all.end(), {known->mean, known->variance});
  }
  if (const auto known = model.log_ratio_lattice(truth, rival)) {
    all.insert(all.end(), {known->span, known->offset});
  }
  return all;
}

bool same_bits(const std::vector<double>& one, const std::vector<double>& other) {
  return one.size() == other.size() &&
         std::memcmp(one.data(), other.data(), one.size() * sizeof(double)) == 0;
}

}  // namespace

void repeatable(const PluginModel& model, const Parameters& first, const Parameters& second) {
  const std::vector<double> before = transcript(model, first, second, 0);
  transcript(model, second, first);
  if (!same_bits(before, transcript(model, first, second, 1))) {
    throw ModelError(
        "the same calls gave other results the second time; keep no state, fill every result, and "
        "use only the host's random words");
  }
  const std::vector<double> values = typical_values(model, first);
  std::vector<double> together(values.size());
  model.log_density(first, values, together);
  for (std::size_t i = 0; i < values.size(); ++i) {
    require_close(together[i], log_density_at(model, first, values[i]),
                  1e-12 * (1 + std::abs(together[i])), "a log density asked for among others");
  }
}

void thread_safe(const PluginModel& model, const Parameters& first, const Parameters& second) {
  constexpr int threads = 4;
  std::latch ready(threads);
  const std::array alone{transcript(model, first, second), transcript(model, second, first)};
  // Declared last, so that leaving early waits for the threads while what they read still exists.
  std::vector<std::future<bool>> agreements;
  agreements.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) {
    agreements.push_back(std::async(std::launch::async, [&, side = thread % 2] {
      ready.arrive_and_wait();
      for (int round = 0; round < 100; ++round) {
        const auto results =
            side == 0 ? transcript(model, first, second) : transcript(model, second, first);
        if (!same_bits(results, alone[side])) return false;
      }
      return true;
    }));
  }
  if (!std::ranges::all_of(agreements, &std::future<bool>::get)) {
    throw ModelError("calls from several threads at once gave other results; keep no static data");
  }
}

}  // namespace multistage::checks
