#pragma once

#include <string>
#include <utility>
#include <vector>

#include <multistage/evaluate/decision_table.hpp>
#include <multistage/workflow/detail/html/plot.hpp>

namespace multistage::workflow {

/// An area in the colour, and with the name, of stopping with a decision or of going on.
Plot::Area area_of(const Problem& problem, const Action& action);

/// A policy's rule on the scale of its decision table, ready to be drawn. Needs a Statistic.
class EvidenceScale {
 public:
  using Entry = DecisionTable::Entry;

  explicit EvidenceScale(const Problem& problem);

  DecisionTable::Scale scale() const { return scale_; }
  /// For an axis: "number of 1s", or with `per_observation` "share of 1s".
  std::string label(bool per_observation) const;

  /// An entry's range in words.
  std::string range(const Entry& entry) const;
  /// Its ends; a whole number takes up the half unit on either side of it.
  std::pair<double, double> extent(const Entry& entry) const;

  /// The stretch of a row worth showing: where it continues or changes its decision, and a margin.
  std::pair<double, double> window(const DecisionTable::Row& row) const;

  /// A row as a column of areas from `left` to `right`, with heights divided by `divisor`: one
  /// for each decision, and one for each run of entries that continue.
  std::vector<Plot::Area> column(const DecisionTable::Row& row, double left, double right,
                                 double divisor) const;

 private:
  const Problem& problem_;
  int decimals_;
  DecisionTable::Scale scale_ = DecisionTable::Scale::log_ratio;
  double deviation_ = 1;  ///< Of one observation's contribution.
};

}  // namespace multistage::workflow
