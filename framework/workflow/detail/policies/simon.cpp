#include <multistage/design/fixed_looks.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {

PolicyKind simon_policy() {
  using namespace schema_parts;
  return {.name = "simon",
          .help = "Simon's two stages, for bernoulli data with error targets",
          .example = "{name: simon, criterion: minimax}",
          .options =
              {{"criterion",
                "The least expected size under the null (the default), or the least greatest size",
                words({"optimal", "minimax"})},
               {"max_total", "The most observations in all", whole(1)}},
          .read = [](const Fields& fields, const Problem& problem) {
            const auto criterion = fields.find_given("criterion");
            const SimonOptions options{
                criterion && criterion->one_of({"optimal", "minimax"}, "criterion") == "minimax",
                read_count(fields, "max_total")};
            PolicySpecification specification = specify(options, design_simon, fields, problem);
            specification.limits = {.max_stages = 2, .max_total = options.max_total};
            specification.is_judged_under_null = true;
            return specification;
          }};
}

}  // namespace multistage::workflow
