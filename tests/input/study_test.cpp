#include <fmt/format.h>

#include "input/studies.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;
using doctest::Approx;

Case case_of(const std::string& text) { return study_of(text).cases.at(0); }

std::string with_hypotheses(const std::string& list, const std::string& model = "bernoulli") {
  return fmt::format("model: {}\nhypotheses: [{}]\ncosts: {{observation: 1e-3, stage: 1e-3}}\n",
                     model, list);
}

void check_refused(const std::string& text, const std::string& words) {
  INFO(text.substr(0, 400));
  const std::string message = refusal_of([&] { study_of(text); });
  CHECK_MESSAGE(message.starts_with("s.yaml:"), message);
  check_says(message, words);
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

TEST_CASE("what a study leaves out has its default") {
  const Case setting = case_of(with_hypotheses("{p: 0.4}, {p: 0.6}"));
  const auto& hypotheses = setting.problem.hypotheses;
  CHECK(hypotheses[1].name == "H1");
  CHECK(hypotheses[1].prior == 0.5);
  CHECK(hypotheses[1].penalty == 1);
  std::vector<std::string> labels;
  for (const PolicyEntry& entry : setting.policies) labels.push_back(entry.label);
  CHECK(labels == std::vector<std::string>{"optimal", "closed-form", "constant", "fixed"});
  CHECK(!setting.simulation);

  const auto three = case_of(with_hypotheses("{p: 0.2, prior: 0.8}, {p: 0.4}, {p: 0.6}")).problem;
  CHECK(three.hypotheses[2].prior == Approx(0.1));
  const auto normal =
      case_of(with_hypotheses("{mean: 0}, {mean: 1, sd: 3}", "{family: normal, sd: 2}"));
  CHECK(normal.problem.hypotheses[0].parameters == Parameters{0, 2});
  CHECK(normal.problem.hypotheses[1].parameters == Parameters{1, 3});
}

TEST_CASE("any two costs give the third, and error targets need none") {
  for (const char* costs : {"observation: 2, stage: 10", "observation: 2, ratio: 5",
                            "stage: 10, ratio: 5", "observation: 2, stage: 10, ratio: 5"}) {
    const Costs read = case_of(pair + fmt::format("costs: {{{}}}", costs)).problem.costs;
    CHECK(read.observation == 2);
    CHECK(read.stage == 10);
  }
  const std::string targets =
      "model: bernoulli\nhypotheses: [{p: 0.2, error: 5%}, {p: 0.4, error: 0.2}]\n";
  CHECK(case_of(targets).problem.hypotheses[0].error_target == 0.05);
  CHECK(case_of(targets).problem.costs.stage == 0);
  CHECK(case_of(targets + "costs: {ratio: 3}").problem.costs.stage == 3);
}

TEST_CASE("spelling and style do not matter") {
  for (const char* text :
       {"MODEL: Bernoulli\nHypotheses: [{P: 40%, Penalty: 9e2}, {P: 3/5, PENALTY: '900'}]\n"
        "Costs: {Observation: 1, Stage: 05}\nPolicies: [{Name: OPTIMAL, Max-Stages: 010}]",
        "{\n\t\"model\": \"bernoulli\",\n\t\"hypotheses\": "
        "[{\"p\":0.4,\"penalty\":900},{\"p\":0.6,\"penalty\":900}],\n"
        "\t\"costs\": {\"observation\": 1, \"stage\": 5}, \"policies\": {\"name\": \"optimal\", "
        "\"max_stages\": 1e1}\n}",
        "---\nmodel: bernoulli\nhypotheses:\n- &h {p: .4, penalty: 900}\n- <<: *h\n\u00a0 p: .6\n"
        "costs:\n  observation: 1\n  stage: 5\npolicies:\n- name: optimal\n  max_stages: "
        "1_0\n...\n"}) {
    INFO(text);
    const Case setting = case_of(text);
    CHECK(setting.problem.hypotheses[0].parameters == Parameters{0.4});
    CHECK(setting.problem.hypotheses[1].parameters == Parameters{0.6});
    CHECK(setting.problem.hypotheses[1].penalty == 900);
    CHECK(setting.problem.costs.stage == 5);
    CHECK(setting.policies.at(0).specification.limits.max_stages == 10);
  }
}

TEST_CASE("names stay as they were written, and seeds keep all 64 bits") {
  const auto named = case_of(with_hypotheses(
      R"({name: null, p: 0.2}, {name: no, p: 0.4}, {name: 010, p: 0.6}, {name: "\ud83d\ude00", p: 0.8})"));
  std::string names;
  for (const Hypothesis& hypothesis : named.problem.hypotheses) names += hypothesis.name + " ";
  CHECK(names == "null no 010 \U0001F600 ");
  CHECK(case_of(base + "simulation: {seed: 18446744073709551615}").simulation->seed == UINT64_MAX);
}

TEST_CASE("valid YAML is read as its standard says") {
  const std::vector<std::pair<std::string, std::string>> names{
      {"defective?", "defective?"},
      {"is it? no", "is it? no"},
      {R"('\ud83d\ude00')", R"(\ud83d\ude00)"},
      {R"("\\ud83d\\ude00")", R"(\ud83d\ude00)"},
      {"'it''s\u00a0so'", "it's\u00a0so"},
      {"\"as agreed\n    (ref: 17)\"", "as agreed (ref: 17)"}};
  for (const auto& [typed, name] : names) {
    const Case setting = case_of(with_hypotheses("{name: " + typed + ", p: 0.2}, {p: 0.4}"));
    CHECK(setting.problem.hypotheses[0].name == name);
  }
  CHECK(case_of(base + "policies:\n  - name: fixed\n    label: 'one\n      look: now'\n")
            .policies[0]
            .label == "one look: now");
}

TEST_CASE("a rate may be given as a mean time between failures") {
  const Case setting = case_of(with_hypotheses("{mtbf: 2000}, {MTBF: 500}", "exponential"));
  CHECK(setting.problem.hypotheses[1].parameters == Parameters{0.002});
  check_refused(with_hypotheses("{mtbf: 0}, {mtbf: 5}", "exponential"), "above 0");
  check_refused(with_hypotheses("{mtbf: 2, rate: 1}, {mtbf: 5}", "poisson"), "keep one");
}

TEST_CASE("policies of one name are told apart by their options") {
  const auto policies = case_of(base +
                                "policies: [optimal, {name: optimal, max_stages: 3}, {name: "
                                "constant, size: 9}, {name: sprt, label: Wald}]")
                            .policies;
  CHECK(policies[0].label == "optimal");
  CHECK(policies[1].label == "optimal max_stages=3");
  CHECK(policies[2].label == "constant");
  CHECK(policies[3].label == "Wald");
  CHECK(policies[3].specification.role == PolicySpecification::Role::fully_sequential);
}

TEST_CASE("a sweep gives the product of its keys, the last varying fastest") {
  const auto cases =
      study_of(base + "sweep: {costs.ratio: [2, 4], hypotheses.1.p: [0.7, 0.8, 0.9]}").cases;
  REQUIRE(cases.size() == 6);
  CHECK(cases[4].swept == decltype(Case::swept){{"costs.ratio", 4}, {"hypotheses.1.p", 0.8}});
  CHECK(cases[4].problem.costs.stage == 4);
  CHECK(cases[4].problem.hypotheses[1].parameters == Parameters{0.8});

  CHECK(case_of(base + "sweep: {hypotheses.H0.prior: [0.3]}").problem.hypotheses[1].prior ==
        Approx(0.7));
  const auto sized = case_of(base + "policies: [constant]\nsweep: {policies.constant.size: [7]}");
  CHECK(sized.policies[0].specification.design(sized.problem, {}).performance.first_stage == 7);
}

TEST_CASE("a list of sweeps gives the cases of each in turn") {
  const auto cases = study_of(base +
                              "sweep: [{costs.stage: [6, 8], costs.observation: 2}, "
                              "{costs.stage: 9, costs.observation: [3, 4]}]")
                         .cases;
  std::string costs;
  for (const Case& setting : cases)
    costs += fmt::format("{}/{} ", setting.problem.costs.stage, setting.problem.costs.observation);
  CHECK(costs == "6/2 8/2 9/3 9/4 ");
  check_refused(base + "sweep: [{costs.stage: 1}, {costs.ratio: 2}]", "differ in their keys");
}

TEST_CASE("a curve runs through the range asked for") {
  CHECK(case_of(base + "curve: {from: 0.1, to: 0.5, points: 5}").curve->values ==
        std::vector{0.1, 0.2, 0.3, 0.4, 0.5});
  const auto usual = case_of(base + "curve: true").curve->values;
  CHECK(usual.front() == 0.3);
  CHECK(usual.back() == 0.7);
}

TEST_CASE("a mistake is refused with its place, its value and the remedy") {
  check_refused(with_hypotheses("{p: 0.4}, {p: 1.2}"),
                "s.yaml:2:28: hypotheses[1].p is 1.2, but must be in (0, 1)");
  check_refused(pair + "cost: {}", "s.yaml:3:1: unknown key 'cost'; did you mean 'costs'?");
  check_refused("", "'init bernoulli'");
  check_refused(pair, "has no 'costs'");
  check_refused(pair + "costs: {stage: 5}", "needs two of");
  check_refused(pair + "costs: {observation: 1, stage: 5, ratio: 4}", "only two of the three");
  check_refused(pair + "costs: {observation: 1, stage: -5}", "s.yaml:3:32: costs.stage is -5");
  check_refused(with_hypotheses("{p: 0.4}, {p: 0.6}", "bernouli"), "did you mean 'bernoulli'?");
  check_refused(with_hypotheses("{p: 0.4}, {p: 40%}"), "identical");
  check_refused(with_hypotheses("{p: 0.4}"), "has 1 entry");
  check_refused(with_hypotheses("{p: 0.4}, {p: 0,6}"), "decimal point");
  check_refused(with_hypotheses("{p: 0.4}, {p:0.6}"), "a colon and a space");
  check_refused(with_hypotheses("{p: 0.4}, {p: [0.6, 0.7]}"), "'sweep'");
  check_refused(with_hypotheses("{p: 0.4}, {name: x}"), "hypotheses[1] has no 'p'");
  check_refused(with_hypotheses("{name: a, p: 0.4}, {name: a, p: 0.6}"), "both called 'a'");
  check_refused(with_hypotheses("{p: 0.4, prior: 0.5}, {p: 0.6, prior: 0.7}"), "sum to 1.2");
  check_refused(with_hypotheses("{p: 0.4, error: 0.1}, {p: 0.6}"), "every hypothesis");
  check_refused(with_hypotheses("{p: 0.4, error: 0.1, penalty: 2}, {p: 0.6}"), "keep one");
  check_refused(with_hypotheses("{trials: 3}, {trials: 4}", "{family: binomial, p: 0.5}"),
                "one observation");
  check_refused(base + "goal: cross", "needs a boundary");
  check_refused(base + "policies: [optimum]", "did you mean 'optimal'?");
  check_refused(base + "policies: [{name: fixed, size: 3}]", "an option of 'constant'");
  check_refused(base + "policies: [{name: optimal, max_stages: 2.5}]", "a whole number");
  check_refused(base + "policies: [{name: optimal, min_stage_size: 9, max_stage_size: 8}]",
                "s.yaml:4:");
  check_refused(base + "policies: [fixed, fixed]", "both called 'fixed'");
  check_refused(base + "sweep: {costs.stag: [1]}", "did you mean 'stage'?");
  check_refused(base + "sweep: {hypotheses.2.p: [0.5]}", "names none of the 2 items");
  check_refused(base + "sweep: {hypotheses.1.p: [0.5, 0.4]}", "with hypotheses.1.p = 0.4");
  // The bad value is found before the combination p = 0.3 on both sides, which comes earlier.
  check_refused(base + "sweep: {hypotheses.0.p: [0.4, 0.3, 7], hypotheses.1.p: [0.6, 0.3]}",
                "p is 7");
}

TEST_CASE("what yaml-cpp would let pass, or hang on, is refused") {
  check_refused(base + "model: normal", "s.yaml:4:1: duplicate key 'model', first given on line 1");
  check_refused(base + "Model: normal", "duplicate key 'Model'");
  check_refused(with_hypotheses("{p: 0.4}, {p: .nan}"), "a finite number");
  check_refused(with_hypotheses("{p: 0.4}, {p: 0.6, penalty: .inf}"), "a finite number");
  check_refused(base + "goal: \"decide\npolicies: [fixed]\n",
                "s.yaml:4:7: the quote that opens here");
  check_refused(base + "policies: [fixed\n", "s.yaml:4:11: this is not valid YAML");
  check_refused(base + "---\n" + base, "a second document");
  check_refused(",", "',' has no meaning");
  check_refused("&a [*a]", "inside the value it refers to");
  check_refused(base + "goal: *nowhere", "define it first");
  check_refused(base + "goal: !load decide", "the tag '!load'");
  check_refused(pair + "costs:\n\tobservation: 1\n\tstage: 5\n",
                "s.yaml:4:1: this line is indented with a tab");
  check_refused(base + "goal: \x01", "control character");
}

TEST_CASE("past a limit a study is refused") {
  check_refused(repeated("[", 100'000), "nested over 32");
  std::string bomb = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 30; ++i) bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}]\n", i, i - 1);
  check_refused(bomb, "with its aliases written out");
  const std::string values = "[" + repeated("1, ", 200) + "1]";
  check_refused(base + fmt::format("sweep: {{costs.stage: {0}, costs.observation: {0}}}", values),
                "40401 cases");
  check_refused(base + "policies: [" + repeated("fixed, ", 100) + "fixed]", "the limit is 100");
  check_refused(with_hypotheses("{p: 0.4}, {p: 0.4000000001}"), "move them apart");
  check_refused(with_hypotheses("{location: 1e30}, {location: 2e30}", "{family: cauchy, scale: 1}"),
                "too extreme to compute with");
}

}  // namespace
}  // namespace multistage::testing
