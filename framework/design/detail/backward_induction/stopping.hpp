#pragma once

#include <multistage/design/detail/backward_induction/induction.hpp>

namespace multistage {

/// Neighbouring cells of a row, per unit of the greatest likelihood in each. Every array has a
/// block of zeros to spare at its end.
struct CellRange {
  /// Cells in which one component has the greatest likelihood.
  struct Lead {
    std::size_t component;
    Count from;
    Count to;
  };

  Count first = 0;
  Count count = 0;
  std::vector<Lead> leads;                  ///< Counted from `first`.
  std::vector<std::vector<double>> shares;  ///< Each component's likelihood.
  std::vector<double> weight;               ///< What the cost of a stage is multiplied by.
  std::vector<double> stop;                 ///< The risk of stopping.
};

/// The risk of stopping, in the cells where it is not negligible.
class StoppingRisks {
 public:
  /// One observation moves the walk by a number of cells that is within `steps`.
  StoppingRisks(std::span<const Component> components, std::vector<double> losses,
                std::vector<double> loss_shares, const Axis& axis, Interval steps,
                double negligible);

  /// The possible cells within reach of an edge of `decisions`, which are those for equal shares.
  std::vector<CellRange> doubtful(const Schedule& decisions, Count observations) const;
  CellRange stretch(Count observations, Count first, Count count) const;

 private:
  void find_least_losses(CellRange& cells) const;

  std::span<const Component> components_;
  std::vector<Statistic::Line> lines_;
  std::vector<double> losses_;
  std::vector<double> loss_shares_;
  Axis axis_;
  Interval steps_;
  double reach_ = 0;
};

}  // namespace multistage
