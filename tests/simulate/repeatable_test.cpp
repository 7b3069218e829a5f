// A seed means the same bits on every processor and any number of threads.

#include <functional>
#include <set>

#include <Random123/philox.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <multistage/core/instruction_set.hpp>

#include "cases.hpp"

namespace multistage::testing {
namespace {

void on_each_target(const std::function<void()>& check) {
  for (int set = 0; set <= static_cast<int>(best_instruction_set()); ++set) {
    INFO("instruction set ", set);
    limit_instruction_set(static_cast<InstructionSet>(set));
    REQUIRE(static_cast<int>(instruction_set()) == set);
    check();
  }
}

std::vector<double> numbers_of(const Performance& performance) {
  std::vector<double> numbers;
  for (const Estimate& figure : figures_of(performance)) {
    numbers.insert(numbers.end(), {figure.value, figure.error});
  }
  for (const OperatingCharacteristics& characteristics : performance.hypotheses) {
    for (const auto& law :
         {characteristics.observation_distribution, characteristics.stage_distribution}) {
      if (!law) continue;
      numbers.insert(numbers.end(), law->values.begin(), law->values.end());
      numbers.insert(numbers.end(), law->probabilities.begin(), law->probabilities.end());
    }
  }
  return numbers;
}

/// Between them, every way of drawing a stage, of choosing the next, and of weighing errors.
std::vector<Design> designs() {
  return {
      design(table_1_problem(5), OptimalOptions{}),
      design(table_1_problem(5), FixedOptions{}),
      design(bare(paper_problem("bernoulli", {{0.48}, {0.52}}, 10, 1000)), ClosedFormOptions{}),
      design(paper_problem("normal", {{0, 1}, {0.5, 1}}, 10, 10), OptimalOptions{}),
      design(paper_problem("poisson", {{2}, {3}, {4}}, 6, 5), BartroffOptions{}),
      design(paper_problem("laplace", {{0, 1}, {1, 1}, {0, 3}}, 5, 4), ConstantOptions{7}),
      design(paper_problem("exponential", {{1}, {2}}, 6, 3, Goal::power_one), BartroffOptions{}),
      design(paper_problem("categorical", {{0.6, 0.3, 0.1}, {0.2, 0.3, 0.5}}, 5, 4),
             ConstantOptions{8}),
      design(crossing_problem(), ClosedFormOptions{})};
}

TEST_CASE("the stream is Philox4x32-10, as Random123 computes it") {
  constexpr std::uint64_t seed = 0xFEDCBA9876543210;
  constexpr std::uint64_t stream = 0x8000010000000007;
  constexpr std::uint32_t half = RandomStream::block_size / 2;
  on_each_target([] {
    RandomStream random(seed, stream);
    std::size_t wrong = 0;
    for (std::uint32_t word = 0; word < 6 * half; ++word) {
      const std::uint32_t counter = word / (2 * half) * half + word % half;
      const auto expected = r123::Philox4x32()({{counter, 0, stream & 0xFFFFFFFF, stream >> 32}},
                                               {{seed & 0xFFFFFFFF, seed >> 32}});
      const std::size_t low = word / half % 2 == 0 ? 0 : 2;
      wrong += random.next() != (expected[low] | std::uint64_t{expected[low + 1]} << 32) ? 1 : 0;
    }
    CHECK(wrong == 0);
  });
}

TEST_CASE("any number of threads and any instruction set give the same bits") {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  for (const Design& test : designs()) {
    INFO(test.problem.model->name(), " ", test.performance.first_stage);
    const auto run = [&](int threads) {
      return tbb::task_arena(threads).execute([&] {
        return numbers_of(simulate(test.problem, *test.policy, {.replications = 21'003, .seed = 9},
                                   {.distributions = true}));
      });
    };
    const std::vector<double> alone = run(1);
    CHECK(run(5) == alone);
    on_each_target([&] { CHECK(run(2) == alone); });
  }
}

TEST_CASE("all 64 bits of the seed count") {
  const Design test = design(table_1_problem(5), ConstantOptions{43});
  std::set<double> risks;
  for (int bit = 0; bit < 64; ++bit) {
    risks.insert(simulate(test.problem, *test.policy, {200, std::uint64_t{1} << bit}).risk.value);
  }
  CHECK(risks.size() == 64);
}

TEST_CASE("a further question changes no answer") {
  const Design test = design(table_1_problem(5), FixedOptions{});
  Performance more = simulate(test.problem, *test.policy, {20'000}, {.evaluate_at = {{0.45}}});
  more.evaluated_at.clear();
  CHECK(numbers_of(more) == numbers_of(simulate(test.problem, *test.policy, {20'000})));
}

}  // namespace
}  // namespace multistage::testing
