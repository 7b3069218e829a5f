#include <algorithm>
#include <utility>

#include <multistage/asymptotic/sampler.hpp>
#include <multistage/policy/closed_form.hpp>
#include <multistage/policy/detail/pairwise_ratios.hpp>

namespace multistage {
namespace {

class ClosedFormPolicy final : public TestPolicy {
 public:
  explicit ClosedFormPolicy(PairwiseRatios pair_ratios) : pair_ratios_(std::move(pair_ratios)) {
    const std::vector<double> level(pair_ratios_.rule().thresholds.size());
    for (const PairwiseRatio& pair_ratio : pair_ratios_) {
      first_stage_ =
          std::min(first_stage_, size_for(pair_ratio.leader, {.log_likelihoods = level}));
    }
  }

  Action decide(const State& state) const override {
    if (state.stages == 0) return Action::take(first_stage_);
    if (const auto verdict = pair_ratios_.rule().verdict(state)) return Action::accept(*verdict);
    return Action::take(size_for(pair_ratios_.leader(state), state));
  }

  PolicyTraits traits() const override { return pair_ratios_.rule().traits(); }

  std::optional<PolicyRecord> record() const override {
    PolicyRecord record{"closed-form", {}};
    pair_ratios_.store(record);
    return record;
  }

 private:
  /// A stage aimed at the rival that `leader` needs longest to leave behind; of tied ones, the
  /// last.
  Count size_for(std::size_t leader, const State& state) const {
    const std::size_t first = leader * pair_ratios_.per_leader();
    const PairwiseRatio* hardest = &pair_ratios_[first];
    double distance = pair_ratios_.distance(*hardest, state);
    for (std::size_t i = first + 1; i < first + pair_ratios_.per_leader(); ++i) {
      const double other = pair_ratios_.distance(pair_ratios_[i], state);
      if (other * hardest->drift < distance * pair_ratios_[i].drift * (1 - tie_tolerance)) continue;
      hardest = &pair_ratios_[i];
      distance = other;
    }
    const double z =
        asymptotic::closed_form_quantile(distance, hardest->drift, pair_ratios_.cost_ratio());
    return asymptotic::stage_size(distance, hardest->drift, z);
  }

  PairwiseRatios pair_ratios_;
  Count first_stage_ = largest_stage;
};

}  // namespace

std::shared_ptr<const TestPolicy> make_closed_form(const Problem& problem,
                                                   const StoppingRule& rule) {
  return std::make_shared<ClosedFormPolicy>(PairwiseRatios(problem, rule));
}

std::shared_ptr<const TestPolicy> restore_closed_form(const PolicyRecord& record,
                                                      const Problem& problem) {
  return std::make_shared<ClosedFormPolicy>(PairwiseRatios(problem, record));
}

}  // namespace multistage
