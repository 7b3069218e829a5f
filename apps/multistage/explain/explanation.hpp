#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/model/increment.hpp>

namespace multistage::app {

/// What the paper's formulas give for one walk to a boundary.
struct Forecast {
  double threshold = 0;  ///< The lead to be gained, or the boundary to be crossed.
  double distance = 0;   ///< a = threshold / sigma
  std::optional<int> band;
  int stages = 1;  ///< m*
  double z = 0;    ///< z*; of (4.3) if `follows_exploration`.
  bool follows_exploration = false;
  std::vector<double> schedule;  ///< Of Theorem 2.2, after stages 1 to m* - 1, while positive.
};

/// One hypothesis, taken as true, against another; for Goal::cross, the observations themselves.
struct PairFacts {
  std::size_t truth = 0;
  std::size_t rival = 0;
  Increment increment;
  double drift = 0;  ///< mu = I / sigma
  /// Which of "strongly-nonlattice" (2.3), "lattice" (2.4) and "mgf" (2.5) are known to hold.
  std::vector<std::string> conditions;
  std::optional<Forecast> forecast;
};

/// Where a problem stands in Bartroff (2007).
struct Explanation {
  enum class Kind { crossing, power_one, symmetric, asymmetric, unsolved, several };
  /// In the problem's units, and without the theorems' o(d).
  struct Risks {
    double inside_band = 0;
    double on_boundary = 0;
  };

  Kind kind = Kind::crossing;
  std::vector<PairFacts> pairs;  ///< Every ordered two, whether or not the goal involves them.
  std::string obstacle;          ///< Why no pair has a forecast, if none has.
  std::optional<Risks> theorem_risks;
  std::optional<double> approximate_risk;  ///< Section 5's.

  /// "2.1", "3.1", "4.1" or "4.2"; empty where the paper proves nothing.
  std::string theorem() const;
};

Explanation explain(const Problem& problem);

}  // namespace multistage::app
