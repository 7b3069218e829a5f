#pragma once

#include <array>
#include <functional>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/model/problem.hpp>

namespace multistage {

/// One number for each state of a block.
using Lanes = std::array<double, block_width>;

/// The multiples of `step` from `smallest` to `largest`, which are both such multiples.
struct SizeRange {
  Count smallest = 1;
  Count largest = largest_stage;
  Count step = 1;

  Count count() const { return (largest - smallest) / step + 1; }
  bool holds(Count size) const { return size >= smallest && size <= largest; }
};

/// The choice of a stage size in each of some neighbouring states.
struct Choices {
  /// What the stage's cost is multiplied by; 0 where there is no choice to make.
  Lanes weight{};
  /// The least risk known, which may be infinite, and the size that has it.
  Lanes risk{};
  std::array<Count, block_width> size{};
};

/// Gives the mean risk that is left after a stage of this size.
using ContinuationValue = std::function<void(Count size, Lanes& risk_left)>;

/// What a ContinuationValue with this many terms costs, with the search's own part; see Accuracy.
constexpr Count work_of_continuation(Count terms) { return block_width * terms + 1500; }

/// Lowers each risk to the least, over all sizes, of the stage's cost plus the risk left after it,
/// by branch and bound: more data never leave more risk, so what is left after one size bounds
/// every smaller one. A size is passed over only if it would be no better if stages cost more by
/// the fraction `slack`, and never for a fall of more than `longest_skip` times the size.
///
/// Returns whether some size beat the risk as given even at that higher price.
bool search_sizes(const SizeRange& range, const Costs& costs, double slack,
                  const ContinuationValue& continuation, Choices& choices, double longest_skip = 1);

/// The same search among stages that are numbered from 1, in rising order of size. Stage k costs
/// `prices[k - 1] + offset`, and k stands for its size in `continuation` and `choices`.
bool search_stages(std::span<const double> prices, double offset, double slack,
                   const ContinuationValue& continuation, Choices& choices,
                   double longest_skip = 1);

}  // namespace multistage
