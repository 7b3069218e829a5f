#include <algorithm>
#include <cmath>

#include <multistage/design/chain/risks.hpp>

namespace multistage {
namespace {

class System {
 public:
  System(Chain& chain, SizeCache<ChainKernel>& kernels) : chain_(chain) {
    chain.find_stages();
    for (Count node = chain.first(); node < chain.end(); ++node) {
      const Count size = chain.size(node);
      if (size == 0) continue;
      auto kernel = kernels.of(size);
      const ChainKernel::Part part = chain.part(*kernel, node);
      const double cost = chain.costs().observation * size + chain.costs().stage;
      equations_.push_back({node, cost * chain.weight(node), part, std::move(kernel)});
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
      double& risk = chain_.risk(equation.node);
      const double change = residual(equation) / (1 - equation.kernel->staying());
      risk += change;
      greatest = std::max(greatest, (std::abs(change) - 1e-14 * risk) / equation.cost);
    };
    const auto middle =
        std::ranges::lower_bound(equations_, chain_.watershed(), {}, &Equation::node);
    std::for_each(equations_.begin(), middle, relax);
    std::for_each(equations_.rbegin(), std::reverse_iterator(middle), relax);
    return greatest;
  }

  /// In sweeps.
  double cost_of_elimination() const {
    constexpr double most_entries = 1.2e7;
    if (count_ * (upper_band_ + 1.0) > most_entries) return infinity;
    return count_ * (lower_band_ + 1.0) * (upper_band_ + 20.0) / sweep_work_ / 2;
  }

  /// Solves for the correction to the risks. The matrix is an M-matrix, so needs no pivoting.
  void eliminate() {
    const Count origin = equations_.front().node;
    std::vector<double> upper(count_ * upper_band_);  // Of each row, over its diagonal and negated.
    std::vector<double> correction(count_ + upper_band_);
    std::vector<double> row(lower_band_ + 1 + upper_band_);
    const auto upper_row = [&](Count i) {
      return std::span(upper).subspan(i * upper_band_, upper_band_);
    };
    for (const Equation& equation : equations_) {
      const Count i = equation.node - origin;
      std::ranges::fill(row, 0);
      double* const diagonal = &row[lower_band_];
      for (std::size_t tap = 0; tap < equation.part.weights.size(); ++tap) {
        const Count offset = equation.part.offset(tap);
        if (i + offset >= 0 && i + offset < count_) diagonal[offset] = equation.part.weights[tap];
      }
      double right = residual(equation);
      for (Count offset = -std::min(i, lower_band_); offset < 0; ++offset) {
        const double factor = diagonal[offset];
        right += factor * correction[i + offset];
        if (upper_band_ > 0)
          convolve_add({&factor, 1}, upper_row(i + offset), diagonal + offset + 1);
      }
      const double pivot = 1 / (1 - *diagonal);
      correction[i] = right * pivot;
      for (Count k = 0; k < upper_band_; ++k) upper_row(i)[k] = diagonal[k + 1] * pivot;
    }
    for (Count i = count_ - 1; i >= 0; --i) {
      correction[i] += dot(upper_row(i), correction.data() + i + 1);
      chain_.risk(origin + i) += correction[i];
    }
  }

 private:
  struct Equation {
    Count node;
    double cost;
    ChainKernel::Part part;
    std::shared_ptr<const ChainKernel> kernel;
  };

  double residual(const Equation& equation) const {
    return equation.cost + chain_.risk_after(equation.part, equation.node) -
           chain_.risk(equation.node);
  }

  Chain& chain_;
  std::vector<Equation> equations_;
  double sweep_work_ = 1;
  Count count_ = 0;
  Count lower_band_ = 0;
  Count upper_band_ = 0;
};

}  // namespace

void settle_risks(Chain& chain, SizeCache<ChainKernel>& kernels, double accuracy) {
  System system(chain, kernels);
  constexpr int most_sweeps = 2000;
  double earlier = infinity;
  bool eliminated = false;
  for (int sweeps = 1; sweeps <= most_sweeps; ++sweeps) {
    const double change = system.sweep();
    if (change <= accuracy || (eliminated && change > earlier / 2)) return;
    const double sweeps_left =
        change < earlier ? std::log(accuracy / change) / std::log(change / earlier) : sweeps;
    earlier = change;
    if (sweeps >= 4 && std::max<double>(sweeps, sweeps_left) > system.cost_of_elimination()) {
      system.eliminate();
      eliminated = true;
    }
  }
}

}  // namespace multistage
