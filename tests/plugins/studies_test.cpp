// Every shipped family, from its starter study to the optimal test.

#include <nlohmann/json.hpp>

#include <multistage/design/design.hpp>
#include <multistage/plugin/detail/bare_model.hpp>

#include "paper/examples.hpp"
#include "support/program.hpp"

namespace multistage::testing {
namespace {
using nlohmann::json;

void check_simulation(const json& result) {
  INFO(result["policy"].dump());
  CHECK(result["method"] != "simulation");
  const double risk = result["risk"];
  const double precision = result["error_bound"].get<double>() / risk;
  CHECK(precision < 0.01);
  const auto compare = [&](const json& evaluated, const json& simulated, const std::string& key) {
    const double value = evaluated.at(key);
    CHECK_MESSAGE(std::abs(simulated.at(key).get<double>() - value) <=
                      4.5 * simulated.at(key + "_se").get<double>() + (precision + 1e-12) * value,
                  key, " is ", simulated[key].dump(), ", not ", value);
  };
  const json& simulation = result.at("simulation");
  compare(result, simulation, "risk");
  for (const std::size_t i : {0, 1}) {
    for (const char* key : {"expected_observations", "expected_stages", "error"}) {
      compare(result["hypotheses"][i], simulation["hypotheses"][i], key);
    }
  }
}

TEST_CASE("each family's starter study runs with every policy, and simulation agrees") {
  const Scratch scratch;
  for (const auto& plugin : registry().plugins()) {
    const std::string name = plugin.model->name();
    INFO(name);
    const std::string study = scratch.run("init " + name).out + "simulation: {replications: 2e4}\n";
    const Outcome outcome = scratch.run("study - --json", study);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    const json results = json::parse(outcome.out)["results"];
    CHECK(results.size() == 6);
    for (const json& result : results) {
      check_simulation(result);
      CHECK(results[0]["lower_bound"] <=
            result["risk"].get<double>() + result["error_bound"].get<double>());
    }
  }
}

TEST_CASE("hiding an exponential family's capabilities changes the optimal risk by under 1e-3") {
  const std::vector<std::pair<std::string, std::vector<Parameters>>> pairs{
      {"bernoulli", {{0.2}, {0.4}}},
      {"binomial", {{5, 0.3}, {5, 0.4}}},
      {"geometric", {{0.3}, {0.2}}},
      {"negative-binomial", {{3, 0.5}, {3, 0.4}}},
      {"negative-binomial", {{3, 0.5}, {5, 0.5}}},
      {"poisson", {{2}, {3}}},
      {"exponential", {{1}, {1.5}}},
      {"normal", {{0, 1}, {0.5, 1}}},
      {"normal", {{0, 1}, {0, 1.5}}},
      {"normal", {{0, 1}, {0.4, 1.3}}},
      {"gamma", {{2, 1}, {2, 1.4}}},
      {"gamma", {{0.5, 1}, {0.8, 1}}}};
  for (const auto& pair : pairs) {
    Problem problem = paper_problem(pair.first, pair.second, 6, 5);
    INFO(pair.first, " ", describe(problem.model->schema(), pair.second[1]));
    const Design whole = design(problem, OptimalOptions{});
    problem.model = hide_capabilities(problem.model);
    const Design bare = design(problem, OptimalOptions{});
    CHECK(bare.performance.risk.value == near(whole.performance.risk.value, 1e-3));
    CHECK(bare.lower_bound.value() <= whole.performance.risk.value + whole.performance.risk.error);
  }
}

TEST_CASE("the exponential and Poisson optima of independent solvers") {
  const auto least_risk = [](const char* name, double rate, double penalty, Costs costs) {
    const Problem problem{
        family(name), {{"H0", {rate}, 0.5, penalty}, {"H1", {1.5 * rate}, 0.5, penalty}}, costs};
    return design(problem, OptimalOptions{}).performance.risk.value;
  };
  CHECK(least_risk("exponential", 1, 1, {1e-5, 1e-4}) == near(1.54455e-3, 1e-4));
  CHECK(least_risk("poisson", 2, 5000, {1, 5}) == near(52.967462, 1e-5));
}

}  // namespace
}  // namespace multistage::testing
