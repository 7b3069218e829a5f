#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <multistage/inference/detail/adaptation.hpp>
#include <multistage/inference/error_control.hpp>
#include <multistage/inference/inference.hpp>
#include <multistage/model/evidence.hpp>
#include <multistage/policy/detail/ignoring_futility.hpp>

namespace multistage {

/// Takes a policy through the stages of a real test, whatever their sizes. Stages of the planned
/// size cost no more than asking the policy.
class Monitor {
 public:
  struct Setting {
    Problem problem;  ///< With a hypothesis for each side.
    std::shared_ptr<const TestPolicy> policy;
    Limits limits;
    bool binding = true;
    std::optional<ErrorControl> control;
  };

  /// A stage that was off plan, and where the test in force would have gone instead.
  struct Departure {
    NextStage planned;
    NextStage actual;
    std::optional<Adaptation> adaptation;
  };

  /// What was done about the last stage, and the chance of a type I error that it had to spend.
  struct Handling {
    Remedy remedy = Remedy::none;
    std::optional<double> allowed;
  };

  explicit Monitor(Setting setting);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  const Setting& setting() const { return setting_; }
  const Action& action() const { return action_; }

  /// `evidence` is that of all the data, with this stage's.
  Handling end_stage(double size, const Evidence& evidence);
  /// What would have followed that stage, had the evidence been this.
  Action action_after(const Evidence& evidence);
  /// How the test may go on from its stop, if that is for futility and does not bind.
  const std::optional<Action>& way_on() const { return way_on_; }
  void go_on();

  /// The rule at the last look, or at the next, by the position of the data as they are. Nothing if
  /// it is that of the policy as planned, or has no such form.
  std::optional<Schedule> changed_rule();
  std::optional<Schedule> changed_next_rule();

  /// `taken` observations of the next stage are in the evidence. Nothing if no one number sums up
  /// the data, or the test is too long to follow.
  std::optional<ConditionalChances> chances(double taken, const Evidence& evidence);

  // For inference. The problem must have a Statistic.

  const Walk& walk();
  /// Of the policy in force; as if it had no stops for futility, unless those bind or are `obeyed`.
  Rules& rules(bool obeyed);
  NextStage stage_of(const Departure& departure, bool obeyed);
  const std::vector<Departure>& departures() const { return departures_; }
  /// The last stage, as the test in force took it.
  NextStage last_stage(bool obeyed);
  double position() const { return position_; }
  /// Whether the test is still as it was designed, but for later stages that were off plan.
  bool has_planned_start() const { return has_planned_start_; }
  bool has_overruled_futility() const { return has_overruled_futility_; }
  /// Why the other ways in which the test could have gone are not known; empty if they are.
  const std::string& why_lost() const { return why_lost_; }

 private:
  Handling depart(const NextStage& planned);
  Handling hold_error(Departure& departure);
  bool has_many_stages(const NextStage& stage);
  void use_policy(std::shared_ptr<const TestPolicy> policy);
  Action ask(const TestPolicy& policy, const Evidence& evidence);
  NextStage next_stage() const;
  bool is_changed() const;
  bool needs_likelihood_ratio() const { return !first_likelihoods_.empty(); }

  Setting setting_;
  std::shared_ptr<const TestPolicy> policy_;  ///< In force: a spending design's is replaced.
  std::optional<IgnoringFutility> ignoring_futility_;
  std::optional<Walk> walk_;
  std::optional<Rules> obeyed_rules_;
  std::optional<Rules> ignoring_rules_;

  Action action_;
  std::optional<Action> way_on_;
  NextStage last_;         ///< With a rule if it was adapted, and as if futility were ignored.
  double position_ = 0;    ///< At its end, with the shifts of the stages before it.
  double shift_ = 0;       ///< Those shifts.
  double next_shift_ = 0;  ///< With its own.
  std::vector<double> likelihoods_;

  std::vector<Departure> departures_;
  /// Under Remedy::likelihood_ratio: the log-likelihoods at which that began, and the log of the
  /// ratio that a rejection needs.
  std::vector<double> first_likelihoods_;
  double log_ratio_needed_ = 0;
  Count planned_size_ = 0;
  bool has_planned_start_ = true;
  bool has_overruled_futility_ = false;
  std::string why_lost_;
};

}  // namespace multistage
