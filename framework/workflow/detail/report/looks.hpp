#pragma once

#include <array>

#include <multistage/design/design.hpp>
#include <multistage/evaluate/decision_table.hpp>
#include <multistage/workflow/detail/report/table.hpp>

namespace multistage::workflow {

// A test of fixed looks, as a protocol states it.

struct LookBound {
  double value = 0;  ///< On the scale of the decision table.
  /// Standardised under the null, and positive towards the second hypothesis.
  double z = 0;
};

struct Look {
  enum Which { efficacy, futility, mirrored_efficacy, mirrored_futility };

  Count observations = 0;
  std::array<std::optional<LookBound>, 4> bounds;
};

struct LookSheet {
  DecisionTable::Scale scale = DecisionTable::Scale::count;
  bool rises = true;   ///< Higher values speak for the second hypothesis.
  double step_sd = 1;  ///< Of what one observation adds to them, under the null.
  std::vector<Look> looks;
};

/// Nothing unless the policy has fixed looks.
std::optional<LookSheet> look_sheet(const Design& design);

/// The bounds in these rows of a test of two hypotheses.
LookSheet look_sheet(const Problem& problem, const std::vector<DecisionTable::Row>& rows);

/// The normal tail beyond z; doubled for a two-sided test.
double nominal_p(const Problem& problem, double z);

/// The chance, under one distribution, of a decision by this look; and of stopping at it.
Estimate accepted_by(const OperatingCharacteristics& under, std::size_t look, std::size_t decision);
Estimate stopped_at(const OperatingCharacteristics& under, std::size_t look);

/// A row for each look: its size and its bounds.
Table bounds_table(const Design& design, const LookSheet& sheet);
/// A row for each look: the errors spent by then, and the chances of stopping there. No rows if it
/// was simulated.
Table spending_table(const Design& design, const LookSheet& sheet);
/// How to read the two.
std::string describe_looks(const Design& design, const LookSheet& sheet);

}  // namespace multistage::workflow
