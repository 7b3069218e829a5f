#include <multistage/design/fixed_looks.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {
namespace {

Boundary read_boundary(const Value& value) {
  const std::string name =
      value.word_or("name", "{name: power-spending, rho: 2}").one_of(boundary_names(), "bound");
  Boundary boundary{static_cast<Boundary::Kind>(std::ranges::find(boundary_names(), name) -
                                                boundary_names().begin())};
  const bool has_gamma = boundary.kind == Boundary::Kind::hwang_shih_decani;
  if (!has_gamma && boundary.kind != Boundary::Kind::power_spending) {
    const Fields checked(value, {"name"});
    return boundary;
  }
  const char* const key = has_gamma ? "gamma" : "rho";
  const auto parameter = Fields(value, {"name", key}).find(key);
  if (!parameter)
    value.must_be(has_gamma ? "{name: hwang-shih-decani, gamma: -4}, or with another gamma"
                            : "{name: power-spending, rho: 2}, or with another rho");
  boundary.parameter = parameter->number();
  return boundary;
}

PolicySpecification read_group_sequential(const Fields& fields, const Problem& problem) {
  GroupSequentialOptions options{.binding = read_binding(fields),
                                 .max_total = read_count(fields, "max_total"),
                                 .multiple_of = read_count(fields, "multiple_of").value_or(1)};
  if (const auto looks = fields.find_given("looks");
      looks && looks->node().kind == Node::Kind::list) {
    for (const Value& share : looks->items(max_looks)) options.shares.push_back(share.number());
  } else if (looks) {
    options.looks = looks->whole(1, max_looks);
  }
  if (const auto efficacy = fields.find_given("efficacy"))
    options.efficacy = read_boundary(*efficacy);
  if (const auto futility = fields.find_given("futility"))
    options.futility = read_boundary(*futility);
  read_minimize_at(fields, problem, options.minimize_at, options.minimize_at_worst);

  PolicySpecification specification =
      with_nuisance(specify(options, design_group_sequential, fields, problem), options, problem);
  specification.limits = {.max_stages = options.look_count(),
                          .multiple_of = options.multiple_of,
                          .max_total = options.max_total};
  if (options.efficacy.is_spending())
    specification.spending = {options.efficacy, options.futility_bounds()};
  specification.minimize_at = options.minimize_at;
  specification.minimizes_worst = options.minimize_at_worst;
  return specification;
}

}  // namespace

PolicyKind group_sequential_policy() {
  using namespace schema_parts;
  const auto function = [](const char* name, const char* parameter) {
    return map_of({{"name", words({name})}, {parameter, number()}}, {"name", parameter});
  };
  const Json bounds =
      any_of({words(boundary_names()), map_of(entry("name", words(boundary_names())), {"name"}),
              function("hwang-shih-decani", "gamma"), function("power-spending", "rho")});
  return {
      .name = "group-sequential",
      .help = "looks that are fixed in advance",
      .example = "{name: group-sequential, looks: 3}",
      .takes_nuisance = true,
      .options = {{"looks", "Their number (default: 3), or the share of the greatest size at each",
                   any_of({whole(1, max_looks), list_of(positive(), 1, max_looks)})},
                  {"efficacy", "The bounds for rejecting the null (default: optimal)", bounds},
                  {"futility",
                   "The bounds for accepting it early (default: optimal if efficacy is, else none)",
                   bounds},
                  binding_option(),
                  minimize_at_option(),
                  {"max_total", "The most observations in all", whole(1)},
                  {"multiple_of", "Every stage's size is a multiple of this", whole(1)}},
      .read = read_group_sequential};
}

}  // namespace multistage::workflow
