// A quick part of `./dev bench survey`: its studies with larger effects, and so fewer observations.

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "random_studies.hpp"
#include "support/program.hpp"

namespace multistage::testing {
namespace {

using bench::RandomStudy;
using nlohmann::json;

json result_of(const Scratch& scratch, const std::string& study) {
  const Outcome outcome = scratch.run("study - --json", study);
  REQUIRE_MESSAGE(outcome.status == 0, study, outcome.err);
  return json::parse(outcome.out)["results"][0];
}

/// The study with each limit in turn removed, and with one more stage.
std::vector<RandomStudy> looser_than(const RandomStudy& study) {
  std::vector<RandomStudy> looser;
  for (const auto& limit : study.limits) looser.emplace_back(study).limits.erase(limit.first);
  if (study.limits.contains("max_stages")) ++looser.emplace_back(study).limits["max_stages"];
  return looser;
}

TEST_CASE(
    "on random studies the optimal test is close to its bound, and never worse than it need be") {
  const Scratch scratch;
  bench::RandomStudies studies(11, 0.3);
  for (int round = 0; round < 32; ++round) {
    const RandomStudy plain = studies.hypotheses();
    const long single_stage = result_of(scratch, plain.text("fixed"))["first_stage"];
    RandomStudy study = studies.complete(plain, single_stage);
    INFO(study.text());
    const json found = result_of(scratch, study.text());
    const double risk = found["risk"];
    const double gap =
        1 - found["lower_bound"].get<double>() / (risk + found["error_bound"].get<double>());
    CHECK(gap >= 0);
    CHECK((gap <= 0.05 || single_stage < 30));
    CHECK(found["warnings"].empty() == (gap <= 0.02));
    CHECK(found["lower_bound_proven"] == (found["lower_bound"] == found["proven_lower_bound"]));
    for (std::size_t i = 0; study.penalties.empty() && i < study.errors.size(); ++i)
      CHECK(found["hypotheses"][i]["error"] <= study.errors[i]);

    for (const RandomStudy& looser : looser_than(study)) {
      INFO(looser.text());
      const json other = result_of(scratch, looser.text());
      CHECK(other["risk"] <= 1.001 * risk);
      CHECK(other["proven_lower_bound"] <= risk);
    }

    study.limits.clear();
    study.minimize_at.clear();
    const json free = result_of(scratch, study.text());
    const bool has_rule = study.penalties.empty() || study.stage_cost > 0;
    for (const std::string rival : {"fixed", "constant", "sprt"}) {
      if (rival != "fixed" && (!has_rule || study.parameters.size() > 2)) continue;
      const json other = result_of(scratch, study.text(rival));
      const double error = other["error_bound"].is_null() ? 3 * other["risk_se"].get<double>()
                                                          : other["error_bound"].get<double>();
      CHECK_MESSAGE(
          free["risk"] <= other["risk"].get<double>() + error + free["error_bound"].get<double>(),
          rival);
    }
  }
}

}  // namespace
}  // namespace multistage::testing
