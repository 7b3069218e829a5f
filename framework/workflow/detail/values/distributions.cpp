#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

namespace multistage::workflow {
namespace {

std::string example_of(const ParameterSpec& spec) {
  const std::string values = fmt::format("{}", fmt::join(spec.example_null, ", "));
  return spec.example_null.size() > 1 ? "[" + values + "]" : values;
}

}  // namespace

bool names_time_to_event(std::string_view name) {
  return fold(name) == fold(time_to_event()->name());
}

std::shared_ptr<const ObservationModel> find_model(const Registry& families,
                                                   std::string_view name) {
  return names_time_to_event(name) ? time_to_event() : families.find(name);
}

const std::vector<std::string>& effect_names() {
  static const std::vector<std::string> names{"difference", "ratio"};
  return names;
}

bool takes_mtbf(const Schema& schema) { return schema.size() == 1 && schema[0].name == "rate"; }

std::vector<std::string> parameter_keys(const Schema& schema,
                                        const std::vector<std::string>& others) {
  std::vector<std::string> keys;
  for (const ParameterSpec& spec : schema) keys.push_back(spec.name);
  if (takes_mtbf(schema)) keys.emplace_back("mtbf");
  keys.insert(keys.end(), others.begin(), others.end());
  return keys;
}

std::vector<double> read_parameter(const ParameterSpec& spec, const Value& value) {
  std::vector<double> values;
  if (spec.kind == ParameterSpec::Kind::probabilities) {
    for (const Value& item : value.items(max_values)) values.push_back(item.number());
  } else {
    values.push_back(value.number());
  }
  try {
    check_parameters({spec}, values, value.path().substr(0, value.path().rfind('.')));
  } catch (const InputError& error) {
    value.fail(error.what());
  }
  return values;
}

Parameters read_parameters(const Schema& schema, const Value& map, const Fields& fields,
                           const Defaults& defaults) {
  if (!map.is_map()) {
    map.must_be(fmt::format("a map of parameters, such as {{{}: {}}}", schema.front().name,
                            example_of(schema.front())));
  }
  if (const auto mtbf = fields.find("mtbf"); mtbf && takes_mtbf(schema)) {
    if (fields.find("rate"))
      mtbf->fail_at_key(map.path() + " has both 'rate' and 'mtbf', which is 1 / rate; keep one");
    if (!(mtbf->number() > 0) || !std::isfinite(1 / mtbf->number())) mtbf->must_be("above 0");
    return {1 / mtbf->number()};
  }
  Parameters parameters;
  for (std::size_t i = 0; i < schema.size(); ++i) {
    const ParameterSpec& spec = schema[i];
    const bool inherited = !fields.find(spec.name) && !defaults[i].empty();
    const auto values =
        inherited ? defaults[i] : read_parameter(spec, fields.require(spec.name, example_of(spec)));
    parameters.insert(parameters.end(), values.begin(), values.end());
  }
  return parameters;
}

Defaults shared_parameters(const Problem& problem) {
  const Schema& schema = problem.model->schema();
  Defaults shared(schema.size());
  for (std::size_t i = 0; i < schema.size(); ++i) {
    const auto first = values_of(schema, problem.hypotheses.front().parameters, i);
    const auto agrees = [&](const Hypothesis& hypothesis) {
      return std::ranges::equal(first, values_of(schema, hypothesis.parameters, i));
    };
    if (std::all_of(problem.hypotheses.begin(), problem.hypotheses.end(), agrees)) {
      shared[i].assign(first.begin(), first.end());
    }
  }
  return shared;
}

std::vector<WeightedParameters> read_distributions(const Value& list, const Problem& problem,
                                                   bool weighted) {
  const Schema& schema = problem.model->schema();
  const Defaults shared = shared_parameters(problem);
  auto keys = parameter_keys(schema, {});
  if (weighted) keys.emplace_back("weight");
  const Support support = problem.model->support(problem.hypotheses.front().parameters);

  std::vector<WeightedParameters> distributions;
  for (const Value& item : list.items(max_points)) {
    const Fields fields(item, keys);
    WeightedParameters point{read_parameters(schema, item, fields, shared)};
    const Support own = problem.model->support(point.parameters);
    if (own.lower < support.lower || own.upper > support.upper) {
      item.fail(
          fmt::format("{} gives values from {} to {}, but the hypotheses allow only {} to {}; "
                      "keep the parameters that set this range as they have them",
                      item.path(), own.lower, own.upper, support.lower, support.upper));
    }
    if (const auto weight = weighted ? fields.find("weight") : std::nullopt) {
      point.weight = weight->number();
    }
    distributions.push_back(std::move(point));
  }
  return distributions;
}

}  // namespace multistage::workflow
