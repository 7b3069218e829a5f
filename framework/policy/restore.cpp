#include <multistage/policy/bartroff.hpp>
#include <multistage/policy/closed_form.hpp>
#include <multistage/policy/constant_stages.hpp>
#include <multistage/policy/detail/adjusted_policy.hpp>
#include <multistage/policy/fixed_looks.hpp>
#include <multistage/policy/restore.hpp>
#include <multistage/policy/single_stage.hpp>
#include <multistage/policy/table_policy.hpp>

namespace multistage {

std::shared_ptr<const TestPolicy> restore_policy(const PolicyRecord& record,
                                                 const Problem& problem) {
  if (record.kind == "bartroff") return restore_bartroff(record, problem);
  if (record.kind == "closed-form") return restore_closed_form(record, problem);
  if (record.kind == "constant-stages") return std::make_shared<ConstantStages>(record, problem);
  if (record.kind == "fixed-looks") return std::make_shared<FixedLooks>(record, problem);
  if (record.kind == "single-stage") return std::make_shared<SingleStage>(record, problem);
  const bool adjusted = record.kind.starts_with(AdjustedPolicy::kind_prefix);
  const std::string base = record.kind.substr(adjusted ? AdjustedPolicy::kind_prefix.size() : 0);
  record.require(base == "table" || base == "row-table", "kind", "one that this release knows");
  record.require(Statistic(problem).exists(), "kind", "one that suits these hypotheses");
  if (adjusted) return std::make_shared<AdjustedPolicy>(record, problem);
  return std::make_shared<TablePolicy>(record, problem);
}

}  // namespace multistage
