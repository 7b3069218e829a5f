#include <multistage/workflow/detail/policies/kind.hpp>

namespace multistage::workflow {

PolicyKind fixed_policy() {
  return {.name = "fixed",
          .help = "the best single stage",
          .is_default = true,
          .takes_nuisance = true,
          .stopping = PolicyKind::Stopping::after_one_stage,
          .read = [](const Fields& fields, const Problem& problem) {
            PolicySpecification specification =
                with_nuisance(specify(FixedOptions{}, fields, problem), FixedOptions{}, problem);
            specification.role = PolicySpecification::Role::best_single_stage;
            return specification;
          }};
}

}  // namespace multistage::workflow
