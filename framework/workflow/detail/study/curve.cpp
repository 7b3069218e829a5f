#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/workflow/detail/study/curve.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t usual_points = 21;

/// The indices of the parameters in which the hypotheses differ.
std::vector<std::size_t> differing(const Problem& problem) {
  const Defaults shared = shared_parameters(problem);
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < shared.size(); ++i) {
    if (shared[i].empty()) indices.push_back(i);
  }
  return indices;
}

/// 0.30000000000000004 as 0.3.
double tidy(double value) { return parse_number(fmt::format("{:.14g}", value)).value_or(value); }

Curve curve_through(const Problem& problem, std::size_t index, std::vector<double> values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  Curve curve{problem.model->schema()[index].name, values, {}};
  for (const double value : values) {
    curve.points.push_back(problem.hypotheses.front().parameters);
    curve.points.back()[index] = value;
  }
  return curve;
}

}  // namespace

std::optional<Curve> default_curve(const Problem& problem) {
  const auto indices = differing(problem);
  if (problem.goal != Goal::decide || indices.size() != 1) return std::nullopt;
  const std::size_t index = indices.front();
  const ParameterSpec& spec = problem.model->schema()[index];
  if (spec.kind != ParameterSpec::Kind::real) return std::nullopt;

  std::vector<double> values;
  for (const Hypothesis& h : problem.hypotheses) values.push_back(h.parameters[index]);
  const auto [lowest, highest] = std::ranges::minmax(values);
  const double span = highest - lowest;
  // The largest of 1, 2 or 5 times a power of ten that gives the usual number of points or more.
  const double widest = tidy(2 * span / (usual_points - 1));
  const double power = std::pow(10, std::floor(std::log10(widest)));
  const double step = power * (widest >= 5 * power ? 5 : widest >= 2 * power ? 2 : 1);
  const double first = std::ceil(tidy((lowest - span / 2) / step));
  for (std::size_t i = 0; i < 3 * usual_points; ++i) {
    const double value = tidy((first + i) * step) + 0.0;  // Never minus zero.
    if (value > spec.lower && value < spec.upper && value <= tidy(highest + span / 2)) {
      values.push_back(value);
    }
  }
  return curve_through(problem, index, values);
}

std::optional<Curve> read_curve(const Value& section, const Problem& problem) {
  if (!section.is_map() && !section.boolean()) return std::nullopt;
  if (problem.goal == Goal::power_one) {
    section.fail(
        "a power-one test has no curve, since off the first hypothesis it may never stop; remove "
        "'curve'");
  }
  const Schema& schema = problem.model->schema();
  const Fields fields(section, {"parameter", "from", "to", "points"});
  auto indices = differing(problem);
  if (const auto parameter = fields.find("parameter")) {
    auto names = parameter_keys(schema, {});
    names.resize(schema.size());
    const std::size_t named =
        std::find(names.begin(), names.end(), parameter->one_of(names, "parameter")) -
        names.begin();
    if (std::find(indices.begin(), indices.end(), named) == indices.end()) indices.push_back(named);
  } else if (indices.empty() && schema.size() == 1) {
    indices.push_back(0);
  }
  if (indices.size() != 1 || schema[indices.front()].kind != ParameterSpec::Kind::real) {
    section.fail(
        "a curve runs along one real 'parameter', and the hypotheses must agree in all the "
        "others; list the distributions under 'evaluate_at' instead");
  }
  auto usual = default_curve(problem);
  if (usual && !fields.find("from") && !fields.find("to") && !fields.find("points")) return usual;

  const ParameterSpec& spec = schema[indices.front()];
  const auto end = [&](const std::string& key) {
    if (usual && !fields.find(key))
      return key == "from" ? usual->values.front() : usual->values.back();
    const Value value = fields.require(key, fmt::format("{}", spec.example_null.front()));
    ParameterSpec as_named = spec;
    as_named.name = key;
    return read_parameter(as_named, value).front();
  };
  const double from = end("from");
  const double to = end("to");
  if (from >= to)
    section.fail(fmt::format("the curve runs from {} to {}, but must rise", from, to));
  const auto points = fields.find("points");
  const std::size_t steps = (points ? points->whole(2, max_points) : usual_points) - 1;
  std::vector<double> values{from, to};
  for (std::size_t i = 1; i < steps; ++i) {
    const double value = std::lerp(from, to, static_cast<double>(i) / steps);
    values.push_back(std::abs(value) < 1e-14 * std::abs(from) ? 0
                                                              : std::clamp(tidy(value), from, to));
  }
  return curve_through(problem, indices.front(), values);
}

}  // namespace multistage::workflow
