#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {
namespace {

PolicySpecification read_optimal(const Fields& fields, const Problem& problem) {
  OptimalOptions options;
  options.limits = {.max_stages = read_count(fields, "max_stages"),
                    .min_stage_size = read_count(fields, "min_stage_size").value_or(1),
                    .max_stage_size = read_count(fields, "max_stage_size"),
                    .multiple_of = read_count(fields, "multiple_of").value_or(1),
                    .max_total = read_count(fields, "max_total"),
                    .first_stage = read_count(fields, "first_stage")};
  read_minimize_at(fields, problem, options.minimize_at, options.minimize_at_worst);
  options.binding = read_binding(fields);
  if (const auto tolerance = fields.find_given("tolerance"))
    options.tolerance = tolerance->number();

  PolicySpecification specification =
      with_nuisance(specify(options, fields, problem), options, problem);
  specification.role = PolicySpecification::Role::optimum;
  specification.limits = options.limits;
  specification.minimize_at = options.minimize_at;
  specification.minimizes_worst = options.minimize_at_worst;
  return specification;
}

}  // namespace

PolicyKind optimal_policy() {
  using namespace schema_parts;
  return {
      .name = "optimal",
      .help = "the least risk; or with limits, as {name: optimal, max_stages: 3}",
      .is_default = true,
      .takes_nuisance = true,
      .stopping = PolicyKind::Stopping::least_risk,
      .options = {{"max_stages", "The most stages", whole(1)},
                  {"min_stage_size", "The fewest observations in a stage", whole(1)},
                  {"max_stage_size", "The most observations in a stage", whole(1)},
                  {"multiple_of", "Every stage's size is a multiple of this", whole(1)},
                  {"max_total", "The most observations in all", whole(1)},
                  {"first_stage", "The size of the first stage", whole(1)},
                  minimize_at_option(),
                  binding_option(),
                  {"tolerance", "The relative gap to aim for between the risk and its lower bound",
                   number({{"minimum", min_tolerance}, {"maximum", max_tolerance}})}},
      .read = read_optimal};
}

}  // namespace multistage::workflow
