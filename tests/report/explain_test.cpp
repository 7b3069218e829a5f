#include <cmath>

#include <fmt/format.h>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/risk.hpp>

#include "studies.hpp"

namespace multistage::testing {
namespace {

nlohmann::json explained(const std::string& study, const std::string& options = "") {
  return json_of("explain " + options, study)["cases"][0];
}

const std::string costs = "\ncosts: {stage: 0.001, ratio: 10}";

TEST_CASE("Case I: the problem of Table 1") {
  const auto json = explained(table_1_study);
  const auto& pair = json["pairs"][0];
  CHECK(pair["true"] == "bad");
  CHECK(pair["against"] == "good");
  CHECK(is_near(pair["information"], 0.0810930));
  CHECK(is_near(pair["distance"], 25.1716, 5e-6));
  CHECK(is_near(pair["lattice"]["span"], 2 * std::log(1.5)));
  CHECK(pair["lattice"]["arithmetic"] == true);
  CHECK(pair["conditions"].dump() == R"(["lattice","mgf"])");
  CHECK(pair["stages"] == 5);
  CHECK(pair["band"] == 2);
  CHECK(json["paper_case"] == "I");
  CHECK(json["theorem"] == "4.1");
  CHECK(is_near(json["approximate_risk"], (10 / 0.0810930 / 5 + 5) * table_1_stage_cost));
  CHECK(contains(output_of("explain -", table_1_study), "Case I "));
}

TEST_CASE("Case II adds the exploratory stage of the less informative side") {
  const auto json = explained("model: exponential\nhypotheses: [{rate: 1}, {rate: 1.5}]" + costs);
  CHECK(json["paper_case"] == "II");
  CHECK(json["pairs"][0]["lattice"].is_null());
  CHECK(json["pairs"][0]["conditions"].dump() == R"(["strongly-nonlattice","mgf"])");
  CHECK(json["pairs"][0]["follows_exploration"] == false);
  CHECK(json["pairs"][1]["follows_exploration"] == true);
  double risk = 0.5 * 0.001;
  for (const auto& pair : json["pairs"]) {
    risk += 0.5 * (1e-4 * std::log(1000) / pair["information"].get<double>() +
                   1e-3 * asymptotic::stage_factor(pair["stages"], pair["z"]));
  }
  CHECK(is_near(json["asymptotic_risk"]["on_boundary"], risk));
}

TEST_CASE("the unsolved case is named as such") {
  // Found by root-finding: the two information numbers agree to 12 digits.
  const std::string study =
      "model: categorical\nhypotheses: [{probabilities: [0.2, 0.3, 0.5]}, "
      "{probabilities: [0.4, 0.13869242989480277, 0.4613075701051972]}]" +
      costs;
  CHECK(explained(study)["paper_case"] == "unsolved");
  CHECK(explained(study)["asymptotic_risk"].is_null());
  CHECK(contains(output_of("explain -", study), "unsolved"));
}

TEST_CASE("the other goals, more hypotheses, and free stages") {
  const auto crossing = explained(
      "model: bernoulli\nhypotheses: [{p: 0.3}]\ngoal: {name: cross, boundary: 40}\ncosts: "
      "{observation: 1, stage: 5}");
  CHECK(crossing["theorem"] == "2.1");
  CHECK(is_near(crossing["asymptotic_risk"]["inside_band"],
                40 / 0.3 + 5 * crossing["pairs"][0]["stages"].get<int>()));
  CHECK(explained(table_1_study + "goal: power-one")["theorem"] == "3.1");
  const auto several =
      explained("model: poisson\nhypotheses: [{rate: 1}, {rate: 2}, {rate: 4}]" + costs);
  CHECK(several["pairs"].size() == 6);
  CHECK(several["theorem"].is_null());
  const auto free =
      explained("model: bernoulli\nhypotheses: [{p: 0.2, error: 0.05}, {p: 0.4, error: 0.2}]");
  CHECK(free["pairs"][0]["stages"].is_null());
  CHECK(contains(free["notes"][0], "free"));
}

TEST_CASE("the studies of the paper's limits follow the paths that they claim") {
  const auto cases_of = [](const std::string& name) {
    return json_of("explain", read_file(source_folder() / "configs" / name))["cases"];
  };
  const auto band = cases_of("bartroff-band.yaml");
  const auto boundary = cases_of("bartroff-boundary.yaml");
  std::size_t index = 0;
  for (const double threshold : {10, 20, 50, 100, 200, 500}) {
    const auto& pair = band.at(index)["pairs"][0];
    const auto critical = [&](int m) {
      return asymptotic::critical_cost(m, pair["drift"], pair["distance"]);
    };
    CHECK(is_near(pair["threshold"], threshold));
    CHECK(is_near(band[index]["case"]["costs.ratio"], std::sqrt(critical(1) * critical(2)), 5e-4));
    const auto& on_boundary = boundary.at(index++)["pairs"][0];
    CHECK(is_near(on_boundary["threshold"], threshold));
    CHECK(on_boundary["stages"] == 1);
    CHECK(std::abs(on_boundary["z"].get<double>()) < 1e-3);
  }
}

TEST_CASE("the advised costs give the wished number of stages") {
  const std::string hypotheses = "model: bernoulli\nhypotheses: [{p: 0.4}, {p: 0.6}]";
  const auto advice = explained(hypotheses + costs, "--error 1%")["advice"];
  REQUIRE(advice.size() == 5);
  CHECK(advice[2]["costs"].is_null());  // As d/c falls, m* goes from 2 straight to 4.
  for (const auto& choice : advice) {
    if (choice["stages"] == 3) continue;
    CHECK(choice["costs"]["stage"] == 0.01);
    const std::string advised = fmt::format("{}\ncosts: {}", hypotheses, choice["costs"].dump());
    CHECK(explained(advised)["pairs"][0]["stages"] == choice["stages"]);
  }
  CHECK(is_near(
      explained(hypotheses + costs, "--observations 90 --stages 3")["advice"][0]["observations"],
      90));
  CHECK(Scratch().run("explain - --error 2", table_1_study).status == 2);
}

}  // namespace
}  // namespace multistage::testing
