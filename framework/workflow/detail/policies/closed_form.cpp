#include <multistage/workflow/detail/policies/kind.hpp>

namespace multistage::workflow {

PolicyKind closed_form_policy() {
  return {.name = "closed-form",
          .help = "each stage sized by one formula",
          .is_default = true,
          .stopping = PolicyKind::Stopping::thresholds,
          .read = [](const Fields& fields, const Problem& problem) {
            PolicySpecification specification = specify(ClosedFormOptions{}, fields, problem);
            specification.is_sized_by_evidence = true;
            return specification;
          }};
}

}  // namespace multistage::workflow
