#include <cmath>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/model/parameters.hpp>

namespace multistage {
namespace {

bool is_list(const ParameterSpec& spec) { return spec.kind == ParameterSpec::Kind::probabilities; }

bool in_domain(const ParameterSpec& spec, double value) {
  return std::isfinite(value) && (spec.includes_lower ? value >= spec.lower : value > spec.lower) &&
         (spec.includes_upper ? value <= spec.upper : value < spec.upper) &&
         (spec.kind != ParameterSpec::Kind::integer || value == std::floor(value));
}

std::string show(const ParameterSpec& spec, std::span<const double> values) {
  const std::string text = fmt::format("{}", fmt::join(values, ", "));
  return is_list(spec) ? "[" + text + "]" : text;
}

/// For a value such as a defect rate of 0, which has a meaning but no likelihood ratio.
std::string remedy_at_end(const ParameterSpec& spec, std::span<const double> values) {
  if (spec.kind == ParameterSpec::Kind::integer) return "";
  for (const double value : values) {
    if (!std::isfinite(value) || in_domain(spec, value)) continue;
    if (value != spec.lower && value != spec.upper) break;
    return fmt::format(
        "; for the limiting case, use a value just inside, such as {:.10g}",
        value + (value == spec.lower ? 1e-9 : -1e-9) * std::max(1.0, std::abs(value)));
  }
  return "";
}

}  // namespace

std::span<const double> values_of(const Schema& schema, const Parameters& parameters,
                                  std::size_t index) {
  return std::span(parameters).subspan(index, is_list(schema[index]) ? std::dynamic_extent : 1);
}

std::string describe_domain(const ParameterSpec& spec) {
  std::string range = fmt::format("in {}{}, {}{}", spec.includes_lower ? '[' : '(', spec.lower,
                                  spec.upper, spec.includes_upper ? ']' : ')');
  if (is_list(spec)) return "a list of two or more numbers " + range + " that sum to 1";
  if (spec.kind == ParameterSpec::Kind::integer) return "a whole number " + range;
  return std::isinf(spec.lower) && std::isinf(spec.upper) ? "a finite number" : range;
}

std::string describe(const Schema& schema, const Parameters& parameters) {
  std::string text;
  for (std::size_t i = 0; i < schema.size(); ++i) {
    text += fmt::format("{}{} {}", i == 0 ? "" : ", ", schema[i].name,
                        show(schema[i], values_of(schema, parameters, i)));
  }
  return text;
}

void check_parameters(const Schema& schema, const Parameters& parameters,
                      const std::string& place) {
  const bool open_ended = !schema.empty() && is_list(schema.back());
  if (open_ended ? parameters.size() < schema.size() : parameters.size() != schema.size()) {
    throw InputError(fmt::format("{} has {} parameter values, but the family takes {}", place,
                                 parameters.size(), schema.size()),
                     place);
  }
  for (std::size_t i = 0; i < schema.size(); ++i) {
    const ParameterSpec& spec = schema[i];
    const auto values = values_of(schema, parameters, i);
    bool valid = true;
    for (const double value : values) valid = valid && in_domain(spec, value);
    if (is_list(spec)) {
      const double total = std::accumulate(values.begin(), values.end(), 0.0);
      valid = valid && values.size() >= 2 && std::abs(total - 1) <= 1e-9;
    }
    if (!valid) {
      const std::string key = place + "." + spec.name;
      throw InputError(fmt::format("{} is {}, but must be {}{}", key, show(spec, values),
                                   describe_domain(spec), remedy_at_end(spec, values)),
                       key);
    }
  }
}

}  // namespace multistage
