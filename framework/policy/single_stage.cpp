#include <multistage/policy/single_stage.hpp>

namespace multistage {

SingleStage::SingleStage(Count size, BayesDecision decision)
    : size_(size), decision_(std::move(decision)) {
  if (decision_.log_losses.size() != 2) return;
  schedule_.emplace(Action::accept(0));
  schedule_->append(decision_.threshold(), Action::accept(1));
}

SingleStage::SingleStage(const PolicyRecord& record, const Problem& problem)
    : SingleStage(record.whole("size", 1, largest_stage),
                  {record.numbers("log_losses", problem.hypotheses.size())}) {
  record.require(problem.goal == Goal::decide, "kind", "for the goal 'decide'");
}

Action SingleStage::decide(const State& state) const {
  if (state.stages == 0) return Action::take(size_);
  return schedule_ ? schedule_->at(state.position) : decision_.decide(state.log_likelihoods);
}

PolicyTraits SingleStage::traits() const {
  return {.uses_observations = false, .uses_stages = false, .bounded = true};
}

const Schedule* SingleStage::schedule(Count /*stages*/, Count /*observations*/) const {
  return schedule_ ? &*schedule_ : nullptr;
}

std::optional<PolicyRecord> SingleStage::record() const {
  return PolicyRecord{
      "single-stage",
      {{"size", {static_cast<double>(size_)}}, {"log_losses", decision_.log_losses}}};
}

}  // namespace multistage
