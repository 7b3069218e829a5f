#include <multistage/policy/single_stage.hpp>

namespace multistage {

SingleStage::SingleStage(Count size, BayesDecision decision, std::span<const Statistic::Line> lines)
    : size_(size), decision_(std::move(decision)) {
  if (!lines.empty()) schedule_ = decision_.schedule(lines, size);
}

SingleStage::SingleStage(const PolicyRecord& record, const Problem& problem)
    : SingleStage(record.whole("size", 1, largest_stage),
                  {record.numbers("log_losses", problem.hypotheses.size()), loss_shares(problem)},
                  Statistic(problem).coefficients()) {
  record.require(problem.goal == Goal::decide, "kind", "for the goal 'decide'");
}

Action SingleStage::decide(const State& state) const {
  if (state.stages == 0) return Action::take(size_);
  const Schedule* const found = schedule(state.stages, state.observations);
  return found != nullptr ? found->at(state.position) : decision_.decide(state.log_likelihoods);
}

PolicyTraits SingleStage::traits() const {
  return {.uses_observations = false, .uses_stages = false, .bounded = true};
}

const Schedule* SingleStage::schedule(Count /*stages*/, Count observations) const {
  const bool holds = observations == size_ || decision_.log_losses.size() == 2;
  return schedule_ && holds ? &*schedule_ : nullptr;
}

std::optional<PolicyRecord> SingleStage::record() const {
  return PolicyRecord{
      "single-stage",
      {{"size", {static_cast<double>(size_)}}, {"log_losses", decision_.log_losses}}};
}

}  // namespace multistage
