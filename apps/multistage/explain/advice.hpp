#pragma once

#include <optional>
#include <vector>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/model/problem.hpp>

namespace multistage::app {

/// What a user who cannot name costs can say instead. At most one of the first two is given.
struct Wishes {
  std::optional<double> error;
  std::optional<double> observations;
  std::optional<int> stages;  ///< By default, each of 1 to 5.

  bool any() const { return error || observations || stages; }
};

/// The advice of the paper's section 5, run backwards: from wishes to costs.
struct Advice {
  struct Choice {
    int stages = 1;
    /// The values of d / c at which m* is `stages`; nothing if m* skips that number.
    std::optional<asymptotic::RatioRange> ratios;
  };

  double stage_cost = 0;       ///< d
  bool unit_penalties = true;  ///< The costs go with penalties of 1, not with the study's.
  double observations = 0;     ///< The greatest log(1 / d) / I.
  std::vector<Choice> choices;
};

/// With neither an error nor a number of observations, the study's stage cost is kept. Throws
/// InputError if the wishes have no meaning for the problem.
Advice advise(const Problem& problem, const Wishes& wishes);

}  // namespace multistage::app
