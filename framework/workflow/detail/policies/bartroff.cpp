#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {
namespace {

PolicySpecification read_bartroff(const Fields& fields, const Problem& problem) {
  BartroffOptions options{.stages = read_count(fields, "stages")};
  const auto sampler = fields.find_given("sampler");
  if (sampler && sampler->one_of({"o", "plus"}, "sampler") == "plus") {
    options.sampler = BartroffOptions::Sampler::plus;
  }
  if (const auto z = fields.find_given("z")) options.z = z->number();
  if (const auto restart = fields.find_given("restart")) options.restart = restart->boolean();
  return specify(options, fields, problem);
}

}  // namespace

PolicyKind bartroff_policy() {
  using namespace schema_parts;
  return {.name = "bartroff",
          .help = "the test of Bartroff (2007)",
          .stopping = PolicyKind::Stopping::thresholds,
          .options = {{"sampler", "The paper's sampler (default: o)", words({"o", "plus"})},
                      {"stages", "The number of planned stages, m (default: m*)", whole(1)},
                      {"z", "The quantile of the last planned stage", number()},
                      {"restart", "The less informative side starts its stages afresh",
                       typed("boolean")}},
          .read = read_bartroff};
}

}  // namespace multistage::workflow
