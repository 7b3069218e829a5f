#include <algorithm>
#include <utility>

#include <multistage/asymptotic/sampler.hpp>
#include <multistage/policy/closed_form.hpp>
#include <multistage/policy/contests.hpp>

namespace multistage {
namespace {

class ClosedFormPolicy final : public TestPolicy {
 public:
  explicit ClosedFormPolicy(Contests contests) : contests_(std::move(contests)) {
    const std::vector<double> level(contests_.rule().thresholds.size());
    for (const Contest& contest : contests_) {
      first_stage_ = std::min(first_stage_, size_for(contest.leader, {.log_likelihoods = level}));
    }
  }

  Action decide(const State& state) const override {
    if (state.stages == 0) return Action::take(first_stage_);
    if (const auto verdict = contests_.rule().verdict(state)) return Action::accept(*verdict);
    return Action::take(size_for(contests_.leader(state), state));
  }

  PolicyTraits traits() const override { return contests_.rule().traits(); }

  std::optional<PolicyRecord> record() const override {
    PolicyRecord record{"closed-form", {}};
    contests_.store(record);
    return record;
  }

 private:
  /// A stage aimed at the rival that `leader` needs longest to leave behind; of tied ones, the
  /// last.
  Count size_for(std::size_t leader, const State& state) const {
    const std::size_t first = leader * contests_.per_leader();
    const Contest* hardest = &contests_[first];
    double distance = contests_.distance(*hardest, state);
    for (std::size_t i = first + 1; i < first + contests_.per_leader(); ++i) {
      const double other = contests_.distance(contests_[i], state);
      if (other * hardest->drift < distance * contests_[i].drift * (1 - tie_tolerance)) continue;
      hardest = &contests_[i];
      distance = other;
    }
    const double z =
        asymptotic::closed_form_quantile(distance, hardest->drift, contests_.cost_ratio());
    return asymptotic::stage_size(distance, hardest->drift, z);
  }

  Contests contests_;
  Count first_stage_ = largest_stage;
};

}  // namespace

std::shared_ptr<const TestPolicy> make_closed_form(const Problem& problem,
                                                   const StoppingRule& rule) {
  return std::make_shared<ClosedFormPolicy>(Contests(problem, rule));
}

std::shared_ptr<const TestPolicy> restore_closed_form(const PolicyRecord& record,
                                                      const Problem& problem) {
  return std::make_shared<ClosedFormPolicy>(Contests(problem, record));
}

}  // namespace multistage
