#pragma once

#include <optional>
#include <string>

#include <multistage/model/detail/scale.hpp>
#include <multistage/model/detail/walk.hpp>

namespace multistage {

/// The distributions that differ from the null in the parameter that tells the hypotheses apart.
/// Each is at a place on its ParameterScale.
class ParameterLine {
 public:
  /// Nothing unless the first two hypotheses differ in just one real parameter.
  static std::optional<std::size_t> index_in(const Problem& problem);

  ParameterLine(const Walk& walk, std::size_t index);

  const std::string& name() const { return spec_.name; }
  /// An infinite place is an end of the domain.
  double value_at(double place) const { return scale_.value_at(place); }
  Parameters at(double place) const;
  double place_of(std::size_t hypothesis) const { return scale_.place_of(value_under(hypothesis)); }
  /// +1 if the position rises with the parameter, else -1.
  int direction() const { return direction_; }

  /// Whether the position is sufficient for the parameter, as in an exponential family.
  bool is_sufficient() const;
  /// Whether the mean step keeps its direction far beyond the hypotheses.
  bool is_monotone() const;
  /// Whether the mean step is a linear function of the parameter.
  bool is_linear() const;

  /// Where a step has this mean; infinite if that is past all the means there are.
  double place_of_mean(double mean) const;
  /// The same parameter, if the line `is_linear`.
  double value_of_mean(double mean) const;
  /// That of the place which is estimated from so many observations at this one.
  double standard_error(double place, double observations) const;

 private:
  double mean_at(double place) const { return walk_.moments(at(place)).mean; }
  double value_under(std::size_t hypothesis) const;

  const Walk& walk_;
  std::size_t index_;
  ParameterSpec spec_;
  ParameterScale scale_;
  int direction_ = 1;
};

}  // namespace multistage
