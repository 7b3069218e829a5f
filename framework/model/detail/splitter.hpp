#pragma once

#include <cmath>
#include <vector>

#include <multistage/core/detail/weights.hpp>

namespace multistage {

/// Mass on some of a grid's nodes.
struct SparseLaw {
  std::vector<Count> nodes;  ///< Rising.
  std::vector<double> masses;

  Weights dense() const;
};

/// Moves mass onto the multiples of `spacing`, sharing each atom between its two neighbours.
///
/// The shares keep the mean of exp(tilt * position), or with no tilt of the position. For a
/// log-likelihood ratio, tilt 1 under the first hypothesis and -1 under the second keep the mass
/// under both: the result is a true experiment, and a slightly more informative one.
class Splitter {
 public:
  /// Atoms further than `reach` from zero are moved to that distance first.
  Splitter(double spacing, double tilt, double reach)
      : per_unit_(1 / spacing),
        exponent_(tilt * spacing),
        scale_(1 / growth(1)),
        last_node_(std::ceil(reach / spacing)) {}

  /// The share of the upper node, for an atom this fraction of the way to it.
  double upper_share(double fraction) const { return growth(fraction) * scale_; }

  /// Adds an atom that is no lower than any added before.
  void add_rising(double position, double mass, SparseLaw& terms) const {
    split(position, mass, [&](Count node, double share) {
      const std::size_t count = terms.nodes.size();
      if (count == 0 || node > terms.nodes.back()) {
        terms.nodes.push_back(node);
        terms.masses.push_back(share);
      } else {
        terms.masses[count - (node == terms.nodes.back() || count == 1 ? 1 : 2)] += share;
      }
    });
  }

  /// Calls add(node, mass) for the one or two nodes that receive the atom.
  template <class Add>
  void split(double position, double mass, const Add& add) const {
    constexpr double on_node = 1e-9;
    const double place = std::min(std::max(position * per_unit_, -last_node_), last_node_);
    auto node = static_cast<Count>(place + on_node);
    node -= static_cast<Count>(place + on_node < node);  // Rounds down, far faster than std::floor.
    const double fraction = place - node;
    if (fraction < on_node) return add(node, mass);
    const double upper = mass * upper_share(fraction);
    add(node, mass - upper);
    add(node + 1, upper);
  }

 private:
  /// expm1(exponent * fraction) / exponent
  double growth(double fraction) const {
    const double x = exponent_ * fraction;
    if (std::abs(exponent_) > 0.51) return std::expm1(x) / exponent_;
    const double x2 = x * x;
    const double x4 = x2 * x2;
    const double low = (1 + x * 0.5) + x2 * (1.0 / 6 + x * (1.0 / 24));
    const double middle = (1.0 / 120 + x * (1.0 / 720)) + x2 * (1.0 / 5040 + x * (1.0 / 40320));
    const double high = 1.0 / 362880 + x * (1.0 / 3628800) + x2 * (1.0 / 39916800);
    return fraction * (low + x4 * (middle + x4 * high));
  }

  double per_unit_;
  double exponent_;
  double scale_;
  double last_node_;
};

inline Weights SparseLaw::dense() const {
  Weights weights;
  if (nodes.empty()) return weights;
  if (nodes.back() - nodes.front() + 1 == std::ssize(nodes)) return {nodes.front(), masses};
  weights.cover(nodes.front(), nodes.back() + 1);
  for (std::size_t i = 0; i < nodes.size(); ++i) weights[nodes[i]] = masses[i];
  return weights;
}

}  // namespace multistage
