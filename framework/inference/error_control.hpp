#pragma once

#include <optional>

#include <multistage/design/fixed_looks.hpp>

namespace multistage {

/// How a real test keeps its type I error when a stage has another size than was planned. That
/// holds however the size came about, unless it depended on the stage's own outcomes.
struct ErrorControl {
  /// The type I error that may be spent; in a power-one test, the chance of stopping wrongly.
  double level = 0;
  /// Of a spending design, whose sizes should not depend on any outcomes.
  std::optional<Spending> spending;
};

/// What was done about a stage that was off plan.
enum class Remedy {
  none,               ///< The policy was asked about the data as they are.
  conditional_error,  ///< The critical values were moved to spend the error that was left.
  spending,           ///< The bounds were found again from the spending functions.
  likelihood_ratio,   ///< A rejection needs a likelihood ratio of 1 / the error that was left.
};

}  // namespace multistage
