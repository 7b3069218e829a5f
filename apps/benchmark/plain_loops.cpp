#include "plain_loops.hpp"

#include <array>
#include <cmath>
#include <random>

namespace multistage::bench {
namespace {

/// `step` draws an observation under a hypothesis, and gives its log-likelihood ratio.
template <class Step>
double constant_stages(long tests, Step step) {
  std::mt19937_64 generator(1);
  double observations = 0;
  for (long test = 0; test < tests; ++test) {
    for (double lead = 0; std::abs(lead) < plain_lead; observations += plain_stage) {
      for (int i = 0; i < plain_stage; ++i) lead += step(generator, test % 2);
    }
  }
  return observations / tests;
}

}  // namespace

double plain_table_1(long tests) {
  // By the difference between the numbers of successes and failures.
  constexpr std::array next_stage{71, 70, 69, 64, 61, 56, 53, 48, 45, 42,
                                  39, 36, 31, 28, 25, 22, 19, 16, 11, 8};
  std::mt19937_64 generator(1);
  double observations = 0;
  for (long test = 0; test < tests; ++test) {
    std::bernoulli_distribution success(test % 2 == 0 ? 0.4 : 0.6);
    for (int lead = 0; std::abs(lead) < std::ssize(next_stage);) {
      const int size = next_stage[std::abs(lead)];
      int successes = 0;
      for (int i = 0; i < size; ++i) successes += static_cast<int>(success(generator));
      lead += 2 * successes - size;
      observations += size;
    }
  }
  return observations / tests;
}

double plain_cauchy(long tests) {
  return constant_stages(tests, [](std::mt19937_64& generator, long truth) {
    const double x = std::cauchy_distribution(truth * plain_shift)(generator);
    return std::log((1 + x * x) / (1 + (x - plain_shift) * (x - plain_shift)));
  });
}

double plain_laplace(long tests) {
  return constant_stages(tests, [](std::mt19937_64& generator, long truth) {
    const double u = std::uniform_real_distribution(-1.0, 1.0)(generator);
    const double x = truth * plain_shift + std::copysign(std::log(std::abs(u)), u);
    return std::abs(x) - std::abs(x - plain_shift);
  });
}

double plain_categorical(long tests) {
  const auto& [first, second] = plain_chances;
  std::array laws{std::discrete_distribution(first.begin(), first.end()),
                  std::discrete_distribution(second.begin(), second.end())};
  std::array<double, 3> ratios{};
  for (std::size_t i = 0; i < ratios.size(); ++i) ratios[i] = std::log(second[i] / first[i]);
  return constant_stages(tests, [&](std::mt19937_64& generator, long truth) {
    return ratios[laws[truth](generator)];
  });
}

}  // namespace multistage::bench
