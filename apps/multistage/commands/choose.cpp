#include "commands/choose.hpp"

namespace multistage::app {

Option policy_option() {
  return {.name = "--policy",
          .help = "The study's policy to use (default: the first)",
          .placeholder = "LABEL"};
}

Option case_option() {
  return {.name = "--case",
          .help = "The case of the study's sweep to use, counted from 1",
          .placeholder = "N"};
}

PlanChoice plan_choice(const Invocation& invocation, std::size_t cases) {
  return {.policy = invocation.text("--policy"),
          .case_number = invocation.whole("--case", 1, cases)};
}

}  // namespace multistage::app
