#include <cmath>

#include <multistage/design/fixed_looks.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {
namespace {

/// In the order of GivenOptions::Scale.
const std::vector<std::string> scale_names{"sum", "mean", "z", "log_ratio"};

PolicySpecification read_given(const Fields& fields, const Problem& problem) {
  GivenOptions options;
  const Value stages =
      fields.require("stages", "[{size: 8, lower: 0, upper: 2}, {size: 8, lower: 1, upper: 2}]");
  for (const Value& item : stages.items(max_given_stages)) {
    if (!item.is_map()) item.must_be("a map, such as {size: 8, lower: 0, upper: 2}");
    const Fields stage(item, {"size", "lower", "upper"});
    const auto bound = [&](const char* key) {
      const auto value = stage.find_given(key);
      if (value && std::abs(value->number()) > 1e100) value->must_be("at most 1e100 in size");
      return value ? std::optional(value->number()) : std::nullopt;
    };
    options.stages.push_back(
        {static_cast<Count>(stage.require("size", "8").whole(1, largest_stage)), bound("lower"),
         bound("upper")});
  }
  if (const auto scale = fields.find_given("scale")) {
    options.scale = static_cast<GivenOptions::Scale>(
        std::ranges::find(scale_names, scale->one_of(scale_names, "scale")) - scale_names.begin());
  }
  PolicySpecification specification =
      with_nuisance(specify(options, design_given, fields, problem), options, problem);
  specification.limits.max_stages = options.stages.size();
  return specification;
}

}  // namespace

PolicyKind given_policy() {
  using namespace schema_parts;
  const Json bound = any_of({number(), typed("null")});
  const Json stage = map_of({{"size", whole(1)}, {"lower", bound}, {"upper", bound}}, {"size"});
  return {.name = "given",
          .help = "your own plan",
          .example = "{name: given, stages: [{size: 20, lower: 1, upper: 2}]}",
          .is_designed = false,
          .takes_nuisance = true,
          .options =
              {{"stages",
                "Each one's size; it stops if the sum so far is at most lower, or at least upper",
                one_or_more(stage, max_given_stages)},
               {"scale", "What lower and upper are bounds on (default: sum)", words(scale_names)}},
          .read = read_given};
}

}  // namespace multistage::workflow
