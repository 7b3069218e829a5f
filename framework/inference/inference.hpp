#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/evaluate/performance.hpp>
#include <multistage/model/statistic.hpp>

namespace multistage {

/// What a test that has stopped says of the parameter in which its two hypotheses differ. All but
/// the naive estimate allow for the stopping, and for stages that were off plan.
struct Inference {
  std::string parameter;
  /// Against the null, on as many sides as the test has. It is at most `type_one_error` exactly
  /// when the test has rejected the null.
  Estimate p_value;
  double type_one_error = 0;
  std::optional<double> naive_estimate;  ///< As if the size had been fixed.
  std::optional<double> estimate;        ///< Median-unbiased.
  std::optional<double> unbiased_estimate;
  std::optional<Interval> interval;  ///< Two-sided. An end may be that of the parameter's domain.
  double confidence = 0.95;
  Method method = Method::exact;
  double error = 0;                ///< An estimate of the numerical error of the last three.
  std::vector<std::string> notes;  ///< Why a figure is missing, or what qualifies it.
};

/// The chances that a test under way rejects the null in the end.
struct ConditionalChances {
  Estimate error;  ///< Under the null; as if stops for futility were ignored, if they do not bind.
  Estimate power;  ///< Under the second hypothesis.
};

}  // namespace multistage
