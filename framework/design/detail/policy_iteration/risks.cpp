#include <algorithm>
#include <cmath>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/banded.hpp>
#include <multistage/design/detail/policy_iteration/risks.hpp>

namespace multistage {
namespace {

class System {
 public:
  System(DecisionProcess& process, SharedSizeCache<TransitionKernel>& kernels) : process_(process) {
    process.find_stages();
    for (Count node = process.first(); node < process.end(); ++node) {
      const Count size = process.size(node);
      if (size == 0) continue;
      auto kernel = kernels.of(size);
      const TransitionKernel::Part part = process.part(*kernel, node);
      const double cost = process.costs().of(size);
      equations_.push_back({node, cost * process.weight(node), part, std::move(kernel)});
      sweep_work_ += part.weights.size() + 20.0;
      if (part.weights.empty()) continue;
      lower_band_ = std::max(lower_band_, -part.offset(0));
      upper_band_ = std::max(upper_band_, part.offset(part.weights.size() - 1));
    }
    if (equations_.empty()) return;
    count_ = equations_.back().node - equations_.front().node + 1;
    lower_band_ = std::min(lower_band_, count_);
    upper_band_ = std::min(upper_band_, count_);
  }

  /// Returns the greatest change, as a fraction of a stage's cost.
  double sweep() {
    double greatest = 0;
    const auto relax = [&](const Equation& equation) {
      double& risk = process_.risk(equation.node);
      const double change = residual(equation) / (1 - equation.kernel->staying());
      risk += change;
      greatest = std::max(greatest, (std::abs(change) - 1e-14 * risk) / equation.cost);
    };
    const auto middle =
        std::ranges::lower_bound(equations_, process_.drift_reversal(), {}, &Equation::node);
    std::for_each(equations_.begin(), middle, relax);
    std::for_each(equations_.rbegin(), std::reverse_iterator(middle), relax);
    return greatest;
  }

  double sweep_work() const { return sweep_work_; }

  /// In sweeps.
  double cost_of_elimination() const {
    constexpr double max_entries = 1.2e7;
    if (count_ * (upper_band_ + 1.0) > max_entries) return infinity;
    return BandedSystem::work(count_, lower_band_, upper_band_) / sweep_work_ / 2;
  }

  /// Solves for the correction to the risks.
  void eliminate() {
    const Count origin = equations_.front().node;
    BandedSystem system(count_, lower_band_, upper_band_, 1);
    for (const Equation& equation : equations_) {
      const Count i = equation.node - origin;
      for (std::size_t term = 0; term < equation.part.weights.size(); ++term) {
        const Count offset = equation.part.offset(term);
        if (i + offset >= 0 && i + offset < count_) system.add(offset, equation.part.weights[term]);
      }
      const double right = residual(equation);
      system.finish_row(i, {&right, 1});
    }
    const std::vector<double> correction = std::move(system).solve().front();
    for (Count i = 0; i < count_; ++i) process_.risk(origin + i) += correction[i];
  }

 private:
  struct Equation {
    Count node;
    double cost;
    TransitionKernel::Part part;
    std::shared_ptr<const TransitionKernel> kernel;
  };

  double residual(const Equation& equation) const {
    return equation.cost + process_.risk_after(equation.part, equation.node) -
           process_.risk(equation.node);
  }

  DecisionProcess& process_;
  std::vector<Equation> equations_;
  double sweep_work_ = 1;
  Count count_ = 0;
  Count lower_band_ = 0;
  Count upper_band_ = 0;
};

}  // namespace

double settle_risks(DecisionProcess& process, SharedSizeCache<TransitionKernel>& kernels,
                    double accuracy) {
  System system(process, kernels);
  constexpr int max_sweeps = 2000;
  double earlier = infinity;
  bool eliminated = false;
  double work = 0;  // In sweeps.
  for (int sweeps = 1; sweeps <= max_sweeps; ++sweeps) {
    throw_if_cancelled();
    work += 1;
    const double change = system.sweep();
    if (change <= accuracy || (eliminated && change > earlier / 2)) break;
    const double sweeps_left =
        change < earlier ? std::log(accuracy / change) / std::log(change / earlier) : sweeps;
    earlier = change;
    if (sweeps >= 4 && std::max<double>(sweeps, sweeps_left) > system.cost_of_elimination()) {
      system.eliminate();
      work += system.cost_of_elimination();
      eliminated = true;
    }
  }
  // A sweep's multiplications are not done in blocks, so take several times as long.
  return 4 * work * system.sweep_work();
}

}  // namespace multistage
