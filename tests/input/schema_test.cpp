#include <regex>
#include <set>

#include <nlohmann/json.hpp>
#include <valijson/adapters/nlohmann_json_adapter.hpp>
#include <valijson/schema_parser.hpp>
#include <valijson/validator.hpp>

#include <multistage/workflow/detail/values/yaml.hpp>
#include <multistage/workflow/study.hpp>

#include "input/studies.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;
using nlohmann::json;
using valijson::adapters::NlohmannJsonAdapter;

/// As an editor sees it.
json as_json(const Node& node) {
  if (node.kind == Node::Kind::null) return nullptr;
  if (node.kind == Node::Kind::scalar) {
    const json value = json::accept(node.text) ? json::parse(node.text) : json(node.text);
    // JSON Schema takes 1e6 for an integer; valijson goes by the stored type.
    const bool is_whole = value.is_number_float() && value == value.get<Count>();
    return is_whole ? json(value.get<Count>()) : value;
  }
  json all = node.kind == Node::Kind::list ? json::array() : json::object();
  for (const Node& child : node.children) {
    (all.is_array() ? all[all.size()] : all[child.key]) = as_json(child);
  }
  return all;
}

bool schema_allows(const std::string& study) {
  static const json document = json::parse(study_schema(registry()));
  valijson::Schema schema;
  valijson::SchemaParser().populateSchema(NlohmannJsonAdapter(document), schema);
  const json value = as_json(parse_yaml(study, "s.yaml"));
  return valijson::Validator().validate(schema, NlohmannJsonAdapter(value), nullptr);
}

bool reader_allows(const std::string& study) {
  return refusal_of([&] { study_of(study); }) == "accepted";
}

TEST_CASE("the schema in the manual is the program's") {
  const bool current =
      read_file(source_folder() / "docs/study.schema.json") == study_schema(registry());
  CHECK_MESSAGE(current, "run: build/bin/multistage schema > docs/study.schema.json");
}

TEST_CASE("the schema allows every shipped study") {
  int studies = 0;
  for (const auto& file : std::filesystem::directory_iterator(source_folder() / "configs")) {
    if (file.path().extension() != ".yaml") continue;
    CHECK_MESSAGE(schema_allows(read_file(file)), file.path().string());
    ++studies;
  }
  CHECK(studies > 0);
  for (const Plugin& plugin : registry().plugins()) {
    CHECK_MESSAGE(schema_allows(starter_study(plugin.name, "", plugin.model->schema())),
                  plugin.name);
  }
}

TEST_CASE("the schema and the reader agree") {
  const auto check = [](const std::string& study, bool valid) {
    INFO(study);
    CHECK(reader_allows(study) == valid);
    CHECK(schema_allows(study) == valid);
  };
  for (const char* more :
       {"policies: fixed", "policies: {name: optimal, max_total: 1_000, tolerance: 1%}",
        "policies: [{name: optimal, minimize_at: [{p: 1/2, weight: 2}], label: 3}]",
        "policies: [{name: bartroff, sampler: plus, z: -1, restart: true}]",
        "policies: [{name: constant, size: best}]", "evaluate_at: {p: 0.5}", "evaluate_at: []",
        "curve: true", "curve: {parameter: p, points: 9}",
        "simulation: {replications: 1e6, seed: 0}", "goal: power-one",
        "sweep: {costs.stage: [1, 2]}", "sweep: [{costs.stage: 1}, {costs.stage: 2}]"}) {
    check(base + more, true);
  }
  for (const char* more :
       {"polices: [fixed]", "policies: [best]", "policies: []",
        "policies: [{name: fixed, size: 2}]", "policies: [{name: optimal, max_stages: 0}]",
        "policies: [{name: optimal, max_stages: 1.5}]",
        "policies: [{name: optimal, tolerance: 0.5}]", "policies: [{name: constant, size: big}]",
        "policies: [{name: optimal, minimize_at: [{mean: 0}]}]", "evaluate_at: [{p: 1}]",
        "evaluate_at: {rate: 2}", "curve: {points: 1}", "simulation: {replications: 1}",
        "goal: win", "sweep: {costs.stage: [cheap]}"}) {
    check(base + more, false);
  }
  check(pair + "costs: {observation: 0, stage: 1}", false);
  check("model: {family: normal, sd: 1}\nhypotheses: [{mean: 0, error: 5%}, {mean: 1, error: 0.1}]",
        true);
  check("model: {family: normal, sd: 0}\nhypotheses: [{mean: 0, error: 5%}, {mean: 1, error: 0.1}]",
        false);
  check("model: {family: normal, sd: 1}\nhypotheses: [{mean: 0, error: 5}, {mean: 1, error: 0.1}]",
        false);
  check("model: weibull\nhypotheses: [{}, {}]", false);
}

TEST_CASE("the schema has the keys that the reader offers, and the manual names them") {
  const json schema = json::parse(study_schema(registry()));
  const std::string manual = read_file(source_folder() / "docs/study-file.md");
  const auto check = [&](const std::string& study, const std::string& pointer) {
    const std::string message = refusal_of([&] { study_of(study); });
    const std::string list = message.substr(message.find("; use "));
    const std::regex quoted("'([^']+)'");
    const std::set<std::string> offered(
        std::sregex_token_iterator(list.begin(), list.end(), quoted, 1), {});
    std::set<std::string> known;
    for (const auto& entry : schema.at(json::json_pointer(pointer + "/properties")).items()) {
      known.insert(entry.key());
      CHECK_MESSAGE(manual.find("`" + entry.key() + "`") != std::string::npos, entry.key());
    }
    CHECK_MESSAGE(known == offered, message);
  };
  check(base + "qqqq: 1", "");
  check(pair + "costs: {qqqq: 1}", "/properties/costs");
  for (const std::string key : {"goal", "curve", "simulation"}) {
    check(base + key + (key == "goal" ? ": {name: decide, qqqq: 1}" : ": {qqqq: 1}"),
          "/properties/" + key + "/anyOf/1");
  }
  check("model: bernoulli\nhypotheses: [{qqqq: 1}]", "/allOf/0/then/properties/hypotheses/items");
  check(base + "policies: {name: optimal, qqqq: 1}", "/definitions/policy/anyOf/1");
  check(base + "policies: {name: bartroff, qqqq: 1}", "/definitions/policy/anyOf/3");
}

}  // namespace
}  // namespace multistage::testing
