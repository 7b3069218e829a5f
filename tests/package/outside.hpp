#pragma once

#include <sstream>
#include <string>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"

namespace multistage::testing {

/// A folder outside the checkout, in which every command must succeed.
class Outside : public Scratch {
 public:
  std::string operator()(const std::string& command) const {
    const Outcome outcome = shell("set -e -o pipefail; " + command);
    REQUIRE_MESSAGE(outcome.status == 0, command, "\n", outcome.out, outcome.err);
    return outcome.out;
  }

  /// The program under `prefix` must use its own plugins, and reach the optimum of Table 1.
  void check_table_1(const std::string& prefix, const std::string& configs) const {
    const std::string program = prefix + "/bin/multistage ";
    const auto listed = nlohmann::json::parse((*this)(program + "plugins list --json"));
    CHECK(listed["plugins"][0]["path"].get<std::string>().starts_with(
        canonical(path() / prefix).string()));
    const auto study = nlohmann::json::parse(
        (*this)(program + "study --json " + configs + "/bartroff-table1.yaml"));
    CHECK(study["results"][0]["first_stage"] == 71);
    CHECK(study["results"][0]["risk"].get<double>() * std::exp(10) ==
          doctest::Approx(28.755438).epsilon(1e-6));
  }

  void check_doubling_example(const std::string& program) const {
    std::istringstream lines((*this)(program));
    std::string word;
    double evaluated = 0;
    double simulated = 0;
    double standard_error = 0;
    double optimal = 0;
    lines >> word >> evaluated >> word >> word >> word >> simulated >> word >> standard_error >>
        word >> optimal;
    CHECK(optimal == doctest::Approx(76.173714).epsilon(1e-5));
    CHECK(evaluated > optimal);
    CHECK(std::abs(simulated - evaluated) < 4.5 * standard_error);
  }
};

}  // namespace multistage::testing
