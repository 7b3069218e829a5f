#include <multistage/workflow/detail/policies/kind.hpp>

namespace multistage::workflow {

/// Declares and calls a function that one of this folder's files defines.
#define POLICY(describe)          \
  [] {                            \
    extern PolicyKind describe(); \
    return (describe)();          \
  }()

const std::vector<PolicyKind>& policy_kinds() {
  // clang-format off
  static const std::vector<PolicyKind> kinds{
      POLICY(optimal_policy),
      POLICY(closed_form_policy),
      POLICY(bartroff_policy),
      POLICY(constant_policy),
      POLICY(sprt_policy),
      POLICY(fixed_policy),
      POLICY(group_sequential_policy),
      POLICY(simon_policy),
      POLICY(given_policy),
  };
  // clang-format on
  return kinds;
}

}  // namespace multistage::workflow
