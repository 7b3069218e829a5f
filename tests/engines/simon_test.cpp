#include <numeric>

#include <multistage/design/fixed_looks.hpp>

#include "engines/problems.hpp"

namespace multistage::testing {
namespace {

struct SimonDesign {
  double size = infinity;  ///< Expected, under the null.
  Count total = 0;
};

/// The least mean sample size under p0 of any design of Simon (1989): stop after `first` with
/// `futile` responses or fewer, and otherwise reject p0 if all `total` have more than `critical`.
SimonDesign simon_optimum(double p0, double p1, double alpha, double beta) {
  constexpr int most = 130;
  using Laws = std::vector<std::vector<double>>;
  const auto tabulate = [](double p, Laws& masses, Laws& tails) {
    for (int size = 0; size <= most; ++size) {
      const auto& law = masses.emplace_back(binomial_law(size, p));
      auto& tail = tails.emplace_back(size + 2);
      std::partial_sum(law.rbegin(), law.rend(), tail.rbegin() + 1);
    }
  };
  std::array<Laws, 2> masses;
  std::array<Laws, 2> tails;
  tabulate(p0, masses[0], tails[0]);
  tabulate(p1, masses[1], tails[1]);
  SimonDesign best;
  for (int total = 2; total <= most; ++total) {
    for (int first = 1; first < total && first < best.size; ++first) {
      const int rest = total - first;
      for (int critical = 0; critical < total && tails[1][total][critical + 1] >= 1 - beta;
           ++critical) {
        std::array<double, 2> rejects{};
        for (int futile = first - 1; futile >= 0 && rejects[0] <= alpha; --futile) {
          const int needed = std::clamp(critical - futile, 0, rest + 1);
          for (const int h : {0, 1})
            rejects[h] += masses[h][first][futile + 1] * tails[h][rest][needed];
          if (rejects[0] > alpha || rejects[1] < 1 - beta) continue;
          const double size = first + rest * tails[0][first][futile + 1];
          if (size < best.size) best = {size, total};
        }
      }
    }
  }
  return best;
}

Design two_stages(double p0, double p1, double alpha, double beta,
                  std::optional<Count> max_total = {}) {
  return design(with_targets("bernoulli", {{p0}, {p1}}, {alpha, beta}),
                OptimalOptions{{.max_stages = 2, .max_total = max_total}, {{{p0}}}});
}

TEST_CASE("the reference problem: Simon has 20.58, and Englert and Kieser (2013) 19.80") {
  CHECK(simon_optimum(0.2, 0.4, 0.05, 0.2).size == near(20.58, 3e-4));
  CHECK(risk_of(two_stages(0.2, 0.4, 0.05, 0.2)) <= 19.80);
}

TEST_CASE("within the same total, fewer patients under the null than Simon's optimal design") {
  std::vector<double> savings;
  for (const auto& [p0, p1] : {std::pair{0.05, 0.25},
                               {0.1, 0.3},
                               {0.2, 0.4},
                               {0.3, 0.5},
                               {0.4, 0.6},
                               {0.5, 0.7},
                               {0.6, 0.8},
                               {0.7, 0.9},
                               {0.05, 0.2},
                               {0.1, 0.25},
                               {0.2, 0.35},
                               {0.8, 0.95}}) {
    for (const auto& errors : {std::pair{0.1, 0.1}, {0.05, 0.2}, {0.05, 0.1}}) {
      const double null = p0;
      CAPTURE(null);
      CAPTURE(errors.first);
      CAPTURE(errors.second);
      const auto [simon, total] = simon_optimum(p0, p1, errors.first, errors.second);
      const Design found = two_stages(p0, p1, errors.first, errors.second, total);
      check_targets(found);
      REQUIRE(simon < infinity);
      const Problem problem =
          with_targets("bernoulli", {{p0}, {p1}}, {errors.first, errors.second});
      CHECK(design_simon(problem, {}).performance.hypotheses[0].observations.value ==
            near(simon, 1e-10));
      CHECK(risk_of(design_group_sequential(problem, {.looks = 2, .minimize_at = {{{p0}}}})) <=
            simon * (1 + 1e-12));
      CHECK(risk_of(found) <= simon * (1 + 1e-12));
      CHECK(bound_of(found) <= risk_of(found));
      savings.push_back(100 * (1 - risk_of(found) / simon));
    }
  }
  std::ranges::sort(savings);
  // As README.md and docs/methods.md say.
  CHECK(savings[savings.size() / 2] == near(2.4, 0.02));
  CHECK(savings.back() == near(8.4, 0.01));
}

}  // namespace
}  // namespace multistage::testing
