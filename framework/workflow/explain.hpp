#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/workflow/study.hpp>

namespace multistage::workflow {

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

/// What a user who cannot name costs can say instead. At most one of the first two is given.
struct AdviceRequest {
  std::optional<double> error;
  std::optional<double> observations;
  std::optional<int> stages;  ///< By default, each of 1 to 5.

  bool any() const { return error || observations || stages; }
};

/// The advice of the paper's section 5, run backwards: from an error level or a size to costs.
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

struct StudyExplanation {
  struct OfCase {
    Explanation explanation;
    std::optional<Advice> advice;  ///< If any was asked for.
  };

  Study study;
  std::vector<OfCase> cases;
};

/// The command `explain`: where each case stands in the theory of Bartroff (2007).
StudyExplanation explain_study(Study study, const AdviceRequest& request = {},
                               const FrontEnd& front_end = {});

std::string to_text(const StudyExplanation& explained, const TextStyle& style = {},
                    const FrontEnd& front_end = {});
std::string to_json(const StudyExplanation& explained);

}  // namespace multistage::workflow
