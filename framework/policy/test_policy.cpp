#include <vector>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

void check_action(const Action& action, std::size_t hypotheses) {
  const bool fits = action.size >= 0 && action.size <= largest_stage;
  if (fits && (action.size > 0 || action.decision < hypotheses)) return;
  throw InputError(
      fmt::format("the policy answered with size {} and decision {}, but must take "
                  "1 to {} observations or accept one of the hypotheses",
                  action.size, action.decision, largest_stage));
}

Action first_action(const TestPolicy& policy, std::size_t hypotheses) {
  const std::vector<double> level(hypotheses);
  const Action action = policy.decide({.log_likelihoods = level});
  if (action.stops()) {
    throw InputError("the policy takes no first stage, but every test must take one");
  }
  check_action(action, hypotheses);
  return action;
}

Count first_stage(const TestPolicy& policy, std::size_t hypotheses) {
  return first_action(policy, hypotheses).size;
}

}  // namespace multistage
