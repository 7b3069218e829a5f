#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multistage::bench {

/// The text of a study of one policy. Maps are given without their braces.
inline std::string study(std::string_view model, const std::vector<std::string>& hypotheses,
                         std::string_view costs, std::string_view policy = "name: optimal") {
  return fmt::format(
      "model: {{family: {}}}\nhypotheses: [{{{}}}]\ncosts: {{{}}}\npolicies: [{{{}}}]\n", model,
      fmt::join(hypotheses, "}, {"), costs, policy);
}

inline std::string paper_costs(double ratio) {
  return fmt::format("stage: {}, ratio: {}", std::exp(-10), ratio);
}

inline std::string table_1_study(double ratio = 5) {
  return study("bernoulli", {"p: 0.4", "p: 0.6"}, paper_costs(ratio));
}

inline std::string normal_study() {
  return study("normal, sd: 1", {"mean: 0", "mean: 0.5"}, paper_costs(10));
}

}  // namespace multistage::bench
