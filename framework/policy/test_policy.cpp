#include <vector>

#include <multistage/core/error.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

Count first_stage(const TestPolicy& policy, std::size_t hypotheses) {
  const std::vector<double> level(hypotheses);
  const Count size = policy.decide({.log_likelihoods = level}).size;
  if (size < 1) throw InputError("the policy takes no first stage, but every test must take one");
  return size;
}

}  // namespace multistage
