#include <algorithm>
#include <cmath>

#include <multistage/design/detail/policy_iteration/decision_process.hpp>
#include <multistage/design/detail/schedule_builder.hpp>
#include <multistage/model/increment.hpp>

namespace multistage {

double depth_of_crossing(const CandidateEvaluator& evaluator) {
  const Problem& problem = evaluator.problem();
  if (problem.model->support(problem.hypotheses[0].parameters).lower >= 0) return 0;
  const Moments step = increment_moments(problem, 0, 0);
  // A normal walk ever falls this far with chance exp(-16).
  return 8 * step.variance / step.mean;
}

DecisionProcess::DecisionProcess(const CandidateEvaluator& evaluator,
                                 std::span<const double> losses, double cheapest_stage,
                                 double spacing, double tail_margin)
    : goal_(evaluator.problem().goal), spacing_(spacing), costs_(evaluator.problem().costs) {
  if (goal_ == Goal::cross) {
    lay_out_crossing(evaluator);
  } else {
    lay_out_ratio(evaluator, losses, cheapest_stage, tail_margin);
  }
  risk_ = stop_;
  sizes_.resize(end_ - first_);
}

void DecisionProcess::allocate(Count also) {
  weight_.cover((block_of(std::min({first_, also, Count{0}})) - 1) * block_width,
                (block_of(std::max({end_, also + 1, Count{0}})) + 2) * block_width);
  stop_ = below_ = above_ = weight_;
}

void DecisionProcess::lay_out_ratio(const CandidateEvaluator& evaluator,
                                    std::span<const double> losses, double cheapest_stage,
                                    double tail_margin) {
  const Problem& problem = evaluator.problem();
  std::array<double, 2> paid{};
  for (const auto& [parameters, weight] : sampling_weights(problem)) {
    paid[parameters == problem.hypotheses[0].parameters ? 0 : 1] += weight;
  }
  unit_ = std::sqrt(std::ranges::max(losses)) * std::sqrt(cheapest_stage);
  costs_ = {costs_.observation / unit_, costs_.stage / unit_};
  const double stage = cheapest_stage / unit_;
  std::array<double, 2> loss{losses[0] / unit_, losses[1] / unit_};

  // Beyond these, stopping loses less than any stage costs.
  const auto reach = [&](std::size_t wronged, std::size_t leader) {
    return std::log(loss[wronged] / stage) - std::max(std::log(paid[leader]), -tail_margin);
  };
  const double bottom = -reach(1, 0);
  double top = 0;
  if (goal_ == Goal::power_one) {
    // The way back from the top is charged as a loss, of about the right size.
    const double per_nat = costs_.observation / evaluator.information(0) + stage;
    top = std::max(0.0, std::log(per_nat / loss[1])) + tail_margin;
    loss[0] = 2 * per_nat * (top - bottom);
    escape_cost_ = unit_ * loss[0] * std::exp(-top);
  } else {
    top = reach(0, 1);
    if (std::ranges::min(paid) < std::exp(-tail_margin))
      escape_cost_ = cheapest_stage * std::exp(-tail_margin);
    stopping_ = BayesDecision::from_losses(losses).schedule(evaluator.lines(), 0);
  }
  const auto tie = static_cast<Count>(std::floor(std::log(loss[0] / loss[1]) / spacing_));
  first_ = static_cast<Count>(std::floor(bottom / spacing_));
  end_ = std::max(first_, static_cast<Count>(std::ceil(top / spacing_)) + 1);
  drift_reversal_ =
      static_cast<Count>(std::clamp<double>(std::log(paid[0] / paid[1]) / spacing_, first_, end_));
  allocate(tie);
  for (Count node = weight_.first; node < weight_.end(); ++node) {
    const double root = std::exp(position(node) / 2);
    weight_[node] = paid[0] / root + paid[1] * root;
    below_[node] = loss[1] * root;
    above_[node] = loss[0] / root;
    stop_[node] = goal_ == Goal::decide ? std::min(below_[node], above_[node])
                  : node < end_         ? below_[node]
                                        : above_[node];
  }
}

void DecisionProcess::lay_out_crossing(const CandidateEvaluator& evaluator) {
  const double boundary = evaluator.problem().boundary - tie_tolerance;
  first_ = drift_reversal_ =
      -static_cast<Count>(std::ceil(depth_of_crossing(evaluator) / spacing_));
  end_ = std::max<Count>(1, static_cast<Count>(std::ceil(boundary / spacing_)));
  allocate(0);
  // The way from the bottom, which is all but never reached, is charged amply.
  const double climb =
      2 * costs_.observation * (boundary - position(first_)) / evaluator.information(0) +
      5 * costs_.stage;
  std::ranges::fill(weight_.values, 1);
  std::ranges::fill(below_.values, climb);
  for (Count node = stop_.first; node < end_; ++node)
    stop_[node] = node < first_ ? climb : infinity;
}

void DecisionProcess::find_stages() {
  const auto stops_at = [&](const Weights& far, Count node) {
    return risk_[node] == far[node] && (node < first_ || node >= end_ || size(node) == 0);
  };
  Count low = risk_.first + block_width;
  while (low < risk_.end() - block_width && stops_at(below_, low)) ++low;
  Count high = risk_.end() - block_width;
  while (high > low && stops_at(above_, high - 1)) --high;
  active_first_ = block_of(low) * block_width;
  active_end_ = block_of(high + block_width - 1) * block_width;
}

TransitionKernel::Part DecisionProcess::part(const TransitionKernel& kernel, Count node) const {
  const Count start = block_of(node) * block_width;
  return kernel.part(active_first_ - block_width - start, active_end_ - start);
}

double DecisionProcess::risk_after(const TransitionKernel::Part& part, Count node) const {
  double total = below_[node] * part.below + above_[node] * part.above;
  if (part.weights.empty()) return total;
  const double* const here = &risk_.values[node - risk_.first];
  if (part.offsets == nullptr) return total + dot(part.weights, here + part.first);
  for (std::size_t term = 0; term < part.weights.size(); ++term) {
    total += part.weights[term] * here[part.offsets[term]];
  }
  return total;
}

void DecisionProcess::risks_after(const TransitionKernel::Part& part, Count node,
                                  Lanes& out) const {
  const double* const here = &risk_.values[node - risk_.first];
  if (part.weights.empty()) {
    out.fill(0);
  } else if (part.offsets == nullptr) {
    correlate(part.weights, here + part.first, out.data());
  } else {
    correlate(part.weights, part.offsets, here, out.data());
  }
  for (Count i = 0; i < block_width; ++i) {
    out[i] += below_[node + i] * part.below + above_[node + i] * part.above;
  }
}

Schedule DecisionProcess::schedule(bool between_nodes) const {
  // Past an end of the window where the test cannot stop, it does as it does at that end.
  Schedule otherwise = stopping_;
  if (goal_ == Goal::power_one) {
    otherwise.append(position(end_ - 1), Action::take(sizes_.back()));
  } else if (goal_ == Goal::cross) {
    otherwise = Schedule(Action::take(sizes_.front()));
    otherwise.append(position(end_ - 1), Action::accept(0));
  }
  std::vector<double> gains;
  if (between_nodes && goal_ != Goal::cross) {
    for (Count node = first_; node < end_; ++node) gains.push_back(stop_[node] - risk_[node]);
  }
  ScheduleBuilder builder(std::move(otherwise));
  builder.add(position(first_), spacing_, sizes_, gains);
  return std::move(builder).finish();
}

}  // namespace multistage
