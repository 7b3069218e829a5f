#include <multistage/policy/constant_stages.hpp>

namespace multistage {

ConstantStages::ConstantStages(Count size, StoppingRule rule)
    : size_(size), rule_(std::move(rule)) {
  const std::vector<double>& thresholds = rule_.thresholds;
  if (rule_.goal == Goal::cross) {
    schedule_.emplace(Action::take(size));
    schedule_->append(thresholds[0] - tie_tolerance, Action::accept(0));
  } else if (thresholds.size() == 2) {
    schedule_.emplace(Action::accept(0));
    schedule_->append(tie_tolerance - thresholds[1], Action::take(size));
    if (rule_.goal == Goal::decide) {
      schedule_->append(thresholds[0] - tie_tolerance, Action::accept(1));
    }
  }
}

ConstantStages::ConstantStages(const PolicyRecord& record, const Problem& problem)
    : ConstantStages(record.whole("size", 1, largest_stage),
                     StoppingRule::restore(record, problem)) {}

Action ConstantStages::decide(const State& state) const {
  if (state.stages > 0 && schedule_) return schedule_->at(state.position);
  const auto verdict = rule_.verdict(state);
  return verdict ? Action::accept(*verdict) : Action::take(size_);
}

const Schedule* ConstantStages::schedule(Count /*stages*/, Count /*observations*/) const {
  return schedule_ ? &*schedule_ : nullptr;
}

std::optional<PolicyRecord> ConstantStages::record() const {
  PolicyRecord record{"constant-stages", {{"size", {static_cast<double>(size_)}}}};
  rule_.store(record);
  return record;
}

}  // namespace multistage
