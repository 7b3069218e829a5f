#pragma once

#include <multistage/workflow/detail/run/fit.hpp>
#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

/// Notes the data that fit no hypothesis, and says which and why.
class Misfits {
 public:
  /// `unit` is what a datum's number counts: "row" or "result".
  Misfits(const Problem& problem, const PossibleData& possible, DistributionMemo& memo,
          const DataOptions& options, std::string unit)
      : test_(problem, possible, memo),
        possible_(possible),
        options_(options),
        unit_(std::move(unit)) {}

  /// Returns whether the datum is wild.
  bool add(const Datum& datum);
  /// Whether the wild data are exceptions among others. If most are wild, the truth may simply lie
  /// far beyond the hypotheses.
  bool are_exceptions() const;

  /// "row 5 (999)".
  std::string describe(const Datum& datum) const;
  std::string likely_cause(const Datum& datum);
  std::vector<std::string> warnings();

 private:
  bool only_rises() const;

  FitTest test_;
  const PossibleData& possible_;
  const DataOptions& options_;
  std::string unit_;
  Datum whole_{.kind = Datum::Kind::total, .size = 0};  ///< Its row is the first.
  Datum latest_;
  Count count_ = 0;
  Count wild_count_ = 0;
  std::vector<Datum> first_wild_;
  bool has_fallen_ = false;  ///< Some observation was no greater than the one before.
};

}  // namespace multistage::workflow
