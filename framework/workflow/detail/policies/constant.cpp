#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {
namespace {

/// With no size, of the best one.
PolicySpecification equal_stages(std::optional<Count> size, const Fields& fields,
                                 const Problem& problem) {
  PolicySpecification specification = specify(ConstantOptions{size}, fields, problem);
  if (!size) specification.role = PolicySpecification::Role::best_constant_stage;
  if (size == 1) specification.role = PolicySpecification::Role::fully_sequential;
  specification.is_sized_by_evidence = !size;
  return specification;
}

PolicySpecification read_constant(const Fields& fields, const Problem& problem) {
  const auto size = fields.find_given("size");
  if (!size || size->is_word("best")) return equal_stages(std::nullopt, fields, problem);
  if (!parse_number(size->node().text)) size->must_be("a whole number or 'best'");
  return equal_stages(read_count(fields, "size"), fields, problem);
}

}  // namespace

PolicyKind constant_policy() {
  using namespace schema_parts;
  return {.name = "constant",
          .help = "equal stages of the best size; or {name: constant, size: 20}",
          .is_default = true,
          .stopping = PolicyKind::Stopping::thresholds,
          .options = {{"size", "The size of every stage (default: best)",
                       any_of({whole(1), words({"best"})})}},
          .read = read_constant};
}

PolicyKind sprt_policy() {
  return {.name = "sprt",
          .help = "one observation at a time",
          .stopping = PolicyKind::Stopping::thresholds,
          .read = [](const Fields& fields, const Problem& problem) {
            return equal_stages(1, fields, problem);
          }};
}

}  // namespace multistage::workflow
