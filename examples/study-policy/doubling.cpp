// A new policy for study files: each stage doubles the observations so far. To add it, copy this
// file to framework/workflow/detail/policies, and put POLICY(doubling_policy) into list.cpp there.

#include <algorithm>

#include <multistage/design/detail/threshold_policies.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {
namespace {

class Doubling final : public TestPolicy {
 public:
  Doubling(Count start, StoppingRule rule) : start_(start), rule_(std::move(rule)) {}

  Action decide(const State& state) const override {
    if (const auto accepted = rule_.verdict(state)) return Action::accept(*accepted);
    return Action::take(std::clamp(state.observations, start_, largest_stage));
  }

  std::optional<PolicyRecord> record() const override {
    PolicyRecord stored{"doubling", {{"start", {static_cast<double>(start_)}}}};
    rule_.store(stored);
    return stored;
  }

 private:
  Count start_;
  StoppingRule rule_;
};

PolicySpecification read_doubling(const Fields& fields, const Problem& problem) {
  const Count start = read_count(fields, "start").value_or(10);
  const auto build = [start](const StoppingRule& rule) {
    return std::make_shared<Doubling>(start, rule);
  };
  return {.design =
              [build](const Problem& posed, const Questions& questions) {
                return design_with_thresholds(posed, build, questions);
              },
          .objection = objection_to_thresholds(problem)};
}

std::shared_ptr<const TestPolicy> restore_doubling(const PolicyRecord& record,
                                                   const Problem& problem) {
  return std::make_shared<Doubling>(record.whole("start", 1, largest_stage),
                                    StoppingRule::restore(record, problem));
}

}  // namespace

PolicyKind doubling_policy() {
  return {
      .name = "doubling",
      .help = "each stage doubles the observations",
      .stopping = PolicyKind::Stopping::thresholds,
      .options = {{"start", "The size of the first stage (default: 10)", schema_parts::whole(1)}},
      .read = read_doubling,
      .restore = restore_doubling};
}

}  // namespace multistage::workflow
