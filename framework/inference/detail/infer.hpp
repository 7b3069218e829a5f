#pragma once

#include <string>
#include <variant>

#include <multistage/inference/detail/monitor.hpp>

namespace multistage {

/// The inference from a test that has stopped; or why there is none, in words that follow "since".
/// `planned_error` is the type I error of the plan as designed, if known; and `is_two_sided` says
/// that the problem's third hypothesis is the mirror image of its second.
std::variant<Inference, std::string> infer(Monitor& monitor, const Evidence& evidence,
                                           double confidence, std::optional<double> planned_error,
                                           bool is_two_sided);

}  // namespace multistage
