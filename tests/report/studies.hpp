#pragma once

#include <string>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"

namespace multistage::testing {

/// The problem of the paper's Table 1 at d/c = 5; a test adds the keys that it needs.
inline const std::string table_1_study = R"(
model: bernoulli
hypotheses: [{name: bad, p: 0.4}, {name: good, p: 0.6}]
costs: {stage: 4.5399929762484854e-5, ratio: 5}
)";
inline constexpr double table_1_stage_cost = 4.5399929762484854e-5;

/// The standard output of a command that must succeed, with `study` on its standard input.
inline std::string output_of(const std::string& arguments, const std::string& study) {
  const Outcome outcome = Scratch().run(arguments, study);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

inline nlohmann::json json_of(const std::string& command, const std::string& study) {
  return nlohmann::json::parse(output_of(command + " - --json", study));
}

inline bool is_near(const nlohmann::json& value, double expected, double relative = 1e-6) {
  return value.get<double>() == doctest::Approx(expected).epsilon(relative).scale(0);
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace multistage::testing
