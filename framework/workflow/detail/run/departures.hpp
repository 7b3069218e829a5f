#pragma once

#include <vector>

#include <multistage/inference/detail/monitor.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

/// The stages of a real test that were off plan, in constant memory.
class Departures {
 public:
  void add(const Stage& stage, const Limits& limits);
  Count count() const { return count_; }

  /// Says what was done about them.
  void report(const Plan& plan, const Monitor& monitor, const ScoreModel* scores,
              History& history) const;

 private:
  std::vector<Stage> first_;
  Count count_ = 0;
  Count oversized_ = 0;  ///< Those that broke the plan's limits on size.
  bool are_held_ = true;
  Remedy last_remedy_ = Remedy::none;
  double error_left_ = 0;  ///< At the last that needed it.
};

}  // namespace multistage::workflow
