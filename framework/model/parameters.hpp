#pragma once

#include <span>
#include <string>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage {

/// One distribution of a family: the values in the order of its schema. A list parameter comes
/// last and takes all the values that remain.
using Parameters = std::vector<double>;

struct ParameterSpec {
  enum class Kind {
    real,
    integer,
    probabilities,  ///< Two or more numbers in the domain that sum to 1.
  };

  std::string name;
  std::string description;
  Kind kind = Kind::real;
  double lower = -infinity;
  double upper = infinity;
  bool includes_lower = false;
  bool includes_upper = false;
  /// Values for two hypotheses that make a sensible first study; one number each unless a list.
  std::vector<double> example_null;
  std::vector<double> example_alternative;
};

using Schema = std::vector<ParameterSpec>;

/// The values that belong to `schema[index]`.
std::span<const double> values_of(const Schema& schema, const Parameters& parameters,
                                  std::size_t index);

/// The domain in words that follow "must be": "in (0, 1)", "a whole number in [1, inf)".
std::string describe_domain(const ParameterSpec& spec);

/// "mean 0, sd 1".
std::string describe(const Schema& schema, const Parameters& parameters);

/// Throws InputError, with the key `place`.NAME, unless every value is in its domain.
void check_parameters(const Schema& schema, const Parameters& parameters, const std::string& place);

}  // namespace multistage
